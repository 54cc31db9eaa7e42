import type {Experiment, Project, RuntimeName, Status} from '../core/model/project.js'
import {printExpression} from '../core/rules/walk.js'
import {hashesByName} from '../project/identity/hashes.js'

export interface ListedExperiment {
  name: string
  status: Status
  runtime: RuntimeName
  /** The share of the users inside `when` that it takes now: 0 unless it is live. */
  traffic: number
  when: string | null
  label: string
  description: string
  file: string
}

export function listExperiments(project: Project): ListedExperiment[] {
  const labels = hashesByName(project, 'experiment')
  const listed = ({name, status, runtime, when, description, at}: Experiment, share: number): ListedExperiment => ({
    name,
    status,
    runtime,
    traffic: status === 'live' ? share : 0,
    when: when ? printExpression(when) : null,
    label: labels.get(name)!.label,
    description,
    file: at.file.path,
  })
  return project.experiments.flatMap((entry) =>
    entry.kind === 'namespace'
      ? entry.members.map((member) => listed(member, member.segments.length / entry.segments))
      : [listed(entry, 1)],
  )
}
