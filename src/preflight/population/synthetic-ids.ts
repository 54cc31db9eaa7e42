import {UserError} from '../../core/base/errors.js'
import {quote} from '../../core/base/words.js'
import type {TextColumn} from '../../core/runtimes/hashing/text-column.js'
import {RandomStream} from '../../stats/random.js'

/** Writes the IDs of users `first` to `first + size - 1` as bytes, without a string for each. */
export type IdWriter = (column: TextColumn, first: number, size: number) => void

const ZERO = 0x30
const DASH = 0x2d
const UUID_LENGTH = 36

export function numbered(before: string, after: string): IdWriter {
  const tail = Buffer.byteLength(after)
  const spell = (n: number): string => `${before}${n}${after}`
  return (column, first, size) => {
    column.longest = Buffer.byteLength(spell(first + size - 1))
    column.reserve(size * column.longest)
    const {offsets} = column
    const bytes = Buffer.from(column.bytes.buffer)
    // The IDs of a run differ only in their last two digits, so one is copied over the whole run and those are patched.
    for (let row = 0, end = 0; row < size;) {
      const n = first + row
      const id = spell(n)
      const length = Buffer.byteLength(id)
      const start = n % 100
      const run = n < 10 ? 1 : Math.min(100 - start, size - row)
      bytes.fill(id, end, end + run * length)
      offsets[++row] = end += length
      for (let low = (start | 0) + 1; low < start + run; low++) {
        offsets[++row] = end += length
        bytes[end - tail - 2] = ZERO + ((low / 10) | 0)
        bytes[end - tail - 1] = ZERO + (low % 10)
      }
    }
  }
}

function uuids(seed: number): IdWriter {
  const [a, b, c, d] = [0, 1, 2, 3].map((word) => new RandomStream(seed, `uuid ${word}`)) as [
    RandomStream,
    RandomStream,
    RandomStream,
    RandomStream,
  ]
  const pairs = Uint16Array.from({length: 256}, (_, byte) =>
    Buffer.from(byte.toString(16).padStart(2, '0')).readUInt16BE(),
  )
  const hex = (half: number): number => (pairs[(half >>> 8) & 0xff]! << 16) | pairs[half & 0xff]!
  return (column, first, size) => {
    column.reserve(size * (column.longest = UUID_LENGTH))
    const {bytes, offsets} = column
    const view = new DataView(bytes.buffer, bytes.byteOffset)
    for (let row = 0, at = 0; row < size; row++) {
      const n = first + row
      // The fixed bits are those of version 4 and of the standard variant.
      const w0 = a.word(n)
      const w1 = (b.word(n) & ~0xf000) | 0x4000
      const w2 = (c.word(n) & 0x3fffffff) | 0x80000000
      const w3 = d.word(n)
      view.setInt32(at, hex(w0 >>> 16))
      view.setInt32(at + 4, hex(w0))
      view.setInt32(at + 9, hex(w1 >>> 16))
      view.setInt32(at + 14, hex(w1))
      view.setInt32(at + 19, hex(w2 >>> 16))
      view.setInt32(at + 24, hex(w2))
      view.setInt32(at + 28, hex(w3 >>> 16))
      view.setInt32(at + 32, hex(w3))
      bytes[at + 8] = bytes[at + 13] = bytes[at + 18] = bytes[at + 23] = DASH
      offsets[row + 1] = at += UUID_LENGTH
    }
  }
}

export function idWriter(format: string, seed: number): IdWriter {
  if (format === 'uuid') return uuids(seed)
  const [before, after, ...more] = (format === 'sequential' ? '{n}' : format).split('{n}')
  if (after !== undefined && more.length === 0) return numbered(before!, after)
  throw new UserError(
    `${quote(format)} is not an ID format.`,
    'Use sequential, uuid, or a template with one {n}, such as user-{n}.',
  )
}
