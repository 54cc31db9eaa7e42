import type {Picker} from '../../planout/chance.js'
import {sha1} from './sha1.js'
import type {Digest, Selection} from './text-column.js'

/** `(high * base + low) mod n` with no rounding. `high` and `low` are below 2^32, and `base` is a power of two. */
export function exactMod(high: number, base: number, low: number, n: number): number {
  if (n >= 2 ** 19) return wideMod(high, base, low, n)
  // Every step stays below 2^52, where the floor of a rounded quotient is still right.
  const x = high * (base - Math.floor(base / n) * n) + low
  return x - Math.floor(x / n) * n
}

function wideMod(high: number, base: number, low: number, n: number): number {
  const plus = (a: number, b: number): number => (a >= n - b ? a - (n - b) : a + b)
  let remainder = high % n
  for (let factor = 1; factor < base; factor *= 2) remainder = plus(remainder, remainder)
  return plus(remainder, low % n)
}

const SLICES = 256
const UNDECIDED = -1
const NO_GUIDE = new Int32Array(SLICES).fill(UNDECIDED)

/** How a runtime reads a digest: `h` is its first hex digits, and `u` is `h / scale`. */
export class DigestReader {
  private readonly base: number
  private readonly highShift: number
  private readonly lowShift: number
  private readonly lowMask: number
  private readonly guides = new WeakMap<object, Int32Array>()

  constructor(
    digits: number,
    private readonly scale: number,
    /** Its first part is always the draw's prefix. */
    readonly digest: Digest = sha1,
  ) {
    const lowBits = Math.max(0, 4 * digits - 32)
    this.base = 2 ** lowBits
    this.highShift = Math.max(0, 32 - 4 * digits)
    this.lowShift = 32 - lowBits
    this.lowMask = lowBits === 0 ? 0 : -1
  }

  // Each of these reads the digest whose two words are at `words[at]`.

  mod(words: Int32Array, at: number, n: number): number {
    return exactMod(words[at]! >>> this.highShift, this.base, (words[at + 1]! & this.lowMask) >>> this.lowShift, n)
  }

  uniform(words: Int32Array, at: number): number {
    return (
      ((words[at]! >>> this.highShift) * this.base + ((words[at + 1]! & this.lowMask) >>> this.lowShift)) / this.scale
    )
  }

  hash(words: Int32Array, at: number): bigint {
    return (
      BigInt(words[at]! >>> this.highShift) * BigInt(this.base) +
      BigInt((words[at + 1]! & this.lowMask) >>> this.lowShift)
    )
  }

  /** Picks for each selected row, whose digest is at `words[2 * row]`. */
  pickEach(picker: Picker, words: Int32Array, {rows, count}: Selection, picks: Int32Array): void {
    if (typeof picker === 'number') {
      // Read once, since the compiler must assume that writing a pick could change them.
      const {highShift, lowShift, lowMask, base} = this
      for (let i = 0; i < count; i++) {
        const row = rows[i]!
        picks[row] = exactMod(words[2 * row]! >>> highShift, base, (words[2 * row + 1]! & lowMask) >>> lowShift, picker)
      }
      return
    }
    const guide = count > 16 ? this.guideFor(picker) : NO_GUIDE
    for (let i = 0; i < count; i++) {
      const row = rows[i]!
      const known = guide[words[2 * row]! >>> 24]!
      picks[row] = known === UNDECIDED ? picker.indexAt(this.uniform(words, 2 * row)) : known
    }
  }

  /** The pick for each value of a digest's first byte, where the rest cannot change it. A larger `u` never picks earlier. */
  private guideFor(picker: Exclude<Picker, number>): Int32Array {
    let guide = this.guides.get(picker)
    if (!guide) {
      // The least digest that starts with the byte, and the greatest.
      const ends = Int32Array.of(0, 0, 0, -1)
      guide = NO_GUIDE.map((_, byte) => {
        ends[0] = byte << 24
        ends[2] = (byte << 24) | 0xffffff
        const earliest = picker.indexAt(this.uniform(ends, 0))
        return earliest === picker.indexAt(this.uniform(ends, 2)) ? earliest : UNDECIDED
      })
      this.guides.set(picker, guide)
    }
    return guide
  }
}
