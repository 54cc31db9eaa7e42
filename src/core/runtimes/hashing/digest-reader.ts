import {sha1} from './sha1.js'
import type {Digest} from './text-column.js'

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

/** How a runtime reads a digest: `h` is its first hex digits, and `u` is `h / scale`. */
export class DigestReader {
  readonly base: number
  readonly highShift: number
  readonly lowShift: number
  readonly lowMask: number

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
}
