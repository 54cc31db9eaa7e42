import type {Block} from '../engine/block.js'
import {Evaluator} from '../engine/evaluator.js'
import type {ExperimentRun} from '../engine/experiment.js'
import {NamespaceRun} from '../engine/namespace.js'
import {ENROLLED} from '../engine/script.js'
import type {Project} from '../model/project.js'
import {type Counts, countsAt, type Job, noCounts} from './counts.js'
import {CrossTable, type Variable} from './cross-table.js'
import {type Grouping, keyOf, MOST_GROUPS} from './groups.js'
import {namespaceSplit, paramSplits, type Split} from './splits.js'

/** A split with more groups than this is left out of the pairs, whose tables would be too thin to test. */
const MOST_PAIRED_GROUPS = 64

/** Code 0 is for users who did not reach the draw, and the last for those in any group that was not planned. */
export interface SplitTally extends Variable {
  split: Split
  grouping: Grouping
  /** By code, for the groups that the cross table does not count. */
  counts: Float64Array
}

const isPaired = ({grouping: {planned}}: SplitTally): boolean => planned >= 2 && planned <= MOST_PAIRED_GROUPS

/** Counts codes from `least` up, and merges them: an unplanned group has another code in each thread. */
function countFrom(least: number, {codes, counts}: SplitTally, size: number): void {
  for (let row = 0; row < size; row++) {
    if (codes[row]! < least) continue
    counts[codes[row]!]!++
    codes[row] = least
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
export class Tally implements Job {
  readonly experiments: ExperimentRun[]
  splits: SplitTally[] = []
  pairs: [SplitTally, SplitTally][] = []
  private table = new CrossTable([])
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
    this.splits = splits.map((split) => {
      const grouping = split.plan()
      return {
        split,
        grouping,
        codes: new Int32Array(this.block.capacity),
        size: grouping.planned + 2,
        counts: new Float64Array(MOST_GROUPS + 1),
      }
    })
    const paired = this.splits.filter(isPaired)
    const exclusive = (a: Split, b: Split): boolean =>
      a.namespace !== undefined && a.namespace === b.namespace && a.entry !== b.entry
    this.pairs = paired.flatMap((a, i) =>
      paired.slice(i + 1).flatMap((b): Tally['pairs'] => (exclusive(a.split, b.split) ? [] : [[a, b]])),
    )
    this.table = new CrossTable(paired)
  }

  step(): void {
    const size = this.block.all.count
    this.evaluator.run()
    this.experiments.forEach(({script}, i) => (this.enrolled[i]! += countEnrolled(script.state, size)))
    this.evaluator.rules.rules.forEach(({matched, applied}, i) => {
      this.matched[i]! += matched
      this.applied[i]! += applied
    })
    for (const tally of this.splits) {
      const {split, grouping, codes} = tally
      split.encode(grouping, codes, size)
      if (!isPaired(tally)) countFrom(1, tally, size)
      else if (grouping.groups.length > grouping.planned) countFrom(grouping.planned + 1, tally, size)
    }
    this.table.add(size)
  }

  counts(): Counts {
    const counts = noCounts()
    const put = (name: string, values: Float64Array): void =>
      values.forEach((count, i) => (countsAt(counts, name, i).count = count))
    put('enrolled', this.enrolled)
    put('matched', this.matched)
    put('applied', this.applied)
    this.splits.forEach((tally, i) => {
      const {split, grouping} = tally
      const byCode = tally.counts.slice(0, grouping.groups.length + 1)
      if (isPaired(tally))
        this.table.forEach(tally, tally, (code, _, count) => code <= grouping.planned && (byCode[code]! += count))
      split.record(countsAt(counts, 'arguments', i))
      countsAt(counts, 'overflowed', i).count = +grouping.overflowed
      grouping.groups.forEach(
        ({value}, code) => (countsAt(counts, 'groups', i, keyOf(value)).count = byCode[code + 1]!),
      )
    })
    this.pairs.forEach(([a, b], i) => {
      const cells = new Float64Array(a.size * b.size)
      this.table.forEach(a, b, (x, y, count) => (cells[x * b.size + y]! += count))
      cells.forEach((count, cell) => count > 0 && (countsAt(counts, 'pairs', i, cell).count = count))
    })
    return counts
  }
}
