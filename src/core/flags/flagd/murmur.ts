import {writeUtf8} from '../../base/utf8.js'

let bytes = new Uint8Array(256)

const rotate = (word: number, by: number): number => (word << by) | (word >>> (32 - by))
const scramble = (word: number): number => Math.imul(rotate(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593)

/** MurmurHash3 x86 32-bit with seed 0, signed, of the UTF-8 of two texts in a row. Joining them would allocate. */
export function murmur(head: string, tail: string): number {
  const room = 3 * (head.length + tail.length)
  if (bytes.length < room) bytes = new Uint8Array(room)
  const length = writeUtf8(tail, bytes, writeUtf8(head, bytes, 0))
  let hash = 0
  let i = 0
  for (; i + 4 <= length; i += 4) {
    hash ^= scramble(bytes[i]! | (bytes[i + 1]! << 8) | (bytes[i + 2]! << 16) | (bytes[i + 3]! << 24))
    hash = (Math.imul(rotate(hash, 13), 5) + 0xe6546b64) | 0
  }
  let rest = 0
  for (let shift = 0; i < length; i++, shift += 8) rest |= bytes[i]! << shift
  hash ^= scramble(rest) ^ length
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b)
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35)
  return hash ^ (hash >>> 16)
}
