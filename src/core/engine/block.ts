import type {Value} from '../planout/values.js'
import {type Digest, Selection, TextColumn} from '../runtimes/hashing/text-column.js'

/** One attribute or input, for every user in a block. */
export interface Column {
  /** Undefined where the user has none. */
  get(row: number): Value | undefined
  /** For values drawn from a short list: equal codes mean equal values, in every block. */
  codes?: {of: Int32Array; count: number}
  /** For numbers and dates that are drawn: the number, or the milliseconds. */
  numbers?: Float64Array
}

export interface Input {
  column: Column | undefined
  /** Synthetic IDs, for an input that is used as a unit and that nobody supplies. */
  standIn: TextColumn | undefined
}

/** The digests of one string pattern. They are computed together for the rows in scope, when one is first asked for. */
export class HashColumn {
  readonly words: Int32Array
  private readonly done: Uint8Array
  private epoch = -1

  constructor(
    private readonly block: Block,
    private readonly digest: Digest,
    private readonly parts: readonly TextColumn[],
  ) {
    this.words = new Int32Array(2 * block.capacity)
    this.done = new Uint8Array(block.capacity)
  }

  ensure(row: number): void {
    if (this.epoch !== this.block.epoch || this.done[row] === 0) this.fill(this.block.scope)
  }

  fill(selection: Selection): void {
    const {block, done, words} = this
    const wanted = this.epoch === block.epoch ? this.missing(selection) : selection
    const {rows, count} = wanted
    const result = this.digest(this.parts, wanted)
    const everyone = count === block.all.count
    if (this.epoch !== block.epoch) done.fill(0)
    this.epoch = block.epoch
    if (everyone && count > 1) {
      words.set(result.subarray(0, 2 * count))
      return void done.fill(1)
    }
    for (let i = 0; i < count; i++) {
      const row = rows[i]!
      words[2 * row] = result[2 * i]!
      words[2 * row + 1] = result[2 * i + 1]!
      done[row] = 1
    }
  }

  private missing({rows, count}: Selection): Selection {
    const {done} = this
    const {spare} = this.block
    let size = 0
    for (let i = 0; i < count; i++) {
      spare.rows[size] = rows[i]!
      size += 1 - done[rows[i]!]!
    }
    spare.count = size
    return spare
  }
}

/** The users being evaluated together. `assign` uses a block of one, and `simulate` of many. */
export class Block {
  readonly ids: TextColumn
  readonly all: Selection
  /** The rows for which the current step runs. */
  scope: Selection
  /** Scratch space: for the rows that still need a hash, those between the tests of an `and`, and a sample's draws. */
  readonly spare: Selection
  readonly passing: readonly Selection[]
  readonly picks: Int32Array
  /** Changes with the users, which tells caches to start again. */
  epoch = 0
  private readonly inputs = new Map<string, Input>()
  private readonly hashes = new Map<Digest, Map<string, HashColumn>>()
  private readonly textKeys = new Map<TextColumn, number>()
  private idTexts: (string | undefined)[] = []

  constructor(readonly capacity: number) {
    this.ids = new TextColumn(capacity)
    this.scope = this.all = Selection.all(capacity)
    this.picks = new Int32Array(capacity)
    this.spare = new Selection(capacity)
    this.passing = [new Selection(capacity), new Selection(capacity)]
  }

  /** Call when `ids` and the inputs hold `size` new users. */
  begin(size: number, idTexts: string[] = []): void {
    this.epoch++
    this.all.count = size
    this.scope = this.all
    this.idTexts = idTexts
  }

  /** Sets the selected rows of `flags` to 1, and the others to 0. */
  mark({rows, count}: Selection, flags: Uint8Array): void {
    const everyone = count === this.all.count
    flags.fill(+everyone)
    if (!everyone) for (let i = 0; i < count; i++) flags[rows[i]!] = 1
  }

  id(row: number): string {
    if (this.idTexts.length === 0) this.idTexts = new Array<string | undefined>(this.capacity)
    return (this.idTexts[row] ??= this.ids.text(row))
  }

  input(name: string): Input {
    let input = this.inputs.get(name)
    if (!input) this.inputs.set(name, (input = {column: undefined, standIn: undefined}))
    return input
  }

  /** Draws that hash the same string share a column, also between the two sides of a diff. */
  hashColumn(digest: Digest, pieces: readonly (string | TextColumn)[]): HashColumn {
    const key = JSON.stringify(pieces.map((piece) => (typeof piece === 'string' ? piece : this.keyOf(piece))))
    const columns = this.hashes.get(digest) ?? new Map<string, HashColumn>()
    let column = columns.get(key)
    if (!column) {
      const parts = pieces.map((piece) => (typeof piece === 'string' ? TextColumn.constant(piece) : piece))
      this.hashes.set(digest, columns.set(key, (column = new HashColumn(this, digest, parts))))
    }
    return column
  }

  private keyOf(text: TextColumn): number {
    if (!this.textKeys.has(text)) this.textKeys.set(text, this.textKeys.size)
    return this.textKeys.get(text)!
  }
}
