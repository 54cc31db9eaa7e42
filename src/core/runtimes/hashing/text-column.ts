import {readUtf8, writeUtf8} from '../../base/utf8.js'

/** One text for each row of a block, as UTF-8. A constant has a single row that stands for all. */
export class TextColumn {
  bytes: Uint8Array = new Uint8Array(0)
  /** Row `i` is `bytes[offsets[i]]` up to `bytes[offsets[i + 1]]`. */
  readonly offsets: Int32Array
  /** No row has more bytes than this. */
  longest = 0
  /** Turns a row's number into its index here. */
  readonly mask: number

  constructor(capacity: number, constant = false) {
    this.offsets = new Int32Array(capacity + 1)
    this.mask = constant ? 0 : -1
  }

  static constant(text: string): TextColumn {
    const column = new TextColumn(1, true)
    column.set(text)
    return column
  }

  /** Makes room, discarding what was there. */
  reserve(size: number): void {
    if (size > this.bytes.length) this.bytes = new Uint8Array(size)
  }

  fill(texts: readonly string[]): void {
    let characters = 0
    for (const text of texts) characters += text.length
    this.reserve(3 * characters)
    const {bytes, offsets} = this
    let end = 0
    this.longest = 0
    for (let row = 0; row < texts.length; row++) {
      end = writeUtf8(texts[row]!, bytes, end)
      this.longest = Math.max(this.longest, end - offsets[row]!)
      offsets[row + 1] = end
    }
  }

  /** As `fill`, for a column of one row. */
  set(text: string): void {
    this.reserve(3 * text.length)
    this.offsets[1] = this.longest = writeUtf8(text, this.bytes, 0)
  }

  text(row: number): string {
    return readUtf8(this.bytes, this.offsets[row & this.mask]!, this.offsets[(row & this.mask) + 1]!)
  }
}

/** Shows rows of a longer table of texts, without copying their bytes. */
export function viewTexts(column: TextColumn, bytes: Uint8Array, offsets: Int32Array): void {
  const start = offsets[0]!
  column.bytes = bytes.subarray(start, offsets.at(-1))
  column.longest = 0
  for (let row = 1; row < offsets.length; row++) {
    column.offsets[row] = offsets[row]! - start
    column.longest = Math.max(column.longest, offsets[row]! - offsets[row - 1]!)
  }
}

/** Some rows of a block, in ascending order. */
export class Selection {
  readonly rows: Int32Array
  count = 0

  constructor(capacity: number) {
    this.rows = new Int32Array(capacity)
  }

  static all(count: number): Selection {
    const selection = new Selection(count)
    for (; selection.count < count; selection.count++) selection.rows[selection.count] = selection.count
    return selection
  }
}

/**
 * Hashes each selected row's parts, joined. The result holds two words for each selected row,
 * high then low, and is good until the next call.
 */
export type Digest = (parts: readonly TextColumn[], selection: Selection) => Int32Array
