import {DigestReader} from './hashing/digest-reader.js'
import {planout} from './planout.js'
import type {Drawing} from './runtime.js'

export const CHOICES_SEGMENTS = 128

/** A namespace's salt is `GLOBAL.NAMESPACE`. Its experiments' names are in no hash. */
export const choices: Drawing = {
  ...planout,
  hashing: new DigestReader(16, 2 ** 64),
  spelling: {...planout.spelling, prefix: (salt, param) => `${salt}..${param}@`},
  noScripts: true,
  namespaces: {
    segmentPrefix: (salt) => `${salt}..@`,
    segment: (segments) => ({indexAt: (u) => Math.min(Math.floor(segments * u), segments - 1)}),
  },
}
