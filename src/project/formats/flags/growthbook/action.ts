// What a rule does for those who pass its tests: force a value, or split them.
import {type JsonMap, sameJson} from '../../../../core/base/json-value.js'
import type {Report} from '../../../../core/base/problem.js'
import {plural} from '../../../../core/base/words.js'
import type {Action, Arm, Lottery, Range, Served} from '../../../../core/flags/growthbook/program.js'
import {UNDECIDED} from '../../../../core/flags/runtime.js'
import {field, itemsOf, type Located, scalarOf, textOf, toJson} from '../../../source/located.js'
import {addDraw, type Hashing, lotteryForm, readCoverage, readDivision, readVersion} from './draws.js'
import type {FeatureReading} from './reading.js'
import {given, listUnder, rangeFrom, textUnder} from './shapes.js'

export interface ReadAction {
  action: Action
  form: JsonMap
}

/** The group of those whom a filter or a namespace lets in. */
export const INCLUDED = 'included'

const STICKY =
  'Sticky bucketing is outside the file. If your app uses it, users keep their first arm, and "switched" is an upper bound.'
const FALLBACK =
  '"fallbackAttribute" works only with sticky bucketing, so users without the hashed attribute are left out here.'

export function skipping(why: string): ReadAction {
  return {action: {kind: 'skip', why}, form: {skipped: true}}
}

/** A JSON feature may hold a list in one place and a map in another. */
function typeName(node: Located | undefined): string | undefined {
  if (node?.kind !== 'scalar') return node && 'a list or map'
  return node.value === null ? undefined : typeof node.value === 'string' ? 'text' : `a ${typeof node.value}`
}

/** Lists a value among the flag's variants. Outside an experiment, its name is its JSON. */
export function serve(node: Located | undefined, reading: FeatureReading, armName?: string): Served {
  const {variants, defaultValue, report} = reading
  const value = node ? toJson(node) : null
  if (!node || value === null) return {value, variant: UNDECIDED}
  const [type, wanted] = [typeName(node), typeName(defaultValue)]
  if (wanted && type !== wanted) {
    const message = `This value is ${type}, but "defaultValue" is ${wanted}. GrowthBook serves it as it is.`
    report({code: 'type-mismatch', at: node.at, message, tolerated: true})
  }
  const name = armName ?? JSON.stringify(value)
  const known = variants.findIndex((variant) => variant.name === name && sameJson(variant.value, value))
  return {value, variant: known < 0 ? variants.push({name, value}) - 1 : known}
}

/** `seedKeys` are the keys that may give the seed, before the feature's own key does. */
function readHashing(rule: Located, seedKeys: string[], {key, report, caveats}: FeatureReading): Hashing | undefined {
  const version = readVersion(rule, 1, report)
  const seedKey = seedKeys.find((each) => given(rule, each))
  if (given(rule, 'fallbackAttribute') && !given(rule, 'disableStickyBucketing')) caveats.add(FALLBACK)
  return (
    version && {
      version,
      attribute: textUnder(rule, 'hashAttribute', report) ?? 'id',
      seed: (seedKey && textUnder(rule, seedKey, report)) ?? key,
      seedIsText: !seedKey || typeof scalarOf(field(rule, seedKey))?.value === 'string',
    }
  )
}

export function readForce(rule: Located, name: string, reading: FeatureReading): ReadAction {
  const served = serve(field(rule, 'force'), reading)
  const written = given(rule, 'range')
  const coverage = written ? undefined : readCoverage(rule, reading.report)
  const range: Range | undefined = written
    ? rangeFrom(written, reading.report)
    : coverage === undefined
      ? undefined
      : [0, coverage]
  if (!range) return {action: {kind: 'force', served, rollout: undefined}, form: {force: served.value}}
  const hashing = readHashing(rule, ['seed'], reading)
  if (!hashing) return skipping('its hash version is unknown')
  const rollout = addDraw({name, at: rule.at}, hashing, {ranges: [range]}, [JSON.stringify(served.value)], reading)
  return {action: {kind: 'force', served, rollout}, form: {force: served.value, rollout: lotteryForm(rollout)}}
}

function readNamespace(rule: Located, name: string, attribute: string, reading: FeatureReading): Lottery | undefined {
  const node = given(rule, 'namespace')
  if (!node || given(rule, 'filters')) return undefined
  const [id, ...edges] = itemsOf(node)
  const hashing: Hashing = {attribute, seed: `__${String(scalarOf(id)?.value ?? null)}`, seedIsText: true, version: 1}
  const ranges = [rangeFrom(node, reading.report, edges)]
  return addDraw({name: `${name} namespace`, at: node.at, layer: true}, hashing, {ranges}, [INCLUDED], reading)
}

export function lacksMeta(rule: Located, arm: number): boolean {
  const meta = given(rule, 'meta')
  const entry = itemsOf(meta)[arm]
  return meta !== undefined && (!entry || toJson(entry) === null)
}

function checkMeta(rule: Located, arms: Arm[], report: Report): void {
  const missing = arms.filter((arm) => arm === 'throws').length
  if (missing === 0) return
  const message = `"meta" leaves out ${missing} of the ${plural(arms.length, 'variation')}, and the SDK throws for every user who gets one.`
  report({code: 'schema', at: field(rule, 'meta')!.at, message, hint: 'Give each variation an entry.', tolerated: true})
}

export function readSplit(rule: Located, name: string, reading: FeatureReading): ReadAction {
  const {report} = reading
  const variations = listUnder(rule, 'variations', report) ?? []
  if (variations.length < 2) {
    const message = 'An experiment needs two or more variations, so GrowthBook skips this rule.'
    report({code: 'bad-weights', at: field(rule, 'variations')!.at, message, tolerated: true})
    return skipping('it has fewer than two variations')
  }
  const division = readDivision(rule, variations.length, report)
  const hashing = readHashing(rule, ['seed', 'key'], reading)
  if (!hashing) return skipping('its hash version is unknown')
  if (!given(rule, 'disableStickyBucketing')) reading.caveats.add(STICKY)
  const meta = listUnder(rule, 'meta', report) ?? []
  const names = variations.map((_, i) =>
    given(meta[i], 'passthrough') ? null : ((meta[i] && textUnder(meta[i], 'key', report)) ?? String(i)),
  )
  const arms = names.map((armName, i): Arm => {
    if (lacksMeta(rule, i)) return 'throws'
    return armName === null ? 'passthrough' : serve(variations[i], reading, armName)
  })
  checkMeta(rule, arms, report)
  const namespace = readNamespace(rule, name, hashing.attribute, reading)
  const lottery = addDraw({name, at: rule.at}, hashing, division, names, reading)
  const form = {
    arms: arms.map((arm, i) => (typeof arm === 'string' ? arm : {name: names[i]!, value: arm.value})),
    split: lotteryForm(lottery),
    ...(namespace && {namespace: lotteryForm(namespace)}),
  }
  return {action: {kind: 'split', key: textOf(field(rule, 'key')), arms, namespace, lottery}, form}
}
