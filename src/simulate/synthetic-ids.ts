import type {TextColumn} from '../runtimes/text-column.js'
import {UserError} from '../source/errors.js'
import {quote} from '../source/words.js'
import {RandomStream} from '../stats/random.js'

/** Writes the IDs of users `first` to `first + size - 1` as bytes, making no strings. */
export type IdWriter = (column: TextColumn, first: number, size: number) => void

const ZERO = 0x30
const NINE = 0x39
const DASH = 0x2d
const UUID_LENGTH = 36

export function numbered(before: string, after: string): IdWriter {
  const digitsAt = Buffer.byteLength(before)
  const tail = Buffer.byteLength(after)
  const spell = (n: number): Buffer => Buffer.from(`${before}${n}${after}`)
  return (column, first, size) => {
    column.longest = digitsAt + String(first + size).length + tail
    column.reserve(size * column.longest)
    const {bytes, offsets} = column
    let id = spell(first)
    let end = 0
    for (let row = 0; row < size; row++) {
      for (let i = 0; i < id.length; i++) bytes[end++] = id[i]!
      offsets[row + 1] = end
      // Counts up in place, as an odometer does.
      let digit = id.length - tail - 1
      for (; digit >= digitsAt && id[digit] === NINE; digit--) id[digit] = ZERO
      if (digit >= digitsAt) id[digit]!++
      else id = spell(first + row + 1)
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
