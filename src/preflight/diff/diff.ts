import {compareText} from '../../core/base/json-value.js'
import {listOf, quote} from '../../core/base/words.js'
import type {Primitive} from '../../core/model/expression.js'
import type {Flag, FlagRuntimeName} from '../../core/model/flag.js'
import type {Project, RuntimeName} from '../../core/model/project.js'
import {hashesByName} from '../../project/identity/hashes.js'
import {type Counts, countsAt} from '../jobs/counts.js'
import {runOverUsers} from '../jobs/run.js'
import type {PopulationOptions} from '../population/plan.js'
import {madeUpIdNotes} from '../simulate/notes.js'
import {causesOf, controlCauses, rampAdvice, type Sides} from './causes.js'
import {MOST_MOVES, pairByName} from './diff-job.js'
import {flagCauses, reshuffles} from './flag-causes.js'
import {type Entry, findFlagRenames, findRenames} from './renames.js'
import {rawReading} from './side-blocks.js'

export type Change = 'added' | 'removed' | 'changed' | 'same'

export interface Transition<T> {
  from: T
  to: T
  count: number
}

export interface ExperimentDiff {
  name: string
  change: Change
  /** On the new side, unless it was removed. */
  runtime: RuntimeName | FlagRuntimeName
  /** Users, enrolled or not, whose params or served variant differ. That is their own, else the winner, else the control. */
  affected: number
  entered: number
  left: number
  /** Of `enrolled_on_both`, those whose variant, params or namespace member differ. For a flag, all whose variant or value does. */
  switched: number
  enrolled_on_both: number
  /** For a flag that both sides have: the users of whom `switched` is a share. */
  enrolled_on_either?: number
  /** Users enrolled on neither side whose params differ all the same, as when a winner changes. */
  unenrolled_changed: number
  /** Those who switched. The three lists are empty if there are too many kinds of move to list. */
  transitions: Transition<string>[]
  entries: {to: string; count: number}[]
  exits: {from: string; count: number}[]
  causes: string[]
}

export interface ControlDiff {
  name: string
  change: Change
  switched: number
  transitions: Transition<Primitive>[]
  causes: string[]
}

export interface Rename {
  from: string
  to: string
  /** Whether the salt differs. */
  reshuffles: boolean
  /** As for an experiment, taking the two as one. */
  switched: number
  enrolled_on_both: number
  /** Only for a flag. */
  enrolled_on_either?: number
}

export interface Diff {
  users: number
  /** False if some experiment is over `maxSwitched`. */
  ok: boolean
  /** The experiments that are. */
  over_limit: string[]
  /** Those that would be too, had they not been accepted. */
  accepted: string[]
  experiments: ExperimentDiff[]
  controls: ControlDiff[]
  /** A removed and an added experiment that share their salt or their design. */
  renames: Rename[]
  notes: string[]
}

export interface DiffOptions extends PopulationOptions {
  /** A percent of those enrolled on both sides. */
  maxSwitched?: number | undefined
  /** Experiments and members whose users may switch past `maxSwitched`. */
  accepted?: readonly string[] | undefined
}

function movesIn(counts: Counts): Transition<string>[] {
  return [...counts.parts]
    .flatMap(([from, targets]) => [...targets.parts].map(([to, {count}]) => ({from, to, count})))
    .sort((a, b) => b.count - a.count || compareText(a.from, b.from) || compareText(a.to, b.to))
}

function diffExperiment(
  name: string,
  before: Entry | Flag | undefined,
  after: Entry | Flag | undefined,
  counts: Counts,
  causes: string[],
): ExperimentDiff {
  const count = (kind: string): number => countsAt(counts, kind).count
  const moves = ['switched', 'entered', 'left'].map((kind) => movesIn(countsAt(counts, kind)))
  const [transitions = [], entries = [], exits = []] =
    count('unlisted') > 0 || moves.flat().length > MOST_MOVES ? [] : moves
  return {
    name,
    change: !before ? 'added' : !after ? 'removed' : causes.length > 0 ? 'changed' : 'same',
    runtime: (after ?? before)!.runtime,
    affected: count('affected'),
    entered: count('entered'),
    left: count('left'),
    switched: count('switched'),
    enrolled_on_both: count('both'),
    ...(before?.kind === 'flag' && after && {enrolled_on_either: count('either')}),
    unenrolled_changed: count('outside'),
    transitions,
    entries: entries.map(({to, count}) => ({to, count})),
    exits: exits.map(({from, count}) => ({from, count})),
    causes,
  }
}

function diffControls(counts: Counts, sides: Sides): ControlDiff[] {
  const [oldHashes, newHashes] = [sides.before, sides.after].map((project) => hashesByName(project, 'control'))
  const causesFor = controlCauses(sides)
  return pairByName(sides.before.controls, sides.after.controls, ({name}) => name).map(([name, before, after]) => {
    const sameHash = oldHashes!.get(name)?.hash === newHashes!.get(name)?.hash
    const sameUnit = sides.before.settings.unit === sides.after.settings.unit
    const causes = before && after && !(sameHash && sameUnit) ? causesFor(before, after) : []
    const same = sameHash && causes.length === 0
    const moved = countsAt(counts, name)
    return {
      name,
      change: !before ? 'added' : !after ? 'removed' : same ? 'same' : 'changed',
      switched: moved.count,
      transitions: movesIn(moved).map(({from, to, count}) => ({
        from: JSON.parse(from) as Primitive,
        to: JSON.parse(to) as Primitive,
        count,
      })),
      causes,
    }
  })
}

function diffRename([from, to]: [Entry, Entry] | [Flag, Flag], counts: Counts): Rename {
  const count = (kind: string): number => countsAt(counts, from.name, kind).count
  return {
    from: from.name,
    to: to.name,
    reshuffles: from.kind === 'flag' ? reshuffles(from, to as Flag) : from.salt !== (to as Entry).salt,
    switched: count('switched'),
    enrolled_on_both: count('both'),
    ...(from.kind === 'flag' && {enrolled_on_either: count('either')}),
  }
}

function madeUpNotes({parts}: Counts): string[] {
  if (parts.size === 0) return []
  return [
    `A unit changed, and the users came without ${listOf([...parts.keys()].sort(), 'or')}, so each was given a made-up one. For a true count, give --ids a file with a column for each unit.`,
  ]
}

function environmentNotes({before, after}: Sides): string[] {
  const [old, current] = [before.environment, after.environment]
  if (current === undefined || old === current) return []
  if (before.settings.environments.includes(current))
    return [`The old side is the environment ${quote(old!)}, and the new side is ${quote(current)}.`]
  if (old === undefined && current === after.settings.environments[0]) return []
  return [
    `The old side has no environment ${quote(current)}, so ${old === undefined ? 'its only one' : quote(old)} stands in for it.`,
  ]
}

/** Runs the same users through two projects, and counts who moves. */
export async function diff(before: Project, after: Project, options: DiffOptions = {}): Promise<Diff> {
  const sides = {before, after}
  const {counts, users, plan, notes} = await runOverUsers('diff', [before, after, rawReading(before, after)], options)
  const pairs = pairByName(before.experiments, after.experiments, ({name}) => name)
  const archived = (project: Project, name: string): Entry | undefined =>
    project.archived.find((past) => past.name === name)
  const experiments = pairs.map(([name, a = archived(before, name), b = archived(after, name)]) =>
    diffExperiment(name, a, b, countsAt(counts, 'experiments', name), a && b ? causesOf(a, b, sides) : []),
  )
  const flags = pairByName(before.flags ?? [], after.flags ?? [], ({name}) => name).map(([name, a, b]) => {
    const own = countsAt(counts, 'flags', name)
    return diffExperiment(name, a, b, own, a && b ? flagCauses(a, b, countsAt(own, 'switched').count > 0) : [])
  })
  const flagRenames = findFlagRenames(before, after).map((pair) => diffRename(pair, countsAt(counts, 'flag renames')))
  const {maxSwitched = 100, accepted = []} = options
  const renames = findRenames(before, after).map((pair) => diffRename(pair, countsAt(counts, 'renames')))
  // A shared salt shows that the two are one experiment. A shared design may be chance.
  const sameSalt = renames.filter(({reshuffles}) => !reshuffles)
  const exceeding = [
    ...experiments.map(({name}) => ({name, own: countsAt(counts, 'experiments', name)})),
    ...sameSalt.map(({from, to}) => ({name: to, own: countsAt(counts, 'renames', from)})),
    ...flags.map(({name}) => ({name, own: countsAt(counts, 'flags', name)})),
    ...flagRenames.map(({from, to}) => ({name: to, own: countsAt(counts, 'flag renames', from)})),
  ].filter(
    ({own}) =>
      100 * countsAt(own, 'switched').count > maxSwitched * (own.parts.get('either') ?? countsAt(own, 'both')).count,
  )
  const over = exceeding
    .filter(({own}) => [...countsAt(own, 'switching').parts.keys()].some((name) => !accepted.includes(name)))
    .map(({name}) => name)
  const controls = diffControls(countsAt(counts, 'controls'), sides)
  return {
    users,
    ok: over.length === 0,
    over_limit: over,
    accepted: exceeding.map(({name}) => name).filter((name) => !over.includes(name)),
    experiments: [...experiments, ...flags],
    controls,
    renames: [...renames, ...flagRenames],
    notes: [
      ...environmentNotes(sides),
      ...rampAdvice(sides),
      ...notes,
      ...(plan.hashedByFlags.size > 0 ? madeUpIdNotes(plan) : []),

      ...madeUpNotes(countsAt(counts, 'made up')),
    ],
  }
}
