import type {FlagRuntimeName} from '../core/model/flag.js'
import type {Experiment, Member, Project, RuntimeName, Status} from '../core/model/project.js'
import {allExperiments, namespacesOf, pastExperiments} from '../core/model/queries.js'
import {printExpression} from '../core/rules/walk.js'
import {hashesByName} from '../project/identity/hashes.js'

export interface ListedExperiment {
  name: string
  status: Status
  runtime: RuntimeName | FlagRuntimeName
  /** The share of the users inside `when` that it takes now: 0 unless it is live. */
  traffic: number
  when: string | null
  /** Null once it is archived. */
  label: string | null
  description: string
  file: string
}

/** The share of all users that a member's segments hold. For any other experiment it is 1. */
export function segmentShare(experiment: Experiment | Member, project: Project): number {
  if (!('segments' in experiment)) return 1
  const space = namespacesOf(project).find(({name}) => experiment.name === `${name}/${experiment.shortName}`)!
  return experiment.segments.length / space.segments
}

/** The share of the users inside `when` that it enrols now. */
export function enrolledShare(experiment: Experiment, project: Project): number {
  return experiment.status === 'live' ? (segmentShare(experiment, project) * experiment.traffic) / 100 : 0
}

export function listExperiments(project: Project, withArchived = false): ListedExperiment[] {
  const labels = hashesByName(project, 'experiment')
  const archived = withArchived
    ? pastExperiments(project).map((past): Experiment => ({...past, status: 'archived'}))
    : []
  const flags = (project.flags ?? []).map(({name, enabled, runtime, description, at}): ListedExperiment => ({
    name,
    status: enabled ? 'live' : 'paused',
    runtime,
    traffic: enabled ? 1 : 0,
    when: null,
    label: labels.get(name)!.label,
    description,
    file: at.file.path,
  }))
  const experiments = [...allExperiments(project), ...archived].map((experiment) => {
    const {name, status, runtime, when, description, at} = experiment
    return {
      name,
      status,
      runtime,
      traffic: enrolledShare(experiment, project),
      when: when ? printExpression(when) : null,
      label: labels.get(name)?.label ?? null,
      description,
      file: at.file.path,
    }
  })
  return [...experiments, ...flags]
}
