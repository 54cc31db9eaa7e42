import {toJsonValue, writtenText} from '../planout/values.js'
import {planout, referenceNamespaces} from './planout.js'
import type {Runtime} from './runtime.js'

/** Each drawn segment, in drawn order, is overwritten by the pool's last one. */
function take(free: number[], taken: number[]): number[] {
  const pool = [...free]
  const places = new Map(pool.map((segment, place) => [segment, place]))
  for (const segment of taken) {
    const place = places.get(segment)!
    const last = pool.pop()!
    if (last === segment) continue
    pool[place] = last
    places.set(last, place)
  }
  return pool
}

export const planoutJsCompat: Runtime = {
  ...planout,
  name: 'planout-js-compat',
  system: 'npm planout 5.3.0, planout_core_compatible bundle',
  // eslint-disable-next-line @typescript-eslint/no-base-to-string -- production hashes "[object Object]" too
  spelling: {...planout.spelling, unit: (value) => writtenText(value) ?? String(toJsonValue(value)), appends: Boolean},
  honoursExperimentSalt: false,
  namespaces: {
    ...referenceNamespaces,
    memberSalt: (salt, member) => `${salt}-${member}`,
    take,
    release: (free, freed) => [...free, ...freed],
  },
}
