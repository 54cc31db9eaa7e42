import type {Problem} from '../../core/base/problem.js'
import type {Span} from '../../core/base/span.js'
import type {Experiment, Project} from '../../core/model/project.js'
import {allExperiments} from '../../core/model/queries.js'
import {lower, type Lowered} from '../../core/runtimes/scripts.js'
import type {DeclaredControl} from '../formats/controls.js'
import type {Lock} from '../identity/lock.js'

export interface Subject {
  project: Project
  declaredControls: DeclaredControl[]
  /** Where each list's file starts. */
  listsAt: Map<string, Span>
  /** The project in every environment, which only `lint` gives. */
  environments?: Project[]
  /** Given only when the project is sound enough to hash. */
  lock?: Lock | undefined
}

export type Check = (subject: Subject) => Problem[]

/** A check that looks at one experiment or namespace member at a time. */
export function forEachExperiment(
  check: (experiment: Experiment, lowered: Lowered, project: Project) => Problem[],
): Check {
  return ({project}) =>
    allExperiments(project).flatMap((experiment) =>
      check(experiment, lower(experiment, project.operators), project).map((problem) => ({
        ...problem,
        subject: experiment.name,
      })),
    )
}

/** As `forEachExperiment`, for those whose script the user wrote. */
export function forEachScript(check: Parameters<typeof forEachExperiment>[0]): Check {
  return forEachExperiment((experiment, ...rest) =>
    experiment.design.kind === 'script' ? check(experiment, ...rest) : [],
  )
}
