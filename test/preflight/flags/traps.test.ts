// Each known trap of flagd and GrowthBook, and the command that catches it. The shares were measured on the real systems.
import {describe, expect, it} from 'vitest'
import {diff, simulate} from '../../../src/index.js'
import {codes, load} from '../../support/projects.js'
import {attribute, feature, features, flag, flags, is, split} from './files.js'

const users = 10_000
const [age, email] = [attribute('age'), attribute('email')]
const weighted = (...pairs) => flags(flag({fractional: pairs}))
const onlyIf = (test) => flag({if: [test, 'on']})
const test = (more = {}) => ({variations: [false, true], hashVersion: 2, ...more})
const rollout = (coverage, force = true) => ({force, coverage, hashVersion: 2})
const rules = (...each) => features(feature(...each))

describe('lint catches', () => {
  const mayLackEmail = onlyIf({missing: ['email']})

  it.each([
    ['weights of 0.5 and 99.5', weighted(['on', 0.5], ['off', 99.5]), 'bad-weights'],
    ['a lone pair', weighted(['on', 10]), 'bad-weights'],
    ['a bare attribute in two flags', flags(flag(split(email)), flag(split(email))), 'shared-salt'],
    ['a bare attribute that may be missing', flags(mayLackEmail, flag(split(email))), 'bad-value'],
    ['the same inside "cat"', flags(mayLackEmail, flag(split({cat: ['seed', email]}))), 'bad-value'],
    ['hashing a computed number', flags(flag(split({'+': [age, 1]}))), 'type-mismatch'],
    ['hashing a numeric attribute', flags(onlyIf({'>': [age, 18]}), flag(split(age))), 'bad-value'],
    ['< 18 on a missing attribute', flags(onlyIf({'<': [age, 18]})), 'bad-value'],
    ['== 0 on a missing attribute', flags(onlyIf(is('age', 0))), 'not-portable'],
    ['>= 0 on a missing attribute', flags(onlyIf({'>=': [age, 0]})), 'not-portable'],
    ['a number compared with text', flags(onlyIf({or: [is('tier', 'x'), is('tier', 7)]})), 'not-portable'],
    ['a seed that is not ASCII', flags(flag(split({cat: ['café', email]}))), 'not-portable'],
    [
      'version 1, twice',
      features(...['exp-1', 'exp-2'].map((key) => feature(test({key, hashVersion: 1})))),
      'weak-hash',
    ],
    ['weights of 90 and 10', rules(test({weights: [90, 10]})), 'bad-weights'],
    ['miscounted weights', rules(test({weights: [0.5, 0.3, 0.2]})), 'bad-weights'],
    ['a coverage of 20', rules(rollout(20)), 'out-of-range'],
    ['two rollouts on one seed', rules(rollout(0.5), rollout(0.5)), 'dead-rule'],
    ['a seedless rollout, then a keyless split', rules(rollout(0.3), test()), 'shared-salt'],
    ['a short "meta"', rules(test({meta: [{key: 'a'}]})), 'schema'],
    ['an unknown group', rules({condition: {id: {$notInGroup: 'staff'}}, force: true}), 'unknown-name'],
    [
      '$lt on an attribute that may be missing',
      features(...[{$exists: false}, {$lt: 18}].map((limit) => feature({condition: {age: limit}, force: true}))),
      'bad-value',
    ],
  ])('%s', async (_, files, code) => {
    expect(await codes(files)).toEqual([code])
  })
})

describe('simulate --check fails', () => {
  it.each([
    ['a seedless rollout, then a keyless split', rules(rollout(0.3), test()), {}],
    ['a hashed attribute that is a number', flags(flag(split(attribute('account')))), {account: 7}],
  ])('%s', async (_, files, set) => {
    expect((await simulate(await load(files), {users, set})).ok).toBe(false)
  })
})

describe('diff counts who switches', () => {
  const halves = weighted(['on', 50], ['off', 50])
  const threeWay = (...pairs) =>
    flags({...flag({fractional: pairs}), variants: {a: 1, b: 2, c: 3}, defaultVariant: 'a'})
  const named = (name) => ({'experiments/flags.json': {flags: {[name]: flag(split())}}})

  it.each([
    ["flagd's upgrade", halves, halves, 0.497, {runtime: 'flagd-legacy'}],
    ['halves to thirds', threeWay(['a', 1], ['b', 1]), threeWay(['a', 1], ['b', 1], ['c', 1]), 0.497, {}],
    ['scaled weights', halves, weighted(['on', 1], ['off', 1]), 0, {}],
    ['50/50 to 70/30', rules(test()), rules(test({weights: [0.7, 0.3]})), 0.199, {}],
  ])('%s', async (_, before, after, share, options) => {
    const {experiments} = await diff(await load(before, options), await load(after), {users})
    expect(Math.abs((experiments[0]?.switched ?? 0) / users - share)).toBeLessThan(0.02)
  })

  it('a renamed flag', async () => {
    const {renames} = await diff(await load(named('search')), await load(named('find')), {users})
    expect(renames[0]!.switched / users).toBeCloseTo(0.499, 1)
  })

  it('raised coverage, which takes nobody from an arm', async () => {
    const at = (coverage) => load(rules(test({coverage, meta: [{key: 'a'}, {key: 'b'}]})))
    const {experiments} = await diff(await at(0.2), await at(0.4), {users})
    expect(experiments[0]!.transitions.map(({from}) => from)).toEqual(['false', 'false'])
  })
})
