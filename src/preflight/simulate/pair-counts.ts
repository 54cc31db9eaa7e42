import {CrossTable, type Variable} from './cross-table.js'

/** Code 0 is for users who did not reach the draw, and the last for those in a group that was not planned. */
export const groupsIn = ({size}: Variable): number => size - 2

export type Pair<V = Variable> = [V, V]

export const cellsIn = ([a, b]: Pair): number => groupsIn(a) * groupsIn(b)

/** Counts users by their planned groups in both splits of each pair. */
export interface PairCounter {
  add(rows: number): void
  /** Each pair's table row by row, one pair after another. */
  cells(): Float64Array
}

const emptyCells = (pairs: Pair[]): Float64Array =>
  new Float64Array(pairs.reduce((total, pair) => total + cellsIn(pair), 0))

/** The faster way when nearly every pair is wanted. */
export class EveryPair implements PairCounter {
  readonly table: CrossTable

  constructor(
    variables: Variable[],
    private readonly pairs: Pair[],
  ) {
    this.table = new CrossTable(variables)
  }

  add(rows: number): void {
    this.table.add(rows)
  }

  cells(): Float64Array {
    const cells = emptyCells(this.pairs)
    let at = 0
    for (const [a, b] of this.pairs) {
      const [height, width] = [groupsIn(a), groupsIn(b)]
      this.table.forEach(a, b, (x, y, count) => {
        if (x > 0 && x <= height && y > 0 && y <= width) cells[at + (x - 1) * width + y - 1]! += count
      })
      at += height * width
    }
    return cells
  }
}

function bitsSet(word: number): number {
  word -= (word >>> 1) & 0x55555555
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333)
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24
}

/** With more cells than this, it is quicker to go through the rows than through each cell's bits. */
const MOST_CELLS_BY_BITS = 25

/** Who is in each group of a split, at one bit a row, so that two splits are compared 32 users at a time. */
export class Membership {
  readonly groups: number
  private readonly words: number
  private readonly bits: Int32Array
  private rows = 0

  constructor(private readonly variable: Variable) {
    this.groups = groupsIn(variable)
    this.words = Math.ceil(variable.codes.length / 32)
    this.bits = new Int32Array(variable.size * this.words)
  }

  read(rows: number): this {
    const {bits, words} = this
    const {codes, size} = this.variable
    this.rows = rows
    bits.fill(0)
    for (let row = 0; row < rows; row++) bits[Math.min(codes[row]!, size - 1) * words + (row >> 5)]! |= 1 << (row & 31)
    return this
  }

  /** Adds the table of this split against the other to `cells`, from `at` on. */
  cross(other: Membership, cells: Float64Array, at: number): void {
    if (this.groups * other.groups > MOST_CELLS_BY_BITS) return this.crossRows(other, cells, at)
    const {bits, words} = this
    const theirs = other.bits
    for (let x = words; x <= this.groups * words; x += words) {
      for (let y = words; y <= other.groups * words; y += words) {
        let count = 0
        for (let i = 0; i < words; i++) count += bitsSet(bits[x + i]! & theirs[y + i]!)
        cells[at++]! += count
      }
    }
  }

  private crossRows(other: Membership, cells: Float64Array, at: number): void {
    const [a, b, height, width] = [this.variable.codes, other.variable.codes, this.groups, other.groups]
    for (let row = 0; row < this.rows; row++) {
      const x = a[row]!
      const y = b[row]!
      if (x > 0 && x <= height && y > 0 && y <= width) cells[at + (x - 1) * width + y - 1]!++
    }
  }
}

/** Costs in proportion to the pairs that are asked for, however many splits there are. */
export class ChosenPairs implements PairCounter {
  private readonly members: Map<Variable, Membership>
  private readonly pairs: Pair<Membership>[]
  private readonly counts: Float64Array

  constructor(pairs: Pair[]) {
    this.members = new Map([...new Set(pairs.flat())].map((variable) => [variable, new Membership(variable)]))
    this.pairs = pairs.map(([a, b]) => [this.members.get(a)!, this.members.get(b)!])
    this.counts = emptyCells(pairs)
  }

  add(rows: number): void {
    for (const member of this.members.values()) member.read(rows)
    let at = 0
    for (const [a, b] of this.pairs) {
      a.cross(b, this.counts, at)
      at += a.groups * b.groups
    }
  }

  cells(): Float64Array {
    return this.counts
  }
}
