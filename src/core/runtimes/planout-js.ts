import {flooredRemainder} from '../planout/arithmetic.js'
import {fastSample} from '../planout/chance.js'
import {DigestReader} from './hashing/digest-reader.js'
import {planoutJsCompat} from './planout-js-compat.js'
import type {Drawing} from './runtime.js'

export const planoutJs: Drawing = {
  ...planoutJsCompat,
  hashing: new DigestReader(13, 2 ** 52 - 1),
  draws: {randomInteger: (min, count, chance) => flooredRemainder(chance.mod(count) + min, count), sample: fastSample},
}
