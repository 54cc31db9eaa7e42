import type {Digest} from '../../core/runtimes/hashing/text-column.js'
import {hexDigest} from '../digest.js'

let message = Buffer.alloc(0)
let result = new Int32Array(0)

/** SHA-1 from Node's own library, one message at a time, for machines without WebAssembly SIMD. */
export const portableSha1: Digest = (parts, {rows, count}) => {
  const longest = parts.reduce((sum, part) => sum + part.longest, 0)
  if (message.length < longest) message = Buffer.alloc(longest)
  if (result.length < 2 * count) result = new Int32Array(2 * count)
  for (let i = 0; i < count; i++) {
    let size = 0
    for (const {bytes, offsets, mask} of parts) {
      const row = rows[i]! & mask
      for (let at = offsets[row]!; at < offsets[row + 1]!; at++) message[size++] = bytes[at]!
    }
    const hex = hexDigest('sha1', message.subarray(0, size))
    result[2 * i] = parseInt(hex.slice(0, 8), 16)
    result[2 * i + 1] = parseInt(hex.slice(8, 16), 16)
  }
  return result
}
