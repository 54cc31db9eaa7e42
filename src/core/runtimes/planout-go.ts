import {shuffle} from '../planout/chance.js'
import {asNumeric, asText, type Value, writtenText} from '../planout/values.js'
import {planout, referenceNamespaces} from './planout.js'
import type {Runtime} from './runtime.js'

const SYSTEM = 'planout-golang'

/** Go knows text and numbers, counts a boolean as a number, and spells anything else as nothing. */
function spellUnit(value: Value): string {
  return asText(value) ?? writtenText(value) ?? String(asNumeric(value) ?? '')
}

export const planoutGo: Runtime = {
  ...planout,
  name: 'planout-go',
  system: `${SYSTEM}, 441c9b0`,
  spelling: {...planout.spelling, unit: spellUnit, appends: () => true, pilesUp: false},
  draws: {
    ...planout.draws,
    sample: (choices, draws, chance) => shuffle(choices, 1, (i) => chance.mod(i + 1)).slice(0, draws),
  },
  honoursExperimentSalt: false,
  saltsNestedDraws: true,
  namespaces: {
    ...referenceNamespaces,
    segmentPrefix: (salt) => `${salt}.${salt}.`,
    allocationPrefix: (salt) => `${salt}.${salt}.`,
    memberSalt: (salt, member) => `${salt}.${salt}-${member}`,
    removalWarning: `${SYSTEM} crashes for users whose segment was freed and not given out again.`,
    returnWarning: `In ${SYSTEM}, a member that is added again regains its old segments.`,
  },
  lengthTakesValues: true,
}
