import {isMap, type JsonMap} from '../../base/json-value.js'
import type {Experiment, Namespace, Project} from '../../model/project.js'
import {controlVariant, winnerName} from '../../model/queries.js'
import type {Assignment, ExperimentAssignment, Labels} from '../assign.js'

/** Nothing is known about the user, so a winner counts only where it is for everyone. */
function restingParams(entry: Experiment | Namespace): JsonMap {
  if (entry.kind === 'namespace') return entry.defaults
  const winner = entry.status === 'completed' && !entry.when ? entry.winner?.value : undefined
  if (entry.design.kind !== 'variants') return isMap(winner) ? winner : {}
  const {variants} = entry.design
  return (variants.find(({name}) => name === winner) ?? controlVariant(entry, variants)).params
}

/** What holds for a user of whom nothing is known. */
export function restingState(
  entry: Experiment | Namespace,
  labels: Labels,
  params = restingParams(entry),
): ExperimentAssignment {
  return {
    enrolled: false,
    ...(entry.kind === 'namespace' && {experiment: null, segment: null}),
    variant: null,
    ...(entry.kind === 'experiment' && !entry.when && entry.status === 'completed' && {winner: winnerName(entry)!}),
    params,
    label: labels.experiment.get(entry.name) ?? null,
    runtime: entry.runtime,
  }
}

/** The payload to build into an app: fallbacks, and nobody enrolled. */
export function fallbackPayload(project: Project, labels: Labels): Omit<Assignment, 'user'> & {user: null} {
  const experiments = project.experiments.map((entry) => [entry.name, restingState(entry, labels)] as const)
  return {
    user: null,
    controls: Object.fromEntries(project.controls.map(({name, fallback}) => [name, fallback])),
    rules: [],
    experiments: Object.fromEntries(experiments),
    labels: {
      controls: Object.fromEntries(labels.control),
      rules: {},
    },
  }
}
