import {sha1} from './sha1/index.js'
import type {Digest} from './text-column.js'

/** How a runtime gets a number `h` from a string, given the two words of its digest. */
export interface Hashing {
  /** The first part is always the draw's prefix. */
  digest: Digest
  /** `h` is `high * base + low`. */
  base: number
  high(first: number): number
  low(second: number): number
  /** `u`, from `h` rounded to a double. */
  uniform(h: number): number
}

/** `(high * base + low) mod n` with no rounding. `high` and `low` are below 2^32, and `base` is a power of two. */
export function exactMod(high: number, base: number, low: number, n: number): number {
  if (n < 2 ** 19) {
    // Every step stays below 2^52, where the floor of a rounded quotient is still right.
    const x = high * (base - Math.floor(base / n) * n) + low
    return x - Math.floor(x / n) * n
  }
  const plus = (a: number, b: number): number => (a >= n - b ? a - (n - b) : a + b)
  let remainder = high % n
  for (let factor = 1; factor < base; factor *= 2) remainder = plus(remainder, remainder)
  return plus(remainder, low % n)
}

/** `h` is the first hex digits of the SHA-1, and `u` is `h / scale`. */
export function leadingDigits(digits: number, scale: number): Hashing {
  const lowBits = Math.max(0, 4 * digits - 32)
  const highShift = Math.max(0, 32 - 4 * digits)
  const lowMask = lowBits === 0 ? 0 : -1
  return {
    digest: sha1,
    base: 2 ** lowBits,
    high: (first) => first >>> highShift,
    low: (second) => (second & lowMask) >>> (32 - lowBits),
    uniform: (h) => h / scale,
  }
}
