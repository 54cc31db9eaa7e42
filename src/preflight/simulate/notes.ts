// What a reader of a simulation must know in order to trust it.
import {foldName, idColumnNames} from '../../core/base/columns.js'
import {closest} from '../../core/base/suggest.js'
import {formatCount, listOf, plural, quote} from '../../core/base/words.js'
import type {Project} from '../../core/model/project.js'
import {allExperiments} from '../../core/model/queries.js'
import type {PopulationPlan} from '../population/plan.js'
import type {ExperimentResult, Screening} from './result.js'
import {MOST_UNSCREENED} from './screening.js'

export function pausedNotes(project: Project): string[] {
  const paused = allExperiments(project).flatMap(({name, status}) => (status === 'paused' ? quote(name) : []))
  if (paused.length === 0) return []
  return [
    `${listOf(paused)} ${paused.length > 1 ? 'are' : 'is'} paused, and ran as if live. A paused experiment enrols nobody.`,
  ]
}

export function nobodyEnrolledNotes(project: Project, results: ExperimentResult[]): string[] {
  const counts = new Map(results.map(({name, enrolled}) => [name, enrolled]))
  const empty = allExperiments(project).flatMap(({name, status}) =>
    status === 'live' && counts.get(name) === 0 ? quote(name) : [],
  )
  if (empty.length === 0) return []
  return [
    `${listOf(empty)} ${empty.length > 1 ? 'are' : 'is'} live, but enrolled nobody. Check "when", "traffic" and any "return false", and that these users have the attributes that those read.`,
  ]
}

export function madeUpIdNotes({madeUpIds, hashedByFlags}: PopulationPlan): string[] {
  if (madeUpIds.length === 0) return []
  return [
    `IDs were made up for ${listOf(madeUpIds.map(quote))}, which production may not supply. These results hold only if it does: users who lack a unit ${hashedByFlags.size > 0 ? 'are not split as shown here' : 'all get the same arm'}.`,
  ]
}

/** An input that is nearly the unit's name is most likely a slip, and then nothing ever supplies it. */
export function misspeltUnitWarnings(
  {madeUpIds, hashedByFlags}: PopulationPlan,
  {settings, experiments}: Project,
): string[] {
  const spellings = idColumnNames(settings.unit).map(foldName)
  const units = [...new Set([settings.unit, ...experiments.map(({unit}) => unit)])]
  return madeUpIds.flatMap((name) => {
    if (hashedByFlags.has(name)) return []
    const meant = spellings.includes(foldName(name))
      ? settings.unit
      : closest(
          name,
          units.filter((unit) => unit !== name),
        )
    if (meant === undefined) return []
    return `${quote(name)} is not the unit ${quote(meant)}. Unless each caller passes ${quote(name)}, "assign" and "serve" give everyone the same arm, whatever is shown here. Did you mean ${quote(meant)}?`
  })
}

export function screeningNotes(screening: Screening | undefined): string[] {
  if (!screening) return []
  const {pairs, suspects, too_few_users: thin, complete} = screening
  const sentences = [
    `With more than ${MOST_UNSCREENED} splits, the ${plural(pairs, 'pair')} were screened by what they hash and on a sample of users.`,
    `${plural(suspects, 'suspect was', 'suspects were')} counted in full, and only pairs that fail are listed.`,
    thin > 0 && `${formatCount(thin)} of the suspects had too few users to test.`,
    !complete && 'There were more suspects than screening follows up, so other pairs may move together too.',
    '--all-pairs tests and lists them all.',
  ]
  return [sentences.filter(Boolean).join(' ')]
}
