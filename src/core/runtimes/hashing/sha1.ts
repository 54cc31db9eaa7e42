import {type Digest, Selection, TextColumn} from './text-column.js'

const schedule = new Int32Array(80)
const state = new Int32Array(5)
let message = new Int32Array(0)
let result = new Int32Array(0)

/** Worked out during the rounds, which leave the processor room for it. */
const scheduled = (t: number): number => {
  const mixed = schedule[t - 3]! ^ schedule[t - 8]! ^ schedule[t - 14]! ^ schedule[t - 16]!
  return (schedule[t] = (mixed << 1) | (mixed >>> 31))
}

/** Mixes the 16 words at `start` of the message into the state (FIPS 180-4, 6.1.2). */
function compress(start: number): void {
  const words = message
  let a = state[0]!
  let b = state[1]!
  let c = state[2]!
  let d = state[3]!
  let e = state[4]!
  for (let t = 0; t < 20; t++) {
    const next =
      (((a << 5) | (a >>> 27)) +
        ((b & c) | (~b & d)) +
        0x5a827999 +
        e +
        (t < 16 ? (schedule[t] = words[start + t]!) : scheduled(t))) |
      0
    e = d
    d = c
    c = (b << 30) | (b >>> 2)
    b = a
    a = next
  }
  for (let t = 20; t < 40; t++) {
    const next = (((a << 5) | (a >>> 27)) + (b ^ c ^ d) + 0x6ed9eba1 + e + scheduled(t)) | 0
    e = d
    d = c
    c = (b << 30) | (b >>> 2)
    b = a
    a = next
  }
  for (let t = 40; t < 60; t++) {
    const next = (((a << 5) | (a >>> 27)) + ((b & c) | (b & d) | (c & d)) + (0x8f1bbcdc | 0) + e + scheduled(t)) | 0
    e = d
    d = c
    c = (b << 30) | (b >>> 2)
    b = a
    a = next
  }
  for (let t = 60; t < 80; t++) {
    const next = (((a << 5) | (a >>> 27)) + (b ^ c ^ d) + (0xca62c1d6 | 0) + e + scheduled(t)) | 0
    e = d
    d = c
    c = (b << 30) | (b >>> 2)
    b = a
    a = next
  }
  state[0]! += a
  state[1]! += b
  state[2]! += c
  state[3]! += d
  state[4]! += e
}

const INITIAL = Int32Array.of(0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0)

/** SHA-1 in plain JavaScript, one message at a time. */
export const plainSha1: Digest = (parts, {rows, count}) => {
  let room = 128
  for (const part of parts) room += part.longest
  if (message.byteLength < room) message = new Int32Array(room >> 1)
  if (result.length < 2 * count) result = new Int32Array(2 * count)
  for (let i = 0; i < count; i++) {
    const words = message
    let size = 0
    // The last four bytes, which are stored until their word is whole.
    let word = 0
    for (const {bytes, offsets, mask} of parts) {
      const row = rows[i]! & mask
      for (let at = offsets[row]!, end = offsets[row + 1]!; at < end; at++)
        words[size++ >> 2] = word = (word << 8) | bytes[at]!
    }
    const padded = ((size + 72) >> 6) << 4
    words[size >> 2] = ((word << 8) | 0x80) << (8 * (3 - (size & 3)))
    for (let at = (size >> 2) + 1; at < padded; at++) words[at] = 0
    words[padded - 1] = 8 * size
    for (let at = 0; at < 5; at++) state[at] = INITIAL[at]!
    for (let start = 0; start < padded; start += 16) compress(start)
    result[2 * i] = state[0]!
    result[2 * i + 1] = state[1]!
  }
  return result
}

let chosen: Digest | undefined = plainSha1
let faster: () => Digest | undefined

/** Hands the core a faster SHA-1. It is set up when first needed, and may turn out not to run here. */
export function preferSha1(setUp: () => Digest | undefined): void {
  if (faster !== setUp) [faster, chosen] = [setUp, undefined]
}

/** The first 8 bytes of each SHA-1, by the fastest means at hand. */
export const sha1: Digest = (parts, selection) => (chosen ??= faster() ?? plainSha1)(parts, selection)

const ONE_ROW = Selection.all(1)
const salted = [new TextColumn(1, true), new TextColumn(1, true)] as const

/** Hashes a single message: two words, good until the next call. */
export function digestOne(digest: Digest, prefix: string, unit: string): Int32Array {
  salted[0].set(prefix)
  salted[1].set(unit)
  return digest(salted, ONE_ROW)
}
