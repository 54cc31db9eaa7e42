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
  const members = namespacesOf(project).flatMap((namespace) =>
    namespace.members.filter(({shortName}) => namespace.name === name || shortName === name),
  )
  const names = (members.length > 0 ? members : experiments).map((experiment) => experiment.name)
  throw new UserError(`There is no experiment named ${quote(name)}.`, suggest(name, names))
}

/** As `findExperiment`, for what concerns results: a member that has been removed counts too. */
export function findWithHistory(project: Project, name: string): Experiment {
  return (
    namespacesOf(project)
      .flatMap(({retired}) => retired)
      .find((member) => member.name === name) ?? findExperiment(project, name)
  )
}

/** The named control, else the one variant with "control" in its name, else the first. */
export function controlVariant(experiment: Experiment, variants: Variant[]): Variant {
  const named = variants.find(({name}) => name === experiment.control?.value)
  const likely = variants.filter(({name}) => /control/i.test(name))
  return named ?? (likely.length === 1 ? likely[0]! : variants[0]!)
}
