import {toJsonValue, writtenText} from '../planout/values.js'
import {planout} from './planout.js'
import type {Drawing} from './runtime.js'

export const planoutJsCompat: Drawing = {
  ...planout,
  // eslint-disable-next-line @typescript-eslint/no-base-to-string -- production hashes "[object Object]" too
  spelling: {...planout.spelling, unit: (value) => writtenText(value) ?? String(toJsonValue(value)), appends: Boolean},
  honoursExperimentSalt: false,
}
