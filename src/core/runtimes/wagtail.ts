import {DigestReader} from './hashing/digest-reader.js'
import {planout} from './planout.js'
import type {Drawing} from './runtime.js'

export const wagtail: Drawing = {
  hashing: new DigestReader(7, 2 ** 28),
  spelling: {...planout.spelling, prefix: (slug) => `${slug}.`},
  draws: planout.draws,
  noScripts: true,
  honoursExperimentSalt: false,
  saltsNestedDraws: false,
}
