import {portableSha1} from '../../../project/sha1/node.js'
import {simdSha1} from '../../../project/sha1/simd.js'
import {type Digest, Selection, TextColumn} from './text-column.js'

let chosen: Digest | undefined

/** The first 8 bytes of each SHA-1, by the fastest means that this machine has. */
export const sha1: Digest = (parts, selection) => (chosen ??= simdSha1() ?? portableSha1)(parts, selection)

const ONE_ROW = Selection.all(1)
const salted = [new TextColumn(1, true), new TextColumn(1, true)] as const

/** Hashes a single message: two words, good until the next call. */
export function digestOne(digest: Digest, prefix: string, unit: string): Int32Array {
  salted[0].fill([prefix])
  salted[1].fill([unit])
  return digest(salted, ONE_ROW)
}
