import {expect, it} from 'vitest'
import {stopsEvaluation} from '../../../src/core/base/problem.js'
import type {Flag} from '../../../src/core/model/flag.js'
import {isGrowthbook} from '../../../src/project/formats/flags/growthbook.js'
import {decideAll, located, readPayload} from '../../support/growthbook.js'

const variations = [false, true]
const withRule = (rule: object, siblings = {}): object => ({
  features: {f: {defaultValue: false, rules: [rule]}},
  ...siblings,
})
const flagOf = (rule: object, siblings = {}): Flag => readPayload(withRule(rule, siblings)).flags[0]!
const formsOf = ({steps}: Flag): unknown => steps.map(({form}) => form)

it.each([
  [true, withRule({force: true}, {experiments: [{key: 'visual'}], status: 200})],
  [true, {f: {defaultValue: 1}, g: {}}],
  [true, {features: {defaultValue: 1}}],
  [true, {features: {}, encryptedFeatures: 'abc'}],
  [false, {rules: [{name: 'r'}]}],
  [false, {factors: {defaultValue: [1, 2]}}],
  [false, {features: {}, experiments: [{name: 'e', buckets: []}]}],
])('recognizes it as %s: %j', (expected, payload) => {
  expect(isGrowthbook(located(payload))).toBe(expected)
})

it.each([
  ['bad-weights', '[90,10]', {variations, weights: [90, 10]}],
  ['bad-weights', '[1]', {variations, weights: [1]}],
  ['out-of-range', '20', {force: true, coverage: 20}],
  ['out-of-range', '3', {variations, hashVersion: 3}],
  ['schema', '[{}]', {variations, meta: [{}]}],
  ['schema', '"("', {force: true, condition: {a: {$regex: '('}}}],
  ['unknown-name', '"staff"', {force: true, condition: {id: {$notInGroup: 'staff'}}}],
  ['unknown-name', '"$contains"', {force: true, condition: {a: {$contains: 'x'}}}],
  ['unknown-name', '"g"', {parentConditions: [{id: 'g', gate: true}]}],
  ['schema', '{"parentConditions":[{"id":"f"}]}', {parentConditions: [{id: 'f'}]}],
  ['type-mismatch', '"true"', {force: 'true'}],
  ['not-portable', '"a(?=b)"', {force: true, condition: {a: {$regex: 'a(?=b)'}}}],
])('reports %s at %s, and carries on', (code, text, rule) => {
  const {problems} = readPayload(withRule(rule))
  expect(problems.map(({code, at}) => [code, at.file.text.slice(at.start, at.end)])).toEqual([[code, text]])
  expect(problems.some(stopsEvaluation)).toBe(false)
})

it.each([
  [/encrypted/, {encryptedFeatures: 'abc'}],
  [/Contextual bandits/, withRule({contextualVariations: variations, contextualBanditRef: 'b'})],
])('refuses by name: %s', (name, payload) => {
  expect(readPayload(payload).problems.find(stopsEvaluation)?.message).toMatch(name)
})

it('gives no answer that rests on a pattern it cannot run', () => {
  const flag = flagOf({force: true, condition: {a: {$regex: 'a(?=b)'}}})
  expect(decideAll(flag, [{a: 'ab'}, {}]).map(({reason}) => reason)).toEqual(['error', 'default'])
})

it('states the shares that the file asks for, not those that the SDK falls back on', () => {
  expect(flagOf({variations, weights: [90, 10], coverage: 0.5}).draws[0]!.groups).toEqual([
    {name: '0', share: 0.45},
    {name: '1', share: 0.05},
    {name: null, share: 0.5},
  ])
})

it('leaves IDs and group names out of the steps, and resolves seeds and members', () => {
  const rule = (group: string): object => ({variations, condition: {id: {$inGroup: group}}})
  const plain = formsOf(flagOf(rule('a'), {savedGroups: {a: [1, 2]}}))
  expect(formsOf(flagOf({...rule('b'), id: 'r', seed: 'f', hashVersion: 1}, {savedGroups: {b: [2, 1]}}))).toEqual(plain)
  expect(formsOf(flagOf(rule('a'), {savedGroups: {a: [1, 3]}}))).not.toEqual(plain)
})

it("reads what a prerequisite reads, and changes with the prerequisite's rules", () => {
  const child = (age: number): Flag =>
    readPayload({
      child: {rules: [{parentConditions: [{id: 'parent', condition: {value: 1}}], force: 1}]},
      parent: {rules: [{condition: {'person.age': {$lt: age}}, force: 1}]},
    }).flags[0]!
  expect([...child(18).reads]).toEqual([['person.age', [17, 18, 19]]])
  expect(formsOf(child(18))).not.toEqual(formsOf(child(21)))
})
