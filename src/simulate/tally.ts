import type {Block} from '../engine/block.js'
import {Evaluator} from '../engine/evaluator.js'
import type {ExperimentRun} from '../engine/experiment.js'
import {NamespaceRun} from '../engine/namespace.js'
import {ENROLLED} from '../engine/script.js'
import type {Project} from '../model/project.js'
import {type Counts, countsAt, type Job, noCounts} from './counts.js'
import {type Grouping, keyOf, MOST_GROUPS} from './groups.js'
import {namespaceSplit, paramSplits, type Split} from './splits.js'

/** A pair with more cells than this could not be tested on any likely number of users. */
const MOST_CELLS = 2500

export interface SplitTally {
  split: Split
  grouping: Grouping
  codes: Int32Array
  counts: Float64Array
}

/** A table of two splits' codes. Row and column 0 are for users who did not reach the draw. */
export interface PairTally {
  a: SplitTally
  b: SplitTally
  width: number
  table: Float64Array
}

function countCodes(codes: Int32Array, size: number, counts: Float64Array): void {
  for (let row = 0; row < size; row++) counts[codes[row]!]!++
}

function countPair({a, b, width, table}: PairTally, size: number): void {
  const [first, second] = [a.codes, b.codes]
  for (let row = 0; row < size; row++) table[first[row]! * width + second[row]!]!++
}

function countEnrolled(state: Uint8Array, size: number): number {
  let count = 0
  for (let row = 0; row < size; row++) count += state[row]! & ENROLLED
  return count
}

/** The job behind `simulate`: runs the evaluator and counts what users got. */
export class Tally implements Job {
  readonly experiments: ExperimentRun[]
  splits: SplitTally[] = []
  pairs: PairTally[] = []
  private readonly evaluator: Evaluator
  private readonly enrolled: Float64Array
  private readonly matched: Float64Array
  private readonly applied: Float64Array

  constructor(
    project: Project,
    private readonly block: Block,
  ) {
    this.evaluator = new Evaluator(project, block, {draftsAsLive: true})
    this.experiments = this.evaluator.entries.flatMap((run) => (run instanceof NamespaceRun ? run.members : [run]))
    this.enrolled = new Float64Array(this.experiments.length)
    this.matched = new Float64Array(project.rules.length)
    this.applied = new Float64Array(project.rules.length)
  }

  rehearse(): void {
    this.evaluator.run()
    const splits = this.evaluator.entries.flatMap((run) =>
      run instanceof NamespaceRun
        ? [namespaceSplit(run), ...run.members.flatMap((member) => paramSplits(member, run.entry.name))]
        : paramSplits(run),
    )
    this.splits = splits.map((split) => ({
      split,
      grouping: split.plan(),
      codes: new Int32Array(this.block.capacity),
      counts: new Float64Array(MOST_GROUPS + 1),
    }))
    this.pairs = this.splits.flatMap((a, i) =>
      this.splits.slice(i + 1).flatMap((b) => {
        const exclusive =
          a.split.namespace !== undefined && a.split.namespace === b.split.namespace && a.split.entry !== b.split.entry
        const [rows, columns] = [a.grouping.planned, b.grouping.planned]
        if (exclusive || rows < 2 || columns < 2 || rows * columns > MOST_CELLS) return []
        return [{a, b, width: columns + 2, table: new Float64Array((rows + 2) * (columns + 2))}]
      }),
    )
  }

  step(): void {
    const size = this.block.all.count
    this.evaluator.run()
    this.experiments.forEach(({script}, i) => (this.enrolled[i]! += countEnrolled(script.state, size)))
    this.evaluator.rules.rules.forEach(({matched, applied}, i) => {
      this.matched[i]! += matched
      this.applied[i]! += applied
    })
    for (const {split, grouping, codes, counts} of this.splits) {
      split.encode(grouping, codes, size)
      countCodes(codes, size, counts)
      // Unplanned values have other codes in other threads, so in pairs they are one group.
      const last = grouping.planned + 1
      if (grouping.groups.length >= last) for (let row = 0; row < size; row++) codes[row] = Math.min(codes[row]!, last)
    }
    for (const pair of this.pairs) countPair(pair, size)
  }

  counts(): Counts {
    const counts = noCounts()
    const put = (name: string, values: Float64Array): void =>
      values.forEach((count, i) => (countsAt(counts, name, i).count = count))
    put('enrolled', this.enrolled)
    put('matched', this.matched)
    put('applied', this.applied)
    this.splits.forEach(({split, grouping, counts: tallies}, i) => {
      split.record(countsAt(counts, 'arguments', i))
      countsAt(counts, 'overflowed', i).count = +grouping.overflowed
      grouping.groups.forEach(
        ({value}, code) => (countsAt(counts, 'groups', i, keyOf(value)).count = tallies[code + 1]!),
      )
    })
    this.pairs.forEach(({table}, i) =>
      table.forEach((count, cell) => count > 0 && (countsAt(counts, 'pairs', i, cell).count = count)),
    )
    return counts
  }
}
