// SHA-1 of many messages at once, four to a SIMD register. This file is AssemblyScript, which
// scripts/build-kernel.js compiles to WebAssembly. The caller, simd.ts, lays out the memory.

/** Messages are put together this many at a time, so that their stores land before they are loaded. */
const BATCH = 16

/** The block being hashed: 16 words in each of four lanes. */
const BLOCK = memory.data(16 * 16, 16)
/** The five words of state in each lane. */
const STATE = memory.data(5 * 16, 16)
/** The constant for each twenty rounds, in each lane. */
const ROUND_CONSTANTS = memory.data(4 * 16, 16)
/** How many 64-byte blocks each message of the batch has. */
const BLOCK_COUNTS = memory.data(BATCH * 4, 16)

v128.store(ROUND_CONSTANTS, i32x4.splat(0x5a827999))
v128.store(ROUND_CONSTANTS, i32x4.splat(0x6ed9eba1), 16)
v128.store(ROUND_CONSTANTS, i32x4.splat(0x8f1bbcdc), 32)
v128.store(ROUND_CONSTANTS, i32x4.splat(0xca62c1d6), 48)

/** Where the caller's part of the memory starts. */
export function freeMemory(): usize {
  return __heap_base
}

/** Joins a row's parts and pads them as SHA-1 requires. Returns the number of blocks. */
@inline
function assemble(message: usize, parts: usize, partsEnd: usize, row: i32): i32 {
  let end = message
  for (let part = parts; part < partsEnd; part += 12) {
    // A part is {bytes, offsets, mask}. The mask is 0 for a constant, which has only row 0.
    const offsets = load<usize>(part, 4) + ((row & load<i32>(part, 8)) << 2)
    const start = load<i32>(offsets)
    const length = load<i32>(offsets, 4) - start
    const from = load<usize>(part) + start
    // Copying too much is harmless: the next part or the padding overwrites it.
    let copied = 0
    do {
      v128.store(end + copied, v128.load(from + copied))
      copied += 16
    } while (copied < length)
    end += length
  }
  const size = <i32>(end - message)
  const blocks = (size + 72) >> 6
  const zero = i32x4.splat(0)
  v128.store(end, zero)
  v128.store(end, zero, 16)
  v128.store(end, zero, 32)
  v128.store(end, zero, 48)
  store<i32>(end, 0, 64)
  store<u8>(end, 0x80)
  store<i32>(message + (blocks << 6) - 4, bswap<i32>(size << 3))
  return blocks
}

/** Turns 16 bytes of each of four messages into four big-endian words of the block. */
@inline
function transpose(from: usize, stride: usize, to: usize): void {
  const m0 = v128.load(from)
  const m1 = v128.load(from + stride)
  const m2 = v128.load(from + 2 * stride)
  const m3 = v128.load(from + 3 * stride)
  const low01 = i32x4.shuffle(m0, m1, 0, 4, 1, 5)
  const low23 = i32x4.shuffle(m2, m3, 0, 4, 1, 5)
  const high01 = i32x4.shuffle(m0, m1, 2, 6, 3, 7)
  const high23 = i32x4.shuffle(m2, m3, 2, 6, 3, 7)
  const bigEndian = i8x16(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12)
  v128.store(to, i8x16.swizzle(i64x2.shuffle(low01, low23, 0, 2), bigEndian))
  v128.store(to, i8x16.swizzle(i64x2.shuffle(low01, low23, 1, 3), bigEndian), 16)
  v128.store(to, i8x16.swizzle(i64x2.shuffle(high01, high23, 0, 2), bigEndian), 32)
  v128.store(to, i8x16.swizzle(i64x2.shuffle(high01, high23, 1, 3), bigEndian), 48)
}

@inline
function rotate(x: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(x, bits), i32x4.shr_u(x, 32 - bits))
}

/** Mixes the block into the state (FIPS 180-4, section 6.1.2). */
function compress(): void {
  let a = v128.load(STATE)
  let b = v128.load(STATE, 16)
  let c = v128.load(STATE, 32)
  let d = v128.load(STATE, 48)
  let e = v128.load(STATE, 64)
  let k = i32x4.splat(0)
  // `w3` is the schedule's word from 3 rounds ago. Kept in memory, the words would all be computed first, and spilled.
  let w1 = k, w2 = k, w3 = k, w4 = k, w5 = k, w6 = k, w7 = k, w8 = k
  let w9 = k, w10 = k, w11 = k, w12 = k, w13 = k, w14 = k, w15 = k, w16 = k
  // The build unrolls this loop, which makes `t` a constant, and the branches and the moves disappear.
  for (let t = 0; t < 80; t++) {
    const w = t < 16 ? v128.load(BLOCK + t * 16) : rotate(v128.xor(v128.xor(w16, w14), v128.xor(w8, w3)), 1)
    w16 = w15; w15 = w14; w14 = w13; w13 = w12; w12 = w11; w11 = w10; w10 = w9; w9 = w8
    w8 = w7; w7 = w6; w6 = w5; w5 = w4; w4 = w3; w3 = w2; w2 = w1; w1 = w
    if (t % 20 == 0) k = v128.load(ROUND_CONSTANTS + (t / 20) * 16)
    let mixed: v128
    if (t < 20) mixed = v128.xor(d, v128.and(b, v128.xor(c, d)))
    else if (t >= 40 && t < 60) mixed = v128.or(v128.and(b, c), v128.and(d, v128.or(b, c)))
    else mixed = v128.xor(b, v128.xor(c, d))
    const early = i32x4.add(i32x4.add(e, w), k)
    const next = i32x4.add(i32x4.add(early, mixed), rotate(a, 5))
    e = d
    d = c
    c = rotate(b, 30)
    b = a
    a = next
  }
  v128.store(STATE, i32x4.add(v128.load(STATE), a))
  v128.store(STATE, i32x4.add(v128.load(STATE, 16), b), 16)
  v128.store(STATE, i32x4.add(v128.load(STATE, 32), c), 32)
  v128.store(STATE, i32x4.add(v128.load(STATE, 48), d), 48)
  v128.store(STATE, i32x4.add(v128.load(STATE, 64), e), 64)
}

/** Hashes four messages, and writes the first two words of each digest. Only the 16-byte `chunks` that are set need loading. */
@inline
function hashLanes(messages: usize, stride: usize, blocks: v128, chunks: i32, out: usize): void {
  v128.store(STATE, i32x4.splat(0x67452301))
  v128.store(STATE, i32x4.splat(0xefcdab89), 16)
  v128.store(STATE, i32x4.splat(0x98badcfe), 32)
  v128.store(STATE, i32x4.splat(0x10325476), 48)
  v128.store(STATE, i32x4.splat(0xc3d2e1f0), 64)
  let high = i32x4.splat(0)
  let low = high
  for (let block = 0; ; block++) {
    // A lane whose message has ended keeps its result, and hashes leftovers.
    const running = i32x4.gt_s(blocks, i32x4.splat(block))
    if (!v128.any_true(running)) break
    for (let i = 0; i < 4; i++) {
      if (chunks & (1 << i)) transpose(messages + (block << 6) + (i << 4), stride, BLOCK + (i << 6))
    }
    compress()
    high = v128.bitselect(v128.load(STATE), high, running)
    low = v128.bitselect(v128.load(STATE, 16), low, running)
  }
  v128.store(out, i32x4.shuffle(high, low, 0, 4, 1, 5))
  v128.store(out, i32x4.shuffle(high, low, 2, 6, 3, 7), 16)
}

/**
 * Where each part has one length in every row, the batch before has left the constants and the padding
 * in place, and only the other parts are overwritten. Returns a bit for each 16 bytes that they touch.
 */
@inline
function refill(messages: usize, stride: usize, parts: usize, partsEnd: usize, rows: usize, size: i32): i32 {
  let chunks = 0
  let offset = 0
  const places = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15)
  for (let part = parts; part < partsEnd; part += 12) {
    const bytes = load<usize>(part)
    const length = load<i32>(load<usize>(part, 4), 4)
    for (let copied = 0; copied < (length & load<i32>(part, 8)); copied += 16) {
      const fresh = i8x16.lt_u(places, i8x16.splat(<i8>min(length - copied, 16)))
      for (let i = 0; i < size; i++) {
        const to = messages + i * stride + offset + copied
        const from = bytes + load<i32>(rows + (i << 2)) * length + copied
        v128.store(to, v128.bitselect(v128.load(from), v128.load(to), fresh))
      }
    }
    if (length & load<i32>(part, 8)) chunks |= (2 << ((offset + length - 1) >> 4)) - (1 << (offset >> 4))
    offset += length
  }
  return chunks
}

/**
 * Writes 8 bytes to `out` for each of `count` rows. `scratch` holds BATCH messages, `stride` apart.
 * `even` says that each part has one length in every row.
 */
export function hashRows(parts: usize, partsEnd: usize, rows: usize, count: i32, even: bool, scratch: usize, stride: usize, out: usize): void {
  for (let first = 0; first < count; first += BATCH) {
    const size = min(BATCH, count - first)
    const batch = rows + (first << 2)
    let chunks = 0b1111
    if (even && first > 0) {
      const touched = refill(scratch, stride, parts, partsEnd, batch, size)
      // With one block to a message, BLOCK too still holds what has not changed.
      if (load<i32>(BLOCK_COUNTS) == 1) chunks = touched
    } else {
      for (let i = 0; i < size; i++) {
        store<i32>(BLOCK_COUNTS + (i << 2), assemble(scratch + i * stride, parts, partsEnd, load<i32>(batch + (i << 2))))
      }
    }
    for (let i = size; i & 3; i++) store<i32>(BLOCK_COUNTS + (i << 2), 0)
    for (let i = 0; i < size; i += 4) {
      hashLanes(scratch + i * stride, stride, v128.load(BLOCK_COUNTS + (i << 2)), chunks, out + ((first + i) << 3))
    }
  }
}
