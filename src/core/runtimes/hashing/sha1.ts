import {type Digest, Selection, TextColumn} from './text-column.js'

const schedule = new Int32Array(80)
const state = new Int32Array(5)
let message = new DataView(new ArrayBuffer(0))
let result = new Int32Array(0)

const rotate = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits))

/** Mixes the 64 bytes at `start` of the message into the state (FIPS 180-4, 6.1.2). */
function compress(start: number): void {
  const w = schedule
  for (let t = 0; t < 16; t++) w[t] = message.getInt32(start + 4 * t)
  for (let t = 16; t < 80; t++) w[t] = rotate(w[t - 3]! ^ w[t - 8]! ^ w[t - 14]! ^ w[t - 16]!, 1)
  let a = state[0]!
  let b = state[1]!
  let c = state[2]!
  let d = state[3]!
  let e = state[4]!
  for (let t = 0; t < 80; t++) {
    let mixed: number
    if (t < 20) mixed = ((b & c) | (~b & d)) + 0x5a827999
    else if (t < 40) mixed = (b ^ c ^ d) + 0x6ed9eba1
    else if (t < 60) mixed = ((b & c) | (b & d) | (c & d)) + (0x8f1bbcdc | 0)
    else mixed = (b ^ c ^ d) + (0xca62c1d6 | 0)
    const next = (rotate(a, 5) + (mixed | 0) + e + w[t]!) | 0
    e = d
    d = c
    c = rotate(b, 30)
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
  if (message.byteLength < room) message = new DataView(new ArrayBuffer(room))
  if (result.length < 2 * count) result = new Int32Array(2 * count)
  for (let i = 0; i < count; i++) {
    let size = 0
    for (const {bytes, offsets, mask} of parts) {
      const row = rows[i]! & mask
      for (let at = offsets[row]!; at < offsets[row + 1]!; at++) message.setUint8(size++, bytes[at]!)
    }
    const padded = (size + 72) & ~63
    message.setUint8(size, 0x80)
    for (let at = size + 1; at < padded - 4; at++) message.setUint8(at, 0)
    message.setUint32(padded - 4, 8 * size)
    state.set(INITIAL)
    for (let start = 0; start < padded; start += 64) compress(start)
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
  salted[0].fill([prefix])
  salted[1].fill([unit])
  return digest(salted, ONE_ROW)
}
