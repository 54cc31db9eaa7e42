import type {Block} from '../../core/engine/bulk/block.js'
import {Evaluator} from '../../core/engine/evaluator.js'
import type {ExperimentRun} from '../../core/engine/experiment.js'
import {NamespaceRun} from '../../core/engine/namespace.js'
import {ENROLLED} from '../../core/engine/script.js'
import type {Project} from '../../core/model/project.js'
import {type Counts, countsAt, type Job, noCounts} from '../jobs/counts.js'
import type {Variable} from './cross-table.js'
import {flagSplits} from './flag-splits.js'
import {type Grouping, keyOf} from './groups.js'
import {ChosenPairs, EveryPair, type Pair, type PairCounter} from './pair-counts.js'
import {everyPair, MOST_PAIRED_GROUPS, MOST_UNSCREENED, screenPairs} from './screening.js'
import {experimentSplits, namespaceSplit, type Split} from './splits.js'

/** Code 0 is for users who did not reach the draw, and the last for those in any group that was not planned. */
export interface SplitTally extends Variable {
  split: Split
  grouping: Grouping
  /** By code, for the groups that the cross table does not count. */
  counts: Float64Array
}

export const isPaired = ({grouping: {planned}}: SplitTally): boolean => planned >= 2 && planned <= MOST_PAIRED_GROUPS

/** Counts codes from `least` up, and merges the unplanned ones: such a group has another code in each thread. */
function countFrom(least: number, tally: SplitTally, size: number): void {
  const {codes, grouping} = tally
  if (tally.counts.length <= grouping.groups.length) {
    const grown = new Float64Array(2 * grouping.groups.length + 1)
    grown.set(tally.counts)
    tally.counts = grown
  }
  const {counts} = tally
  const unplanned = grouping.planned + 1
  for (let row = 0; row < size; row++) {
    const code = codes[row]!
    if (code < least) continue
    counts[code]!++
    if (code > unplanned) codes[row] = unplanned
  }
}

function countEnrolled(state: Uint8Array, size: number): number {
  // Four rows at a time: the product adds the four bytes' flags up in its top byte.
  const words = new Int32Array(state.buffer, 0, size >> 2)
  let count = 0
  for (let i = 0; i < words.length; i++) count += Math.imul(words[i]! & (ENROLLED * 0x01010101), 0x01010101) >>> 24
  for (let row = size & ~3; row < size; row++) count += state[row]! & ENROLLED
  return count
}

/** The job behind `simulate`: runs the evaluator and counts what users got. */
export class SimulationJob implements Job {
  readonly experiments: ExperimentRun[]
  splits: SplitTally[] = []
  pairs: Pair<SplitTally>[] = []
  /** Set where `pairs` holds only suspects. `complete` is whether it holds them all. */
  screened: {complete: boolean} | undefined
  private counter: PairCounter = new ChosenPairs([])
  private readonly evaluator: Evaluator
  private readonly enrolled: Float64Array
  /** For each flag, by its variant's index plus one. */
  private readonly served: Float64Array[]
  private readonly matched: Float64Array
  private readonly applied: Float64Array

  constructor(
    project: Project,
    private readonly block: Block,
    private readonly allPairs = false,
  ) {
    this.evaluator = new Evaluator(project, block, {draftsAsLive: true})
    this.experiments = this.evaluator.entries.flatMap((run) => (run instanceof NamespaceRun ? run.members : [run]))
    this.enrolled = new Float64Array(this.experiments.length)
    this.served = this.evaluator.flags.map(({entry}) => new Float64Array(entry.variants.length + 1))
    this.matched = new Float64Array(project.rules.length)
    this.applied = new Float64Array(project.rules.length)
  }

  rehearse(): void {
    this.evaluator.run()
    const splits = this.evaluator.entries.flatMap((run) =>
      run instanceof NamespaceRun
        ? [namespaceSplit(run), ...run.members.flatMap((member) => experimentSplits(member, run.entry.name))]
        : experimentSplits(run),
    )
    splits.push(...this.evaluator.flags.flatMap(flagSplits))
    this.splits = splits.map((split) => {
      const grouping = split.plan()
      return {
        split,
        grouping,
        codes: new Int32Array(this.block.capacity),
        size: grouping.planned + 2,
        counts: new Float64Array(grouping.planned + 1),
      }
    })
    const paired = this.splits.filter(isPaired)
    if (this.allPairs || splits.length <= MOST_UNSCREENED) {
      this.pairs = everyPair(paired)
      this.counter = new EveryPair(paired, this.pairs)
      return
    }
    const size = this.block.all.count
    for (const {split, grouping, codes} of paired) split.encode(grouping, codes, size)
    const {pairs, complete} = screenPairs(paired, size)
    this.pairs = pairs
    this.screened = {complete}
    this.counter = new ChosenPairs(pairs)
  }

  step(): void {
    const size = this.block.all.count
    this.evaluator.run()
    this.experiments.forEach(({script}, i) => (this.enrolled[i]! += countEnrolled(script.state, size)))
    this.evaluator.flags.forEach(({served}, i) => {
      const tally = this.served[i]!
      for (let row = 0; row < size; row++) tally[served[row]! + 1]!++
    })
    this.evaluator.rules.rules.forEach(({matched, applied}, i) => {
      this.matched[i]! += matched
      this.applied[i]! += applied
    })
    for (const tally of this.splits) {
      const {split, grouping, codes} = tally
      split.encode(grouping, codes, size)
      if (this.screened || !isPaired(tally)) countFrom(1, tally, size)
      else if (grouping.groups.length > grouping.planned) countFrom(grouping.planned + 1, tally, size)
    }
    this.counter.add(size)
  }

  counts(): Counts {
    const counts = noCounts()
    const put = (name: string, values: Float64Array): void =>
      values.forEach((count, i) => (countsAt(counts, name, i).count = count))
    put('enrolled', this.enrolled)
    this.served.forEach((tally, i) => put(`served ${i}`, tally))
    put('matched', this.matched)
    put('applied', this.applied)
    this.splits.forEach((tally, i) => {
      const {split, grouping} = tally
      const byCode = Float64Array.from({length: grouping.groups.length + 1}, (_, code) => tally.counts[code] ?? 0)
      if (this.counter instanceof EveryPair && isPaired(tally))
        this.counter.table.forEach(
          tally,
          tally,
          (code, _, count) => code <= grouping.planned && (byCode[code]! += count),
        )
      split.record(countsAt(counts, 'arguments', i))
      countsAt(counts, 'overflowed', i).count = +grouping.overflowed
      grouping.groups.forEach(
        ({value}, code) => (countsAt(counts, 'groups', i, keyOf(value)).count = byCode[code + 1]!),
      )
    })
    countsAt(counts, 'pairs').cells = this.counter.cells()
    return counts
  }
}
