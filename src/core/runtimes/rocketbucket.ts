import {compareCodePoints} from '../base/json-value.js'
import {utf8} from '../base/utf8.js'
import {fnv1a} from '../rules/user-list.js'
import {DigestReader} from './hashing/digest-reader.js'
import type {Digest} from './hashing/text-column.js'
import {planout} from './planout.js'
import type {Drawing, Skew, Weighted} from './runtime.js'

let result = new Int32Array(0)

function hashSalt(salt: string): number {
  const bytes = utf8(salt)
  return fnv1a(bytes, 0, bytes.length)
}

/** The salt and the user are hashed apart, and the hashes multiplied. */
const digest: Digest = ([salt, user], {rows, count}) => {
  if (result.length < 2 * count) result = new Int32Array(2 * count)
  const factor = fnv1a(salt!.bytes, 0, salt!.offsets[1]!)
  const {bytes, offsets, mask} = user!
  for (let i = 0; i < count; i++) {
    const row = rows[i]! & mask
    const x = (Math.imul(fnv1a(bytes, offsets[row]!, offsets[row + 1]!), factor) >>> 0) % 100
    // With `u` at (x + 0.5) / 100, the first running percent that reaches 100u is the first above x.
    result[2 * i] = 2 * x + 1
  }
  return result
}

function arrange<T extends Weighted>(variants: T[]): T[] {
  return variants
    .map((variant) => ({...variant, weight: variant.weight ?? 100 / variants.length}))
    .sort((a, b) => compareCodePoints(a.name, b.name))
}

/** The product keeps the salt hash's factors of two, and so does its remainder by 100, up to 4. */
export function skew(salt: string, variants: Weighted[]): Skew | undefined {
  const hash = hashSalt(salt)
  const step = hash % 4 === 0 ? 4 : hash % 2 === 0 ? 2 : 1
  const percents = new Map<string, number>()
  let start = 0
  for (const {name, weight = 0} of arrange(variants)) {
    percents.set(name, step * (Math.ceil((start + weight) / step) - Math.ceil(start / step)))
    start += weight
  }
  if (arrange(variants).every(({name, weight}) => percents.get(name) === weight)) return undefined
  let suffix = 2
  while (hashSalt(`${salt} ${suffix}`) % 2 === 0) suffix++
  return {
    shares: new Map([...percents].map(([name, percent]) => [name, percent / 100])),
    betterSalt: `${salt} ${suffix}`,
  }
}

export const rocketbucket: Drawing = {
  hashing: new DigestReader(8, 200, digest),
  spelling: {...planout.spelling, prefix: (salt) => salt},
  draws: planout.draws,
  noScripts: true,
  honoursExperimentSalt: false,
  saltsNestedDraws: false,
  arrange,
  describeHash: (salt, user) => `fnv1a(${JSON.stringify(user)}) * fnv1a(${JSON.stringify(salt)})`,
}
