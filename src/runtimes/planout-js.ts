import {flooredRemainder} from '../planout/arithmetic.js'
import {fastSample} from '../planout/chance.js'
import {argument} from '../planout/nodes.js'
import {Hashing} from './hashing.js'
import {JAVASCRIPT_DIFFERENCES, planoutJsCompat} from './planout-js-compat.js'
import {findDifferences, inCall, note} from './portability.js'
import type {Runtime} from './runtime.js'

const ignoredMinimum = inCall(['randomInteger'], (node) => {
  const min = argument(node, 'min')
  if (!min || (min.kind === 'value' && min.value === 0)) return undefined
  const message = 'The default bundle of npm planout ignores "min" as a floor: users get 0 up to max - min.'
  return note(node, message, 'Draw from 0, and add the minimum in another statement.')
})

export const planoutJs: Runtime = {
  ...planoutJsCompat,
  name: 'planout-js',
  system: 'npm planout 5.3.0, default bundle',
  hashing: new Hashing(13, 2 ** 52 - 1),
  draws: {randomInteger: (min, count, chance) => flooredRemainder(chance.mod(count) + min, count), sample: fastSample},
  portability: findDifferences([...JAVASCRIPT_DIFFERENCES, ignoredMinimum]),
}
