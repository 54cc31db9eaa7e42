import type {Expression} from '../../model/expression.js'
import type {Project} from '../../model/project.js'
import type {Users} from '../../rules/functions.js'
import {type Digest, Selection, TextColumn} from '../../runtimes/hashing/text-column.js'
import {compileCondition, usersInBulk} from './block-filter.js'
import {BlockHash} from './block-hash.js'
import type {Inputs} from '../inputs.js'
import {type Filter, type HashedString, type RowHash, Rows} from '../rows.js'

export type {Column, Input} from '../rows.js'

const decoder = new TextDecoder()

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

  /** For parts that have been written again within the block. */
  refill(selection: Selection): void {
    this.epoch = -1
    this.fill(selection)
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

/** Rows that are hashed and tested in bulk. `assign` uses a block of one, and `simulate` of many. */
export class Block extends Rows {
  /** Scratch space: for the rows that still need a hash, those between the tests of an `and`, a sample's draws, and a test's codes. */
  readonly spare: Selection
  readonly passing: readonly Selection[]
  readonly picks: Int32Array
  readonly codes: Int32Array
  private readonly hashes = new Map<Digest, Map<string, HashColumn>>()
  private readonly textKeys = new Map<TextColumn, number>()

  /** The IDs end to end, once one is asked for. Null where they came as texts already, or are not all ASCII. */
  private joinedIds: string | null | undefined

  constructor(capacity: number) {
    super(capacity)
    this.picks = new Int32Array(capacity)
    this.codes = new Int32Array(capacity)
    this.spare = new Selection(capacity)
    this.passing = [new Selection(capacity), new Selection(capacity)]
  }

  override begin(size: number, idTexts: string[] = []): void {
    super.begin(size, idTexts)
    this.joinedIds = idTexts.length > 0 ? null : undefined
  }

  /** Flags read every ID as text, and decoding them one by one would cost more than hashing them. */
  override id(row: number): string {
    const {bytes, offsets} = this.ids
    if (this.joinedIds === undefined) {
      const length = offsets[this.all.count]!
      const text = decoder.decode(bytes.subarray(0, length))
      this.joinedIds = text.length === length ? text : null
    }
    return this.joinedIds?.slice(offsets[row], offsets[row + 1]) ?? super.id(row)
  }

  override hash(hashed: HashedString, inputs: Inputs): RowHash {
    return new BlockHash(hashed, inputs, this)
  }

  override users(oneByOne: Users, inputs: Inputs, lists: Project['lists']): Users {
    return usersInBulk(oneByOne, inputs, lists)
  }

  override filter(node: Expression, inputs: Inputs, users: Users): Filter {
    return compileCondition(node, inputs, users, this)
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
