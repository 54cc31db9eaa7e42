// How a diff reads, on a terminal and in Markdown.
import {formatCount, formatPercent, listOf, plural, quote} from '../../core/base/words.js'
import type {ControlDiff, Diff, ExperimentDiff, Rename} from '../../preflight/diff/diff.js'
import {escapeMarkdown, markdownTable} from '../layout/markdown.js'

const MOST_MOVES = 8
const OTHERWISE = 'another variant or other params'

const countGets = (count: number): string => `${formatCount(count)} ${count === 1 ? 'gets' : 'get'}`

export interface Section {
  name: string
  /** What it is and what became of it. */
  state: string
  summary: string
  moves: [from: string, to: string, users: string][]
  cause: string | undefined
  harmful: boolean
}

function topMoves(moves: {from: string; to: string; count: number}[]): Section['moves'] {
  const rest = moves.slice(MOST_MOVES)
  const others =
    rest.length > 0
      ? [{from: `${plural(rest.length, 'other move')}`, to: '', count: rest.reduce((sum, {count}) => sum + count, 0)}]
      : []
  return [...moves.slice(0, MOST_MOVES), ...others].map(({from, to, count}) => [from, to, formatCount(count)])
}

const causeOf = (causes: string[]): string | undefined =>
  causes.length > 0 ? `Likely cause: ${listOf(causes)}.` : undefined

const switchesOf = (switched: number, both: number): string =>
  `${formatCount(switched)} of ${formatCount(both)} enrolled users switch (${formatPercent(switched / both)})`

function experimentSection(entry: ExperimentDiff): Section {
  const {name, change, runtime, entered, left, switched, enrolled_on_either: either, affected} = entry
  const both = either ?? entry.enrolled_on_both
  const parts = [
    switched > 0 && switchesOf(switched, both),
    entered > 0 && `${formatCount(entered)} enter`,
    left > 0 && `${formatCount(left)} leave`,
  ].filter((part) => typeof part === 'string')
  const moves = [
    ...entry.transitions.map((move) => (move.from === move.to ? {...move, to: `${move.to} (other params)`} : move)),
    // A flag's transitions hold these already.
    ...(either === undefined ? entry.entries : []).map((move) => ({...move, from: '(not enrolled)'})),
    ...(either === undefined ? entry.exits : []).map((move) => ({...move, to: '(not enrolled)'})),
  ]
  const sentences = [
    parts.length > 0 && `${listOf(parts)}${switched === 0 && both > 0 ? '; nobody switches' : ''}.`,
    affected > switched && `Of all users, ${countGets(affected)} ${OTHERWISE}.`,
  ]
  const summary = sentences.filter(Boolean).join(' ') || 'No user moves.'
  return {
    name,
    state: `${change}, ${runtime}`,
    summary,
    moves: topMoves(moves),
    cause: causeOf(entry.causes),
    harmful: switched > 0,
  }
}

function controlSection({name, change, switched, transitions, causes}: ControlDiff, users: number): Section {
  const summary =
    change === 'added' || change === 'removed'
      ? `Every user ${change === 'added' ? 'gains' : 'loses'} it.`
      : switched > 0
        ? `${plural(switched, 'user gets', 'users get')} another value (${formatPercent(switched / users)}).`
        : 'No user moves.'
  const moves = transitions.map(({from, to, count}) => ({from: JSON.stringify(from), to: JSON.stringify(to), count}))
  return {name, state: `control, ${change}`, summary, moves: topMoves(moves), cause: causeOf(causes), harmful: false}
}

export function sectionsOf({experiments, controls, users}: Diff): Section[] {
  const moved = ({change, switched}: ExperimentDiff | ControlDiff): boolean => change !== 'same' || switched > 0
  return [
    ...experiments.filter(moved).map(experimentSection),
    ...controls.filter(moved).map((control) => controlSection(control, users)),
  ]
}

function describeRename({
  from,
  to,
  reshuffles,
  switched,
  enrolled_on_both: both,
  enrolled_on_either: either,
}: Rename): string {
  if (either !== undefined) {
    const moved = switched > 0 ? `Taken as one flag, ${switchesOf(switched, either)}.` : 'No user switches.'
    const advice = reshuffles
      ? ' Its seed differs, which reshuffles every user. Write the old seed in the file to keep them.'
      : ''
    return `It looks as if ${quote(from)} was renamed to ${quote(to)}. ${moved}${advice}`
  }
  const moves = switched > 0 ? `Taken as one experiment, ${switchesOf(switched, both)}.` : 'No enrolled user switches.'
  const effect = reshuffles
    ? 'Its salt differs, which reshuffles every user. Keep the old name inside the file, or give loose scripts one --salt.'
    : 'Its salt is the same, but its label and stored events do not follow the name.'
  return `It looks as if ${quote(from)} was renamed to ${quote(to)}. ${moves} ${effect}`
}

export function remarksOn({accepted, renames, notes}: Diff): string[] {
  const passed = accepted.map(
    (name) =>
      `More users switch in ${quote(name)} than --max-switched allows, but the lock shows that the change was accepted.`,
  )
  return [...passed, ...renames.map(describeRename), ...notes]
}

const MOST_NAMED = 8

function someOf(names: string[]): string {
  const more = names.length > MOST_NAMED ? [`${formatCount(names.length - MOST_NAMED)} more`] : []
  return listOf([...names.slice(0, MOST_NAMED), ...more])
}

function experimentsVerdict({experiments, users, over_limit}: Diff): string | undefined {
  if (over_limit.length > 0) return `More users switch than --max-switched allows, in ${listOf(over_limit)}.`
  const reached = experiments.filter(({affected}) => affected > 0)
  const [first, second] = reached
  if (!first) return undefined
  const who = second ? 'some get' : countGets(first.affected)
  return `Of ${plural(users, 'user')}, ${who} ${OTHERWISE} in ${someOf(reached.map(({name}) => name))}.`
}

export function diffVerdict(diff: Diff): string {
  const verdict = experimentsVerdict(diff)
  const users = plural(diff.users, 'user')
  const controls = diff.controls.filter(({switched}) => switched > 0)
  const [first] = controls
  if (first) {
    const who = controls.length > 1 ? 'some get' : countGets(first.switched)
    const names = someOf(controls.map(({name}) => name))
    const values = `${who} another value of ${controls.length > 1 ? `${plural(controls.length, 'control')}:` : 'the control'} ${names}.`
    return verdict ? `${verdict} Also, ${values}` : `Of ${users}, ${values}`
  }
  if (verdict) return verdict
  return sectionsOf(diff).length > 0 ? `Of ${users}, none gets ${OTHERWISE}.` : 'Nothing changed.'
}

/** For a comment on a pull request. */
export function diffMarkdown(diff: Diff): string {
  const sections = sectionsOf(diff).flatMap(({name, state, summary, moves, cause}) => [
    `### ${escapeMarkdown(name)} (${state})`,
    escapeMarkdown(cause ? `${summary} ${cause}` : summary),
    ...(moves.length > 0 ? [markdownTable(['From', 'To', 'Users'], moves, 2)] : []),
  ])
  return `${['## Who this change moves', `**${escapeMarkdown(diffVerdict(diff))}**`, ...sections, ...remarksOn(diff).map(escapeMarkdown)].join('\n\n')}\n`
}
