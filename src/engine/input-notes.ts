import type {Project} from '../model/project.js'
import {allExperiments, USER_ID} from '../model/queries.js'
import {lower} from '../runtimes/scripts.js'
import {foldName} from '../source/records.js'
import {closest} from '../source/suggest.js'
import {listOf, quote} from '../source/words.js'
import {ContextReader} from './context.js'

/** Warns of given names that nothing reads, which are usually misspelt. */
export function unreadNames(projects: Project[], given: string[]): string[] {
  const {names} = new ContextReader(...projects)
  const folded = new Set(names.map(foldName))
  return given
    .filter((name) => !folded.has(foldName(name)))
    .map((name) => {
      if (name === USER_ID || projects.some(({settings}) => settings.unit === name))
        return `${quote(name)} is the user's ID, so setting it has no effect.`
      const meant = closest(name, names)
      return `Nothing reads ${quote(name)}.${meant ? ` Did you mean ${quote(meant)}?` : ''}`
    })
}

/** Warns of inputs that live scripts need and that were not given. Production would read them as null too. */
export function unsuppliedInputs(project: Project, given: readonly string[]): string[] {
  const known = new Set([...given, USER_ID, project.settings.unit].map(foldName))
  return allExperiments(project).flatMap((experiment) => {
    const inputs = experiment.status === 'live' ? [...lower(experiment, project.operators).facts.inputs] : []
    const absent = inputs
      .filter(([name, {needed}]) => needed && name !== experiment.unit && !known.has(foldName(name)))
      .map(([name]) => quote(name))
    return absent.length > 0
      ? [`${quote(experiment.name)} reads ${listOf(absent)} as null, since no value was given.`]
      : []
  })
}
