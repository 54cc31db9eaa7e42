import type {DeclaredControl} from '../formats/controls.js'
import type {Lock} from '../identity/lock.js'
import type {Experiment, Project} from '../model/project.js'
import {allExperiments} from '../model/queries.js'
import type {Lowered} from '../runtimes/scripts.js'
import {lower} from '../runtimes/scripts.js'
import type {Problem} from '../source/problem.js'

export interface Subject {
  project: Project
  declaredControls: DeclaredControl[]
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
