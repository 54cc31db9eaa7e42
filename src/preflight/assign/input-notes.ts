import {closest} from '../../core/base/suggest.js'
import {listOf, quote} from '../../core/base/words.js'
import {ContextReader} from '../../core/engine/context.js'
import {FLAG_RUNTIMES} from '../../core/flags/index.js'
import type {Project} from '../../core/model/project.js'
import {allExperiments, USER_ID} from '../../core/model/queries.js'
import {lower} from '../../core/runtimes/scripts.js'

/** Warns of given names that nothing reads, which are usually misspelt. */
export function unreadNames(projects: Project[], given: string[]): string[] {
  const contexts = new ContextReader(...projects)
  const {names} = contexts
  return given
    .filter((name) => contexts.bind([name], 'map').length === 0)
    .map((name) => {
      if (name === USER_ID || projects.some(({settings}) => settings.unit === name))
        return `${quote(name)} is the user's ID, so setting it has no effect.`
      const meant = closest(name, names)
      return `Nothing reads ${quote(name)}.${meant ? ` Did you mean ${quote(meant)}?` : ''}`
    })
}

/** No flag's file says which version reads it, so the one that is assumed is named. */
export function assumedVersions({flags = []}: Pick<Project, 'flags'>): string[] {
  return [...new Set(flags.map(({runtime}) => runtime))].map(
    (runtime) => `The runtime ${runtime} is assumed: ${FLAG_RUNTIMES[runtime].system}.`,
  )
}

/** The inputs that these keys of a context give values to. */
export function namesSuppliedBy(project: Project, keys: readonly string[]): string[] {
  return new ContextReader(project).bind(keys, 'map').map(([name]) => name)
}

/** Warns of inputs that live scripts need and that are not among those given. Production would read them as null too. */
export function unsuppliedInputs(project: Project, given: readonly string[]): string[] {
  const known = new Set([...given, USER_ID, project.settings.unit])
  return allExperiments(project).flatMap((experiment) => {
    if (experiment.status !== 'live') return []
    const {inputs, draws} = lower(experiment, project.operators).facts
    const absent = [...inputs.keys()].filter(
      (name) => inputs.get(name)!.needed && name !== experiment.unit && !known.has(name),
    )
    if (absent.length === 0) return []
    const stuck = draws.find(({unit}) => unit.inputs.length > 0 && unit.inputs.every((name) => absent.includes(name)))
    const misspelt = stuck?.unit.inputs.some((name) => closest(name, [experiment.unit]))
    const sentences = [
      `${quote(experiment.name)} reads ${listOf(absent.map(quote))} as null, since no value was given.`,
      stuck && 'That is the unit of a draw, so all such users get the same arm.',
      misspelt && `The user's ID is ${quote(experiment.unit)}.`,
    ]
    return [sentences.filter(Boolean).join(' ')]
  })
}
