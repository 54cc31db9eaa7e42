import {GrowthBookClient} from '@growthbook/growthbook'
import fc from 'fast-check'
import {expect, it, vi} from 'vitest'
import type {JsonMap} from '../../../src/core/base/json-value.js'
import {stopsEvaluation} from '../../../src/core/base/problem.js'
import {decideAll, readPayload} from '../../support/growthbook.js'

const RUNS = Number(process.env.GROWTHBOOK_RUNS ?? 150)
const one = fc.constantFrom
const few = <T>(item: fc.Arbitrary<T>, maxLength = 3): fc.Arbitrary<T[]> => fc.array(item, {maxLength})
const keyed = (key: fc.Arbitrary<string>, value: fc.Arbitrary<unknown>): fc.Arbitrary<object> =>
  fc.tuple(key, value).map((entry) => Object.fromEntries([entry]))
const partly = (model: Record<string, fc.Arbitrary<unknown>>, ...requiredKeys: string[]): fc.Arbitrary<object> =>
  fc.record(model, {requiredKeys})
const rarely = (value: fc.Arbitrary<unknown>): fc.Arbitrary<unknown> =>
  fc.oneof({weight: 3, arbitrary: one(undefined)}, value)

const scalar = one<unknown[]>(null, true, false, 0, 1, 2, 18, '', '5', 'pro', 'PRO', '4.9', '4.9.0', 'v4.10.0-rc.1+b')
const value = fc.oneof(scalar, scalar, few(scalar), keyed(one('a', 'b'), scalar), few(keyed(one('a'), scalar)))
const path = one('a', 'b', 'a', 'b', 'a.a', 'b.0', 'a.length', 'value', 'constructor')
const group = one('bare', 'list', 'rule', 'remote', 'novel', 'absent')
const ORDERS = ['eq', 'ne', 'lt', 'lte', 'gt', 'gte'].flatMap((name) => [`$${name}`, `$v${name}`])

const {condition} = fc.letrec<{condition: unknown; test: unknown}>((tie) => ({
  test: fc.oneof(
    {maxDepth: 3},
    value,
    keyed(one(...ORDERS, '$exists', '$novel', '$or'), scalar),
    keyed(one('$in', '$ini', '$nin', '$nini'), fc.oneof(few(scalar, 6), value)),
    keyed(one('$regex', '$regexi'), one<unknown[]>('^p', 'O$', '\\d\\.\\d+', '(', '', 5)),
    keyed(one('$type'), one('null', 'array', 'object', 'string', 'number')),
    keyed(one('$inGroup', '$notInGroup'), group),
    keyed(one('$not', '$size', '$elemMatch'), tie('test')),
    keyed(one('$all', '$alli'), few(tie('test'), 2)),
    keyed(one('$elemMatch'), tie('condition')),
    fc.record({$gte: scalar, $ne: scalar}),
  ),
  condition: fc.oneof(
    {maxDepth: 3},
    keyed(path, tie('test')),
    fc.record({a: tie('test'), b: tie('test')}),
    keyed(one('$or', '$nor', '$and'), few(tie('condition'))),
    keyed(one('$not'), tie('condition')),
    keyed(one('$savedGroup'), partly({id: group, attributeKey: path}, 'id')),
    keyed(one('$or', '$not', '$and'), value),
  ),
}))

const range = one([0, 0.5], [0.25, 0.9], [0.5, 1], [0, 1], [0.7, 0.2])
const hashVersion = one<unknown[]>(1, 2, 1, 2, 2, 3, 0)
const seed = one<unknown[]>('s', 'sé', '', 7)
const attribute = one('id', 'id', 'a')
const key = one('x', 'y', 'z', 'absent')
const shared = {
  condition: rarely(condition),
  parentConditions: rarely(few(partly({id: key, condition: keyed(one('value'), value), gate: fc.boolean()}, 'id'), 2)),
  filters: rarely(few(partly({seed, attribute, hashVersion, ranges: few(range)}, 'ranges'), 2)),
  coverage: one<unknown[]>(0, 0.3, 0.8, 1, 20, -1, null, '0.5'),
  hashAttribute: attribute,
  hashVersion,
  seed,
  key: one('k', ''),
}
const split = {
  ...shared,
  variations: fc.array(value, {minLength: 1, maxLength: 3}),
  weights: one([0.5, 0.5], [0.1, 0.9], [90, 10], [0.33, 0.33, 0.33], [0.34, 0.33, 0.335], [1.2, -0.2], []),
  ranges: rarely(few(range)),
  namespace: rarely(range.map((edges) => ['space', ...edges])),
  meta: rarely(few(partly({key: one('a', 'b', ''), passthrough: fc.boolean()}), 4)),
}
const rule = fc.oneof(partly({...shared, force: value, range: rarely(range)}, 'force'), partly(split, 'variations'))
const feature = partly({defaultValue: value, rules: few(rule, 4)}, 'rules')
const savedGroups = fc.record({
  bare: few(scalar, 6),
  list: fc.record({type: one('list'), attributeKey: path, values: few(scalar, 6)}),
  rule: fc.record({type: one('condition'), condition}),
  remote: one({type: 'remote', attributeKey: 'a'}),
  novel: one({type: 'novel'}),
})
const id = fc.oneof(fc.nat().map(String), fc.nat(), fc.string({unit: 'grapheme', maxLength: 4}), scalar)
const user = partly({id, a: value, b: value, __gb_remoteGroupIds: few(group)}, 'id')
const users = JSON.parse(JSON.stringify(fc.sample(user, {seed: 1, numRuns: 60}))) as JsonMap[]

function sdkAnswer(client: GrowthBookClient, name: string, attributes: JsonMap): unknown {
  try {
    const {value, source, experimentResult} = client.evalFeature(name, {attributes}) as ReturnType<
      typeof client.evalFeature<JsonMap>
    >
    if (source === 'cyclicPrerequisite') return 'error'
    return value === null ? undefined : {name: experimentResult?.key ?? JSON.stringify(value), value}
  } catch {
    return 'error'
  }
}

function expectAgreement(generated: unknown): void {
  const payload = JSON.parse(JSON.stringify(generated)) as object
  const {flags, problems} = readPayload(payload)
  expect(problems.filter(stopsEvaluation)).toEqual([])
  const client = new GrowthBookClient().initSync({payload})
  for (const flag of flags) {
    const decisions = decideAll(flag, users)
    const answers = decisions.map(({variant, reason}) => (reason === 'error' ? reason : variant))
    expect(answers).toEqual(users.map((attributes) => sdkAnswer(client, flag.name, attributes)))
    expect(decisions.flatMap(({picks}) => picks)).not.toContain(-1)
  }
}

// The SDK logs each weight that it replaces.
vi.stubGlobal('console', {...console, error: () => {}})

it('agrees with the SDK on random conditions', () => {
  const features = condition.map((each) => ({x: {defaultValue: false, rules: [{condition: each, force: true}]}}))
  fc.assert(fc.property(fc.record({features, savedGroups}), expectAgreement), {seed: 2, numRuns: RUNS * 3})
})

it('agrees with the SDK on random features that depend on each other', () => {
  const features = fc.record({x: feature, y: feature, z: feature})
  fc.assert(fc.property(fc.record({features, savedGroups}), expectAgreement), {seed: 3, numRuns: RUNS})
})

it('evaluates a parent once, however many paths lead to it', () => {
  const needs = (n: number): object => ({id: `f${n}`, condition: {value: true}, gate: true})
  const chain = Array.from({length: 40}, (_, n): [string, object] => [
    `f${n}`,
    {defaultValue: true, rules: n === 39 ? [] : [{parentConditions: [needs(n + 1), needs(n + 1)]}]},
  ])
  expect(decideAll(readPayload(Object.fromEntries(chain)).flags[0]!, [{}])[0]!.variant?.value).toBe(true)
})
