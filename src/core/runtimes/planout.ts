import {fullSample} from '../planout/chance.js'
import {pythonText} from '../planout/python-text.js'
import {DigestReader} from './hashing/digest-reader.js'
import type {Drawing} from './runtime.js'

export const planout: Drawing = {
  hashing: new DigestReader(15, 2 ** 60),
  spelling: {
    prefix: (salt, param) => `${salt}.${param}.`,
    unit: pythonText,
    appends: (value) => value !== null,
    pilesUp: true,
  },
  draws: {randomInteger: (min, count, chance) => min + chance.mod(count), sample: fullSample},
  honoursExperimentSalt: true,
  saltsNestedDraws: false,
  namespaces: {segmentPrefix: (salt) => `${salt}.segment.`, segment: (segments) => segments},
}
