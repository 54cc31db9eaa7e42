import path from 'node:path'
import {expect, it} from 'vitest'
import {Written} from '../../../src/core/base/written.js'
import {runTests} from '../../../src/preflight/assign/test-cases.js'
import {assign, assignFile} from '../../../src/preflight/assign/users.js'
import {folder, load} from '../../support/projects.js'

const onIf = (test) => ({
  'experiments/f.json': {
    flags: {
      f: {state: 'ENABLED', variants: {on: 1, off: 0}, defaultVariant: 'off', targeting: {if: [test, 'on', null]}},
    },
  },
})
const is = (name, value) => onIf({'===': [{var: name}, value]})
const variant = async (files, context) => assign(await load(files), '42', context).experiments.f.variant

async function fromFile(files, name, text) {
  const file = path.join(folder({[name]: text}), name)
  const variants = []
  for await (const block of assignFile(await load(files), file, {}, {onSupplied() {}}))
    variants.push(...block.map(({experiments}) => experiments.f.variant))
  return variants
}

it('gives the value and the reason', async () => {
  const {f} = assign(await load(is('plan', 'pro')), '42', {plan: 'pro'}).experiments
  expect(f).toMatchObject({enrolled: true, variant: 'on', params: {value: 1}, reason: 'targeting', runtime: 'flagd'})
})

it("leaves a disabled flag to the caller's default", async () => {
  const flags = {f: {state: 'DISABLED', variants: {on: 1}, defaultVariant: 'on'}}
  const {f} = assign(await load({'experiments/f.json': {flags}}), '42').experiments
  expect([f.enrolled, f.variant, f.params, f.reason]).toEqual([false, null, {}, 'disabled'])
})

it.each([
  ['age', 5, '5', 'on'],
  ['age', '5', '5', 'off'],
  ['age', '5', '"5"', 'on'],
  ['beta', true, 'true', 'on'],
  ['price', 1.1, '1.10', 'on'],
  ['build', '1.10', '1.10', 'on'],
  ['account.plan', 'pro', 'pro', 'on'],
  ['client-version', 4, '4', 'on'],
  ['targetingKey', '7', '7', 'on'],
])('compares %s with %j when it is set to %s', async (name, literal, text, expected) => {
  expect(await variant(is(name, literal), {[name]: new Written(text)})).toBe(expected)
})

it('reads nested maps, and keys only as they are spelt', async () => {
  expect(await variant(is('account.plan', 'pro'), {account: {plan: 'pro'}})).toBe('on')
  expect(await variant(is('plan', 'pro'), {Plan: 'pro'})).toBe('off')
})

it('honours a declared type', async () => {
  const files = {...is('zip', '5'), 'experiment.yaml': {attributes: {zip: {type: 'string'}}}}
  expect(await variant(files, {zip: new Written('5')})).toBe('on')
})

it('binds the ID as text, from a table too', async () => {
  expect(await variant(is('targetingKey', '42'), {})).toBe('on')
  expect(await fromFile(is('targetingKey', '42'), 'u.csv', 'id,targetingKey\n1,42\n42,1\n')).toEqual(['on', 'off'])
  const features = {f: {defaultValue: 0, rules: [{force: 1, condition: {id: {$in: ['42']}}}]}}
  expect(await fromFile({'experiments/f.json': {features}}, 'u.csv', 'id,x\n42,a\n43,a\n')).toEqual(['1', '0'])
})

it('keeps numbers and text apart in JSON Lines', async () => {
  const lines = '{"user": "a", "age": 5}\n{"user": "b", "age": "5"}\n{"user": "c"}\n'
  expect(await fromFile(is('age', 5), 'u.jsonl', lines)).toEqual(['on', 'off', 'off'])
})

it('reads the clock that it is given', async () => {
  const project = await load(onIf({'>': [{var: '$flagd.timestamp'}, 1000]}), {now: 1_000_000})
  expect(assign(project, '1').experiments.f.variant).toBe('off')
  expect(assign(project, '1', {}, {now: 1_001_000}).experiments.f.variant).toBe('on')
})

it('explains a draw by the string that it hashed', async () => {
  const flags = {f: {state: 'ENABLED', variants: {a: 1, b: 2}, targeting: {fractional: [['a'], ['b']]}}}
  const {explain} = assign(await load({'experiments/f.json': {flags}}), '42', {}, {explain: true})
  expect(explain.experiments[0].draws.map(({hashed}) => hashed)).toEqual([['f42']])
})

it('tests the variant, the value and the reason', async () => {
  const expecting = (name, f) => ({name, user: '1', context: {account: {seats: 5}}, expect: {experiments: {f}}})
  const tests = [
    expecting('right', {variant: 'on', params: {value: 1}, reason: 'targeting'}),
    expecting('wrong', {reason: 'split'}),
  ]
  const {results} = runTests(await load({...is('account.seats', 5), 'tests/t.yaml': tests}))
  expect(results.map(({passed}) => passed)).toEqual([true, false])
})

it('fails a test whose context spells an attribute otherwise than the flag', async () => {
  const tests = [{name: 't', user: '1', context: {Plan: 'pro'}, expect: {experiments: {f: {variant: 'off'}}}}]
  const {results} = runTests(await load({...is('plan', 'pro'), 'tests/t.yaml': tests}))
  expect(results[0].failures[0].message).toContain('Did you mean "plan"?')
})
