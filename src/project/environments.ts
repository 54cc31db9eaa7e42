import {UserError} from '../core/base/errors.js'
import {suggest} from '../core/base/suggest.js'
import {quote} from '../core/base/words.js'
import type {Experiment, Namespace, Project} from '../core/model/project.js'

const isArchived = (entry: Experiment | Namespace): entry is Experiment =>
  entry.kind === 'experiment' && entry.status === 'archived'

/** The project in each environment, the default first, from all that its files declare. With none declared there is one. */
export function inEachEnvironment(declared: Project): Project[] {
  const {environments} = declared.settings
  return (environments.length > 0 ? environments : [undefined]).map((environment) => {
    const staged = <T extends Experiment>(experiment: T): T =>
      experiment.stages ? {...experiment, ...experiment.stages.get(environment!)} : experiment
    const entries = declared.experiments.map((entry): Experiment | Namespace => {
      if (entry.kind === 'experiment') return staged(entry)
      const members = entry.members.map(staged)
      const [running, over] = [
        members.filter(({status}) => status !== 'archived'),
        members.filter(({status}) => status === 'archived'),
      ]
      return {...entry, members: running, retired: [...entry.retired, ...over]}
    })
    return {
      ...declared,
      environment,
      rules: declared.rules.filter((rule) => rule.environments?.includes(environment!) ?? true),
      experiments: entries.filter((entry) => !isArchived(entry)),
      archived: entries.filter(isArchived),
    }
  })
}

/** The one that `env` names, or else EXPERIMENT_ENV, or else the default. A project that declares none ignores the variable. */
export function chooseEnvironment(projects: Project[], env: string | undefined, mayBeMissing = false): Project {
  const {environments} = projects[0]!.settings
  const wanted = env ?? ((environments.length > 0 && process.env.EXPERIMENT_ENV) || undefined)
  const chosen = wanted === undefined ? projects[0] : projects.find(({environment}) => environment === wanted)
  if (chosen) return chosen
  if (mayBeMissing) return projects[0]!
  throw new UserError(
    `There is no environment ${quote(wanted!)}${env === undefined ? ', which EXPERIMENT_ENV names' : ''}.`,
    suggest(wanted!, environments, `Declare it in experiment.yaml: environments: [production, ${wanted}]`),
  )
}
