import type {Problem} from '../../core/base/problem.js'
import {placeOf} from '../../core/base/span.js'
import {quote} from '../../core/base/words.js'
import type {Named} from '../../core/model/project.js'
import {allExperiments} from '../../core/model/queries.js'
import type {Check} from './check.js'

function duplicates(noun: string, entries: Named[], subject?: string): Problem[] {
  const first = new Map<string, Named>()
  return entries.flatMap((entry): Problem[] => {
    const earlier = first.get(entry.name)
    if (!earlier) {
      first.set(entry.name, entry)
      return []
    }
    const message = `There is already ${noun} named ${quote(entry.name)}, at ${placeOf(earlier.at)}.`
    return [
      {
        code: 'duplicate-name',
        at: entry.at,
        message,
        hint: 'Rename or remove one of them.',
        subject: subject ?? entry.name,
      },
    ]
  })
}

/** A name means one thing. A namespace's members are checked as its history is replayed. */
export const duplicateName: Check = ({project, declaredControls}) => {
  const entries = duplicates('an experiment', project.experiments)
  // Two namespaces of one name would clash again in each of their members.
  const members = entries.length > 0 ? [] : duplicates('an experiment', allExperiments(project))
  const namespaces = project.experiments.filter(({kind}) => kind === 'namespace')
  const taken = new Map([...namespaces, ...allExperiments(project)].map((entry) => [entry.name, entry]))
  return [
    ...duplicates('an experiment or a flag', [...taken.values(), ...(project.flags ?? [])]),
    ...duplicates('a control', declaredControls),
    ...duplicates('a rule', project.rules),
    ...entries,
    ...members,
    ...allExperiments(project).flatMap(({name, design}) =>
      design.kind === 'variants'
        ? duplicates('a variant', design.variants, name)
        : design.kind === 'factors'
          ? duplicates('a param', design.factors, name)
          : [],
    ),
  ]
}
