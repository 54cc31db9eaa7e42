import {DigestReader} from './hashing/digest-reader.js'
import {planout} from './planout.js'
import type {Runtime} from './runtime.js'

export const wagtail: Runtime = {
  name: 'wagtail',
  system: 'wagtail-experiments, 30f3684',
  hashing: new DigestReader(7, 2 ** 28),
  spelling: {...planout.spelling, prefix: (slug) => `${slug}.`},
  draws: planout.draws,
  accepts: {scripts: false, variants: true, weights: 'none'},
  honoursExperimentSalt: false,
  saltsNestedDraws: false,
}
