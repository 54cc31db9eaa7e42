import {formatCount, forShell, plural} from '../core/base/words.js'
import type {SeedResult} from '../results/events/dummy.js'
import type {ImportResult} from '../results/events/import.js'
import type {PurgeResult} from '../results/events/purge.js'
import {paragraph} from './layout/text.js'

type Subject = Pick<PurgeResult, 'experiment' | 'environment'>

const named = ({experiment, environment}: Subject): string =>
  environment ? `${experiment} in ${environment}` : experiment

const next = ({experiment, environment}: Subject): string =>
  paragraph(`Next: experiment report ${forShell(experiment)}${environment ? ` --env ${forShell(environment)}` : ''}`)

export function seedView(result: SeedResult): string {
  const {from, to, seed, participants, completions} = result
  const counts = `${plural(participants, 'participant')} and ${plural(completions, 'completion')}`
  return (
    paragraph(`Seeded ${named(result)} with dummy data: ${counts}, ${from} to ${to} (--seed ${seed}).`) + next(result)
  )
}

export function importView(result: ImportResult): string {
  const {read, stored, skipped, not_enrolled, forced} = result
  const known = read > stored ? ` ${formatCount(read - stored)} were there already.` : ''
  const others = skipped > 0 ? ` Left out ${plural(skipped, 'row')} of other experiments.` : ''
  const unenrolled =
    not_enrolled > 0 ? ` Left out ${plural(not_enrolled, 'exposure')} of users whom the script does not enrol.` : ''
  const testers = forced > 0 ? ` Left out ${plural(forced, 'row')} of forced users.` : ''
  return (
    paragraph(`Imported ${plural(stored, 'event')} into ${named(result)}.${known}${others}${unenrolled}${testers}`) +
    (read > 0 ? next(result) : '')
  )
}

export function purgeView(result: PurgeResult): string {
  const {dummy, real} = result
  return paragraph(`Removed ${plural(dummy, 'dummy row')} and ${plural(real, 'real event')} from ${named(result)}.`)
}
