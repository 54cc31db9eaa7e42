import {describe, expect, it} from 'vitest'
import {codes, diagnose} from '../../support/projects.js'
import {attribute, feature, features, flag, flags, is, split} from './files.js'

const pro = is('plan', 'pro')
const age = attribute('age')
const email = attribute('email')
const keyed = {cat: [attribute('$flagd.flagKey'), email]}
const when = (...args) => flag({if: args})

describe('flagd', () => {
  it.each([
    ['a repeated test', [when(pro, 'on', pro, 'off')], ['dead-rule']],
    ['a narrower test second', [when({in: [attribute('plan'), ['pro', 'team']]}, 'on', pro, 'off')], ['dead-rule']],
    ['a narrower test first', [when(pro, 'off', {in: [attribute('plan'), ['pro', 'team']]}, 'on')], []],
    ['two values at once', [when({and: [pro, is('plan', 'free')]}, 'on')], ['dead-rule']],
    ['an empty range', [when({and: [{'>': [age, 65]}, {'<': [age, 18]}]}, 'on')], ['dead-rule']],
    ['a test that is always true', [when(true, 'off', 'on')], ['dead-rule']],
    ['a forgotten "var"', [when({'==': ['plan', 'pro']}, 'on', 'off')], ['dead-rule']],
    ['an inner test against the outer', [when(pro, {if: [is('plan', 'free'), 'on', 'off']})], ['dead-rule']],
    ['a dead branch with branches in it', [when(false, {if: [pro, 'on', 'off']})], ['dead-rule']],
    ['a cautious last branch', [when(pro, 'on', {'!': pro}, 'off', 'off')], []],
    ['two spellings of one number', [when({and: [is('n', '1'), is('n', '1.0')]}, 'on')], []],
    ["a test of the flag's own name", [when(is('$flagd.flagKey', 'other'), 'on', 'off')], []],
    ['one variant on both sides', [when(pro, 'off', 'off')], ['no-contrast']],
    ['the same, against the default', [when(pro, 'on', 'on')], ['no-contrast']],
    ['a branch that gives the default', [when(pro, 'off')], ['no-contrast']],
    ['a branch that the default switches', [when(pro, null, 'off')], []],
    [
      'a finished rollout',
      [
        flag({
          fractional: [
            ['on', 100],
            ['off', 0],
          ],
        }),
        flag({fractional: [['on', 100]]}),
      ],
      [],
    ],
    ['no targeting', [flag(), flag({})], []],
    ["the flag's name and an attribute", [flag(split(keyed)), flag(split(keyed))], []],
    ['one seed in two flags', [flag(split({cat: ['s', email]})), flag(split({cat: ['s', email]}))], ['shared-salt']],
    ['one attribute for different users', [when(pro, split(email)), when(is('plan', 'free'), split(email))], []],
    ['a disabled twin', [{...flag(split(email)), state: 'DISABLED'}, flag(split(email))], []],
    ['a split in each branch', [when(pro, split(), split())], []],
    [
      'a split inside its twin',
      [
        flag({
          fractional: [
            [split(), 50],
            ['off', 50],
          ],
        }),
      ],
      ['shared-salt'],
    ],
    ['a quoted attribute', [flag(split('email'))], ['constant-unit']],
    ['a misspelt ID', [flag(split({cat: ['s', attribute('targetingkey')]}))], ['bad-value']],
    ['a guarded split', [when({missing: ['email']}, 'off', split(keyed))], []],
    ['a guarded comparison', [when({and: [{'!': {missing: ['age']}}, {'<': [age, 18]}]}, 'on')], []],
    ['a comparison after a guard', [when({missing: ['age']}, 'off', {'<': [age, 18]}, 'on')], []],
    ['a comparison with a default', [when({'<': [{var: ['age', 99]}, 18]}, 'on')], []],
    [
      'a range above 0',
      [when({'<=': [13, age, 18]}, 'on'), when({and: [{'>=': [age, 13]}, {'<': [age, 18]}]}, 'on')],
      [],
    ],
    ['a launch date', [when({'<': [attribute('$flagd.timestamp'), 1_800_000_000]}, 'off', 'on')], []],
  ])('%s', async (_, each, expected) => {
    expect(await codes(flags(...each))).toEqual(expected)
  })

  it('reports a shared attribute at the later flag, which its name silences', async () => {
    const files = flags(flag(split(email)), flag(split(email)))
    expect(await diagnose(files)).toMatchObject([{line: 3, message: expect.stringMatching(/^"f1" .* as "f0" does/)}])
    expect(await codes({...files, 'experiment.yaml': 'lint: {shared-salt: {ignore: [f1]}}'})).toEqual([])
  })

  it('advises on other flags when one makes flagd reject the file', async () => {
    const files = flags({...flag(), defaultVariant: 'of'}, when(pro, 'off', 'off'))
    expect(await codes(files)).toEqual(['unknown-name', 'no-contrast'])
  })
})

describe('GrowthBook', () => {
  const test = (more = {}) => ({variations: [false, true], hashVersion: 2, ...more})
  const rollout = (coverage, more = {}) => ({force: true, coverage, hashVersion: 2, ...more})
  const only = (condition, force = true) => ({condition, force})
  const half = (from) => ({filters: [{seed: 'layer', ranges: [[from, from + 0.5]]}]})

  it.each([
    ['a rule after one for everyone', [[{force: true}, only({plan: 'pro'}, false)]], ['dead-rule']],
    ['a repeated condition', [[only({plan: 'pro'}), only({plan: {$eq: 'pro'}}, false)]], ['dead-rule']],
    ['a list inside a list', [[only({c: {$in: ['US', 'CA']}}), only({c: 'US'}, false)]], ['dead-rule']],
    ['an empty range', [[only({age: {$gt: 65, $lt: 18}})]], ['dead-rule']],
    ['two lists that a list can meet', [[only({$and: [{tags: {$in: ['a']}}, {tags: {$in: ['b']}}]})]], []],
    ['a rule after a range and its opposite', [[only({age: {$lt: 18}}), only({age: {$gte: 18}}), {force: false}]], []],
    ['a launched feature', [[{force: true}]], []],
    ['a rollout at 0%', [[rollout(0), rollout(0.5)]], []],
    ['a rollout that widens', [[rollout(0.1), rollout(0.5)]], []],
    ['a rollout on its own seed', [[rollout(0.5), rollout(0.4, {seed: 'b'})]], []],
    ['a rollout on another attribute', [[rollout(0.5), rollout(0.4, {hashAttribute: 'device'})]], []],
    ['a rollout for other users', [[rollout(0.5, {condition: {plan: 'pro'}}), rollout(0.4)]], []],
    [
      'successive ranges',
      [
        [
          {force: true, range: [0, 0.3], hashVersion: 2},
          test({
            ranges: [
              [0.3, 0.6],
              [0.6, 0.9],
            ],
          }),
        ],
      ],
      [],
    ],
    ['a rule after a full experiment', [[test(), {force: true}]], ['unreachable']],
    ['a second experiment for users with no ID', [[test(), test({hashAttribute: 'device'})]], []],
    ['a holdout that passes users on', [[test({key: 'h', meta: [{}, {passthrough: true}]}), test({key: 'e'})]], []],
    [
      'a gate before the rules',
      [[], [{parentConditions: [{id: 'f0', condition: {value: true}, gate: true}]}, {force: true}]],
      [],
    ],
    ['one seed in two features', [[rollout(0.5, {seed: 's'})], [test({seed: 's'})]], ['shared-salt']],
    ['one experiment in two features', [[test({key: 'e', seed: 's'})], [test({key: 'e', seed: 's'})]], []],
    ['a namespace', [[test({namespace: ['n', 0, 0.5]})], [test({namespace: ['n', 0.5, 1]})]], []],
    ['filters', [[test(half(0))], [test(half(0))]], []],
    ['a rule that gives the default', [[only({plan: 'pro'}, false)]], ['no-contrast']],
    ['arms that are alike', [[test({variations: [true, true]})]], ['no-contrast']],
    ['an A/A test', [[test({key: 'aa-check', variations: [false, false]})]], []],
    ['version 1, once', [[test({hashVersion: 1})], [test()]], []],
    ['version 1, at 100%', [[rollout(1, {hashVersion: 1})], [test({hashVersion: 1})]], []],
  ])('%s', async (_, each, expected) => {
    expect(await codes(features(...each.map((rules) => feature(...rules))))).toEqual(expected)
  })
})

it('has no advice for a project of flags alone', async () => {
  const files = {...flags(flag(split())), 'experiment.yaml': 'lint: {strict: true}\nattributes: {plan: {type: string}}'}
  expect(await codes(files)).toEqual([])
})
