import {fullSample} from '../planout/chance.js'
import {pythonText} from '../planout/python-text.js'
import {DigestReader} from './hashing/digest-reader.js'
import type {NamespaceStyle, Runtime} from './runtime.js'

const ascendingPool: Pick<NamespaceStyle, 'take' | 'release'> = {
  take(free, taken) {
    const gone = new Set(taken)
    return free.filter((segment) => !gone.has(segment))
  },
  release: (free, freed) => [...free, ...freed].sort((a, b) => a - b),
}

export const referenceNamespaces: NamespaceStyle = {
  ...ascendingPool,
  segmentPrefix: (salt) => `${salt}.segment.`,
  segment: (segments) => segments,
  memberSalt: (salt, member) => `${salt}.${member}`,
  allocationPrefix: (salt) => `${salt}.sampled_segments.`,
}

export const planout: Runtime = {
  name: 'planout',
  system: 'PlanOut for Python, eee7647',
  hashing: new DigestReader(15, 2 ** 60),
  spelling: {
    prefix: (salt, param) => `${salt}.${param}.`,
    unit: pythonText,
    appends: (value) => value !== null,
    pilesUp: true,
  },
  draws: {randomInteger: (min, count, chance) => min + chance.mod(count), sample: fullSample},
  accepts: {scripts: true, variants: true, weights: 'any'},
  honoursExperimentSalt: true,
  saltsNestedDraws: false,
  // The reference keeps free segments in a Python set, whose order varies from Python 3.7 on.
  namespaces: {...referenceNamespaces, unstableAfterRelease: true},
}
