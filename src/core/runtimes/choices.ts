import {DigestReader} from './hashing/digest-reader.js'
import {planout, referenceNamespaces} from './planout.js'
import type {Runtime} from './runtime.js'

export const CHOICES_SEGMENTS = 128

/** A namespace's salt is `GLOBAL.NAMESPACE`. Its experiments' names are in no hash. */
export const choices: Runtime = {
  ...planout,
  name: 'choices',
  system: 'Nordstrom/choices v0.1.0',
  hashing: new DigestReader(16, 2 ** 64),
  spelling: {...planout.spelling, prefix: (salt, param) => `${salt}..${param}@`},
  accepts: {scripts: false, variants: false, weights: 'any'},
  namespaces: {
    ...referenceNamespaces,
    segmentPrefix: (salt) => `${salt}..@`,
    segment: (segments) => ({indexAt: (u) => Math.min(Math.floor(segments * u), segments - 1)}),
    memberSalt: (salt) => salt,
  },
}
