import {shuffle} from '../planout/chance.js'
import {argument} from '../planout/nodes.js'
import {asText, type Value} from '../planout/values.js'
import {planout, referenceNamespaces} from './planout.js'
import {findDifferences, ignoresExperimentSalt, inCall, lacks, note} from './portability.js'
import type {Runtime} from './runtime.js'

const SYSTEM = 'planout-golang'

/** Go knows text and numbers, counts a boolean as a number, and spells anything else as nothing. */
function spellUnit(value: Value): string {
  if (typeof value === 'bigint') return String(value)
  return typeof value === 'number' || typeof value === 'boolean' ? String(Number(value)) : (asText(value) ?? '')
}

const differences = findDifferences([
  lacks(SYSTEM, 'fastSample', 'exp', 'sqrt'),
  ignoresExperimentSalt(SYSTEM),
  inCall(['length', 'round', 'coalesce'], (node) =>
    note(node, `In ${SYSTEM}, ${node.op === 'coalesce' ? '??' : node.op} fails or returns a list.`),
  ),
  (node) => (node.kind === 'return' ? note(node, `In ${SYSTEM}, "return" reports that the script failed.`) : undefined),
  (node) => {
    if (node.kind !== 'call' || node.op === 'map' || !argument(node, 'unit')) return undefined
    const misread = node.args.find(({name, value}) => ['min', 'max', 'salt'].includes(name) && value.kind !== 'value')
    const message = `${SYSTEM} misreads "${misread?.name}" unless it is a plain literal, which a negative number is not.`
    return misread && note(misread.value, message)
  },
])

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
  },
  portability: differences,
}
