import {flooredRemainder} from '../planout/arithmetic.js'
import {fastSample} from '../planout/chance.js'
import {DigestReader} from './hashing/digest-reader.js'
import {planoutJsCompat} from './planout-js-compat.js'
import type {Runtime} from './runtime.js'

export const planoutJs: Runtime = {
  ...planoutJsCompat,
  name: 'planout-js',
  system: 'npm planout 5.3.0, default bundle',
  hashing: new DigestReader(13, 2 ** 52 - 1),
  draws: {randomInteger: (min, count, chance) => flooredRemainder(chance.mod(count) + min, count), sample: fastSample},
}
