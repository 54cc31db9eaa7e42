import {shuffle} from '../planout/chance.js'
import {asNumeric, asText, type Value, writtenText} from '../planout/values.js'
import {planout} from './planout.js'
import type {Drawing} from './runtime.js'

/** Go knows text and numbers, counts a boolean as a number, and spells anything else as nothing. */
function spellUnit(value: Value): string {
  return asText(value) ?? writtenText(value) ?? String(asNumeric(value) ?? '')
}

export const planoutGo: Drawing = {
  ...planout,
  spelling: {...planout.spelling, unit: spellUnit, appends: () => true, pilesUp: false},
  draws: {
    ...planout.draws,
    sample: (choices, draws, chance) => shuffle(choices, 1, (i) => chance.mod(i + 1)).slice(0, draws),
  },
  honoursExperimentSalt: false,
  saltsNestedDraws: true,
  namespaces: {segmentPrefix: (salt) => `${salt}.${salt}.`, segment: (segments) => segments},
}
