import {UserError} from '../base/errors.js'
import {suggest} from '../base/suggest.js'
import {quote} from '../base/words.js'
import type {Experiment, Namespace, Project, Variant} from './project.js'

/** The attribute that holds the user's ID. */
export const USER_ID = 'user-id'

/** Experiments and the active members of namespaces. */
export function allExperiments(project: Project): Experiment[] {
  return project.experiments.flatMap((entry) => (entry.kind === 'namespace' ? entry.members : [entry]))
}

export function namespacesOf(project: Project): Namespace[] {
  return project.experiments.filter((entry) => entry.kind === 'namespace')
}

export function findExperiment(project: Project, name: string): Experiment {
  const experiments = allExperiments(project)
  const found = experiments.find((experiment) => experiment.name === name)
  if (found) return found
  if (pastExperiments(project).some((past) => past.name === name))
    throw new UserError(`${quote(name)} is archived.`, 'Its results can still be reported on.')
  const flag = project.flags?.find((each) => each.name === name)
  if (flag) {
    throw new UserError(
      `${quote(name)} is a flag, which this command leaves to ${flag.runtime === 'growthbook' ? 'GrowthBook' : 'flagd'}.`,
      `It stands in ${flag.at.file.path}. Use lint, assign, simulate, test, find, hash, diff or list to check it.`,
    )
  }
  const members = namespacesOf(project).flatMap((namespace) =>
    namespace.members.filter(({shortName}) => namespace.name === name || shortName === name),
  )
  const names = (members.length > 0 ? members : experiments).map((experiment) => experiment.name)
  throw new UserError(`There is no experiment named ${quote(name)}.`, suggest(name, names))
}

/** Experiments and members that are over, and of which only the name and the results remain. */
export function pastExperiments(project: Project): Experiment[] {
  return [...project.archived, ...namespacesOf(project).flatMap(({retired}) => retired)]
}

/** As `findExperiment`, for what concerns results: one that is archived or removed counts too. */
export function findWithHistory(project: Project, name: string): Experiment {
  return pastExperiments(project).find((past) => past.name === name) ?? findExperiment(project, name)
}

/** The variant or cell that everyone inside `when` gets, if the experiment is completed. */
export function winnerName({status, winner}: Experiment): string | undefined {
  if (status !== 'completed' || !winner) return undefined
  return typeof winner.value === 'string' ? winner.value : winner.cell
}

/** The named control, else the one variant with "control" in its name, else the first. */
export function controlVariant(experiment: Experiment, variants: Variant[]): Variant {
  const named = variants.find(({name}) => name === experiment.control?.value)
  const likely = variants.filter(({name}) => /control/i.test(name))
  return named ?? (likely.length === 1 ? likely[0]! : variants[0]!)
}
