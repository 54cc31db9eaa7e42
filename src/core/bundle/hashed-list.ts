import type {UserList} from '../model/project.js'
import {digestOne, sha1} from '../runtimes/hashing/sha1.js'
import type {Field} from './field.js'

/** Twelve bytes in Base64. */
export const HASH_WIDTH = 16

/** The core's SHA-1 gives only the start of a digest, so a member's 96 bits come from two. */
export function memberHash(salt: string, id: string): string {
  const half = (prefix: string): string => {
    const words = digestOne(sha1, prefix, id)
    const [high, low] = [words[0]!, words[1]!]
    return String.fromCharCode(
      high >>> 24,
      (high >> 16) & 255,
      (high >> 8) & 255,
      high & 255,
      low >>> 24,
      (low >> 16) & 255,
    )
  }
  return btoa(half(`${salt}.1.`) + half(`${salt}.2.`))
}

/** The hashes are searched as they stand in the text, so a long list needs no table built. */
export function readList(field: Field): UserList {
  const [salt, stored] = [field.get('salt').text(), field.get('hashes')]
  const hashes = stored.text()
  const count = hashes.length / HASH_WIDTH
  const hashAt = (index: number): string => hashes.slice(index * HASH_WIDTH, (index + 1) * HASH_WIDTH)
  let sound = Number.isInteger(count) && !/[^A-Za-z\d+/]/.test(hashes)
  for (let i = 1; sound && i < count; i++) sound = hashAt(i - 1) <= hashAt(i)
  stored.must(sound, 'hashes in ascending order')
  return {
    bytes: new Uint8Array(0),
    offsets: new Int32Array(1),
    slots: new Int32Array(1),
    hasHashed(id) {
      const hash = memberHash(salt, id)
      let low = 0
      for (let high = count; low < high;) {
        const middle = (low + high) >> 1
        if (hashAt(middle) < hash) low = middle + 1
        else high = middle
      }
      return hashAt(low) === hash
    },
  }
}
