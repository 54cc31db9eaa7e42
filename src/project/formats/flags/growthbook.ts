// A GrowthBook SDK payload, or its map of features saved alone. Keys that the SDK ignores are ignored.
import {LIMITS} from '../../../core/base/limits.js'
import type {Report} from '../../../core/base/problem.js'
import {quote} from '../../../core/base/words.js'
import type {Feature, GrowthbookProgram} from '../../../core/flags/growthbook/program.js'
import type {FlagLibraries} from '../../../core/flags/runtime.js'
import type {Flag} from '../../../core/model/flag.js'
import {entriesOf, field, itemsOf, type Located, toJsonMap} from '../../source/located.js'
import {DESIGN_KEYS} from '../shared/designs.js'
import {readFeature} from './growthbook/feature.js'
import type {Payload} from './growthbook/reading.js'
import {given, refuse, refuseBandit} from './growthbook/shapes.js'

const ENCRYPTED = ['encryptedFeatures', 'encryptedSavedGroups', 'encryptedExperiments', 'encryptedContextualBandits']

function isFeature(node: Located): boolean {
  const rules = field(node, 'rules')
  if (field(node, 'defaultValue')) return true
  return rules?.kind === 'list' && (rules.items.length === 0 || rules.items.some(({kind}) => kind === 'map'))
}

function isEmptyMap(node: Located | undefined): boolean {
  return node?.kind === 'map' && node.entries.size === 0
}

function isPayload(root: Located): boolean {
  if (ENCRYPTED.some((key) => field(root, key)?.kind === 'scalar')) return true
  const features = field(root, 'features')
  if (entriesOf(features).some(({value}) => isFeature(value))) return true
  const isOurs = DESIGN_KEYS.some((key) => field(root, key))
  const hasBuckets = itemsOf(field(root, 'experiments')).some((item) => field(item, 'buckets'))
  return features?.kind === 'map' && entriesOf(features).every(({value}) => isEmptyMap(value)) && !isOurs && !hasBuckets
}

export function isGrowthbook(root: Located): boolean {
  if (isPayload(root)) return true
  const entries = entriesOf(root)
  const designs: readonly string[] = DESIGN_KEYS
  return (
    entries.every(({value}) => value.kind === 'map') &&
    entries.some(({key, value}) => isFeature(value) && !designs.includes(key))
  )
}

function checkSiblings(root: Located, report: Report): void {
  for (const key of ENCRYPTED) {
    const node = given(root, key)
    const hint = 'Save the payload from an SDK connection that has encryption turned off.'
    if (node)
      refuse(node, `This payload is encrypted (${quote(key)}), and encrypted payloads are not read.`, report, hint)
  }
  const bandits = field(root, 'contextualBandits')
  if (bandits && entriesOf(bandits).length + itemsOf(bandits).length > 0) refuseBandit(bandits, report)
  const experiments = itemsOf(field(root, 'experiments'))
  if (experiments.length > 0) {
    report({
      code: 'not-portable',
      at: experiments[0]!.at,
      message: 'Visual and redirect experiments are not reproduced, so everything under "experiments" is left out.',
      hint: 'The experiments in the rules of "features" are checked.',
    })
  }
}

/** The feature, and then each that it depends on, once. */
function lineage(feature: Feature, features: Map<string, Feature>): string[] {
  const keys = new Set([feature.key])
  for (const key of keys) {
    const parents = features.get(key)!.rules.flatMap((rule) => rule.prerequisites)
    for (const parent of parents) if (features.has(parent.key)) keys.add(parent.key)
  }
  return [...keys]
}

/** A flag reads what its prerequisites read, and changes when they change. */
function withPrerequisites(flag: Flag<GrowthbookProgram>, flags: Map<string, Flag>, report: Report): Flag {
  const {feature, features} = flag.program
  const family = lineage(feature, features).map((key) => flags.get(key)!)
  if (family.length > LIMITS.nesting) {
    refuse(flag, `This feature and its prerequisites number over ${LIMITS.nesting}, which is the limit.`, report)
    return flag
  }
  const reads: Flag['reads'] = new Map()
  for (const [path, values] of family.flatMap((member) => [...member.reads]))
    reads.set(path, [...new Set([...(reads.get(path) ?? []), ...values])])
  const steps = flag.steps.map((step, i) => {
    const parents = (feature.rules[i]?.prerequisites ?? []).flatMap(({key}) => features.get(key) ?? [])
    const keys = new Set(parents.flatMap((parent) => lineage(parent, features)))
    if (keys.has(flag.name)) {
      const message = `The prerequisites of this rule lead back to ${quote(flag.name)}. GrowthBook gives null to every user who goes round that cycle.`
      report({code: 'schema', at: step.at, message, subject: flag.name, tolerated: true})
    }
    const resolved = Object.fromEntries([...keys].map((key) => [key, flags.get(key)!.steps.map(({form}) => form)]))
    return keys.size === 0 ? step : {...step, form: {...(step.form as object), features: resolved}}
  })
  return {...flag, steps, reads, caveats: [...new Set(family.flatMap((member) => member.caveats))]}
}

export function readGrowthbook(root: Located, report: Report, libraries: FlagLibraries): Flag[] {
  const whole = isPayload(root) ? root : undefined
  if (whole) checkSiblings(whole, report)
  const entries = entriesOf(whole ? field(whole, 'features') : root)
  const groupsNode = field(whole, 'savedGroups')
  const payload: Payload = {
    libraries,
    groupsNode,
    savedGroups: toJsonMap(groupsNode),
    keys: new Set(entries.map(({key}) => key)),
    features: new Map(),
  }
  const flags = new Map(entries.map((entry) => [entry.key, readFeature(entry, payload, report)]))
  for (const [key, flag] of flags) payload.features.set(key, flag.program.feature)
  return [...flags.values()].map((flag) => withPrerequisites(flag, flags, report))
}
