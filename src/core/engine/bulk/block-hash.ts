import type {Chance, Picker} from '../../planout/chance.js'
import type {Value} from '../../planout/values.js'
import {pickEach} from '../../runtimes/hashing/pick-each.js'
import {digestOne} from '../../runtimes/hashing/sha1.js'
import {type Selection, TextColumn} from '../../runtimes/hashing/text-column.js'
import {DigestHash} from '../../runtimes/hashing/text-hash.js'
import type {Drawing} from '../../runtimes/runtime.js'
import type {Block, HashColumn} from './block.js'
import type {Inputs} from '../inputs.js'
import {type HashedString, RowHash} from '../rows.js'

/** Past this, appended values are evidently the user's own, and hashing a whole column for each is waste. */
const MOST_COLUMNS = 128

/** The values appended so far, with the column that hashes the unit and them. */
interface Trail {
  suffix: string
  column: HashColumn | undefined
  next: Map<Value, Trail>
}

/** Reads digests from columns that hash a whole block in one call. */
class ColumnHash extends DigestHash {
  private row = 0
  private trail: Trail
  private readonly root: Trail
  private columns = 0

  constructor(
    private readonly runtime: Drawing,
    private readonly block: Block,
    private readonly prefix: string,
    readonly unit: readonly (string | TextColumn)[],
    private readonly pilesUp: boolean,
  ) {
    super(runtime.hashing)
    this.trail = this.root = this.follow('')
  }

  for(row: number): this {
    this.row = row
    if (this.pilesUp) this.trail = this.root
    return this
  }

  pickEach(picker: Picker, selection: Selection, picks: Int32Array): void {
    const column = this.root.column!
    column.fill(selection)
    pickEach(this.hashing, picker, column.words, selection, picks)
  }

  protected locate(appended: Value | undefined): number {
    const {row} = this
    const trail = appended === undefined ? this.trail : this.append(appended)
    const {column} = trail
    if (!column) return this.hashAlone(trail)
    column.ensure(row)
    if (this.words !== column.words) this.words = column.words
    return 2 * row
  }

  private hashAlone({suffix}: Trail): number {
    const unit = this.unit.map((piece) => (typeof piece === 'string' ? piece : piece.text(this.row)))
    this.words = digestOne(this.hashing.digest, this.prefix, unit.join('') + suffix)
    return 0
  }

  private append(value: Value): Trail {
    const {spelling} = this.runtime
    if (!spelling.appends(value)) return this.trail
    const key = typeof value === 'object' ? spelling.unit(value) : value
    let trail = this.trail.next.get(key)
    if (!trail) {
      trail = this.follow(`${this.trail.suffix}.${spelling.unit(value)}`)
      if (trail.column) this.trail.next.set(key, trail)
    }
    if (this.pilesUp) this.trail = trail
    return trail
  }

  private follow(suffix: string): Trail {
    const pieces = [this.prefix, ...this.unit, suffix].filter((piece, i) => i === 0 || piece !== '')
    const column = this.columns++ < MOST_COLUMNS ? this.block.hashColumn(this.hashing.digest, pieces) : undefined
    return {suffix, column, next: new Map()}
  }
}

/** Each user's chance for one draw: from columns where the string has a fixed pattern, and else from each user's own. */
export class BlockHash extends RowHash {
  private readonly sources: (() => string | TextColumn | undefined)[]
  private epoch = -1
  private built: ColumnHash | undefined
  private current: ColumnHash | undefined
  private computed: {units: TextColumn; column: HashColumn} | undefined

  constructor(
    hashed: HashedString,
    inputs: Inputs,
    protected override readonly block: Block,
  ) {
    super(hashed, block)
    this.sources = (hashed.unit.parts ?? []).map((part) => {
      if ('input' in part) return inputs.texts(part.input)
      const text = hashed.runtime.spelling.unit(part.constant)
      return () => text
    })
  }

  override for(row: number): Chance {
    return this.columns()?.for(row) ?? super.for(row)
  }

  override pickEach(picker: Picker, selection: Selection, picks: Int32Array): void {
    const {prefix, onHash} = this.hashed
    const inColumns = this.columns()
    if (inColumns) inColumns.pickEach(picker, selection, picks)
    else if (typeof prefix === 'string' && !onHash && selection.count > 1)
      this.pickComputed(prefix, picker, selection, picks)
    else super.pickEach(picker, selection, picks)
  }

  /** Spells each row's unit, and then hashes them all in one call. */
  private pickComputed(prefix: string, picker: Picker, selection: Selection, picks: Int32Array): void {
    const {runtime, unitValue} = this.hashed
    const {hashing, spelling} = runtime
    const {block} = this
    const {rows, count} = (block.scope = selection)
    const texts = new Array<string>(rows[count - 1]! + 1).fill('')
    for (let i = 0; i < count; i++) {
      const unit = unitValue(rows[i]!)
      texts[rows[i]!] = Array.isArray(unit) ? unit.map((part) => spelling.unit(part)).join('.') : spelling.unit(unit)
    }
    if (!this.computed) {
      const units = new TextColumn(block.capacity)
      this.computed = {units, column: block.hashColumn(hashing.digest, [prefix, units])}
    }
    const {units, column} = this.computed
    units.fill(texts)
    column.refill(selection)
    pickEach(hashing, picker, column.words, selection, picks)
  }

  private columns(): ColumnHash | undefined {
    if (this.epoch !== this.block.epoch) {
      this.epoch = this.block.epoch
      this.current = this.forBlock()
    }
    return this.current
  }

  private forBlock(): ColumnHash | undefined {
    const {sources, built} = this
    const {runtime, prefix, unit, onHash} = this.hashed
    if (onHash || typeof prefix !== 'string' || sources.length === 0) return undefined
    if (built && sources.every((source, i) => source() === built.unit[2 * i])) return built
    const texts = sources.map((source) => source())
    if (!texts.every((text) => text !== undefined)) return undefined
    const pieces = texts.flatMap((text, i) => (i === 0 ? [text] : ['.', text]))
    return (this.built = new ColumnHash(runtime, this.block, prefix, pieces, unit.isList && runtime.spelling.pilesUp))
  }
}
