import {formatCount, forShell, plural} from '../core/base/words.js'
import type {SeedResult} from '../results/events/dummy.js'
import type {ImportResult} from '../results/events/import.js'
import {paragraph} from './layout/text.js'

const next = (experiment: string): string => paragraph(`Next: experiment report ${forShell(experiment)}`)

export function seedView({experiment, from, to, seed, participants, completions}: SeedResult): string {
  const counts = `${plural(participants, 'participant')} and ${plural(completions, 'completion')}`
  return (
    paragraph(`Seeded ${experiment} with dummy data: ${counts}, ${from} to ${to} (--seed ${seed}).`) + next(experiment)
  )
}

export function importView({experiment, read, stored, skipped, not_enrolled}: ImportResult): string {
  const known = read > stored ? ` ${formatCount(read - stored)} were there already.` : ''
  const others = skipped > 0 ? ` Left out ${plural(skipped, 'row')} of other experiments.` : ''
  const unenrolled =
    not_enrolled > 0 ? ` Left out ${plural(not_enrolled, 'exposure')} of users whom the script does not enrol.` : ''
  return (
    paragraph(`Imported ${plural(stored, 'event')} into ${experiment}.${known}${others}${unenrolled}`) +
    (read > 0 ? next(experiment) : '')
  )
}

export function purgeView({experiment, dummy, real}: {experiment: string; dummy: number; real: number}): string {
  return paragraph(`Removed ${plural(dummy, 'dummy row')} and ${plural(real, 'real event')} from ${experiment}.`)
}
