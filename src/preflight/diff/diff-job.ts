import type {Block} from '../../core/engine/bulk/block.js'
import {type EntryRun, Evaluator} from '../../core/engine/evaluator.js'
import type {ParamReader} from '../../core/engine/experiment.js'
import type {ControlRun, RulesRun} from '../../core/engine/rules.js'
import type {Project} from '../../core/model/project.js'
import {type Counts, countsAt, type Job, noCounts} from '../jobs/counts.js'
import {keyOf} from '../simulate/groups.js'
import {compareFlags} from './flag-moves.js'
import {type Place, placesIn, servedIn} from './places.js'
import {findFlagRenames, findRenames} from './renames.js'
import {SideBlocks} from './side-blocks.js'

/** Past this many kinds, moves are still counted but no longer listed. */
export const MOST_MOVES = 10_000

type Step = (size: number) => void

export function pairByName<T>(
  before: T[],
  after: T[],
  nameOf: (item: T) => string,
): [name: string, before?: T, after?: T][] {
  const [old, current] = [before, after].map((items) => new Map(items.map((item) => [nameOf(item), item])))
  return [...new Set([...current!.keys(), ...old!.keys()])].map((name) => [name, old!.get(name), current!.get(name)])
}

function sameParams(before: EntryRun | undefined, after: EntryRun | undefined): (row: number) => boolean {
  const none: ParamReader = () => undefined
  const names = [...new Set([...(before?.params.keys() ?? []), ...(after?.params.keys() ?? [])])]
  const [old, current] = [before, after].map((run) => names.map((name) => run?.params.get(name) ?? none)) as [
    ParamReader[],
    ParamReader[],
  ]
  return (row) => {
    for (let i = 0; i < old.length; i++) {
      const a = old[i]!(row)
      const b = current[i]!(row)
      if (a === b) continue
      if (
        a === undefined ||
        b === undefined ||
        (typeof a !== 'object' && typeof b !== 'object') ||
        keyOf(a) !== keyOf(b)
      )
        return false
    }
    return true
  }
}

function compareEntries(
  before: EntryRun | undefined,
  after: EntryRun | undefined,
  projects: [Project, Project],
  counts: Counts,
): Step {
  const [oldServed, newServed] = [servedIn(before, projects[0]), servedIn(after, projects[1])]
  const [oldPlace, newPlace, same] = [placesIn(before), placesIn(after), sameParams(before, after)]
  const [both, switched, entered, left, outside] = ['both', 'switched', 'entered', 'left', 'outside'].map((name) =>
    countsAt(counts, name),
  ) as [Counts, Counts, Counts, Counts, Counts]
  const [unlisted, affected] = [countsAt(counts, 'unlisted'), countsAt(counts, 'affected')]
  let kinds = 0
  const note = (move: Counts, from: Place | undefined, to: Place | undefined): void => {
    move.count++
    const [source, target] = [from?.label ?? '', to?.label ?? '']
    const known = move.parts.get(source)?.parts.get(target)
    if (known) return void known.count++
    if (from && to) for (const {owner} of [from, to]) countsAt(counts, 'switching', owner)
    if (kinds++ < MOST_MOVES) countsAt(move, source, target).count++
    else unlisted.count++
  }
  return (size) => {
    for (let row = 0; row < size; row++) {
      const from = oldPlace(row)
      const to = newPlace(row)
      if (from && to) {
        both.count++
        if (from.identity === to.identity && same(row)) continue
        note(switched, from, to)
        affected.count++
        continue
      }
      const otherParams = !same(row)
      if (otherParams || (from?.served ?? oldServed(row)) !== (to?.served ?? newServed(row))) affected.count++
      if (from ?? to) note(from ? left : entered, from, to)
      else if (before && after && otherParams) outside.count++
    }
  }
}

/** For each rule's index plus one, the control's value as JSON. */
function valuesByRule({control}: ControlRun, {rules}: RulesRun): string[] {
  return [control.fallback, ...rules.map(({rule}) => rule.config.get(control.name) ?? null)].map(keyOf)
}

function compareControls(before: ControlRun, after: ControlRun, sides: [RulesRun, RulesRun], counts: Counts): Step {
  const [old, current] = [valuesByRule(before, sides[0]), valuesByRule(after, sides[1])]
  const codes = new Map([...old, ...current].map((key, i) => [key, i]))
  const [oldCodes, newCodes] = [old, current].map((keys) => Int32Array.from(keys, (key) => codes.get(key)!)) as [
    Int32Array,
    Int32Array,
  ]
  return (size) => {
    for (let row = 0; row < size; row++) {
      const from = before.setBy[row]! + 1
      const to = after.setBy[row]! + 1
      if (oldCodes[from] === newCodes[to]) continue
      counts.count++
      ;(counts.parts.get(old[from]!)?.parts.get(current[to]!) ?? countsAt(counts, old[from]!, current[to]!)).count++
    }
  }
}

/** The job behind `diff`: where they read users alike, both sides run on one block, and so share every hash that they have in common. */
export class DiffJob implements Job {
  private readonly sides: [Evaluator, Evaluator]
  private readonly views: SideBlocks
  private readonly steps: Step[]
  private readonly tallies = noCounts()

  constructor(
    before: Project,
    after: Project,
    private readonly block: Block,
  ) {
    const {blocks} = (this.views = new SideBlocks(before, after, block))
    const [old, current] = (this.sides = [new Evaluator(before, blocks[0]), new Evaluator(after, blocks[1])])
    const entries = pairByName(old.entries, current.entries, ({entry}) => entry.name)
    const controls = pairByName(old.rules.controls, current.rules.controls, ({control}) => control.name)
    this.steps = [
      ...entries.map(([name, a, b]) =>
        compareEntries(a, b, [before, after], countsAt(this.tallies, 'experiments', name)),
      ),
      ...findRenames(before, after).map(([from, to]) =>
        compareEntries(
          old.entries.find(({entry}) => entry === from),
          current.entries.find(({entry}) => entry === to),
          [before, after],
          countsAt(this.tallies, 'renames', from.name),
        ),
      ),
      ...pairByName(old.flags, current.flags, ({entry}) => entry.name).map(([name, a, b]) =>
        compareFlags(a, b, countsAt(this.tallies, 'flags', name)),
      ),
      ...findFlagRenames(before, after).map(([from, to]) =>
        compareFlags(
          old.flags.find(({entry}) => entry === from),
          current.flags.find(({entry}) => entry === to),
          countsAt(this.tallies, 'flag renames', from.name),
        ),
      ),
      ...controls.flatMap(([name, a, b]) =>
        a && b ? [compareControls(a, b, [old.rules, current.rules], countsAt(this.tallies, 'controls', name))] : [],
      ),
    ]
  }

  rehearse(): void {}

  step(): void {
    this.views.load()
    for (const unit of this.views.madeUp) countsAt(this.tallies, 'made up', unit).count++
    for (const side of this.sides) side.run()
    for (const step of this.steps) step(this.block.all.count)
  }

  counts(): Counts {
    return this.tallies
  }
}
