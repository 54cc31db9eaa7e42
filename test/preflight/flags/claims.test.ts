// Whatever lint calls dead, the official evaluators must give to nobody.
import {GrowthBookClient} from '@growthbook/growthbook'
import {FlagdCore} from '@openfeature/flagd-core'
import fc from 'fast-check'
import {expect, it} from 'vitest'
import {diagnose} from '../../support/projects.js'
import {attribute, feature, features, flags} from './files.js'

const WORDS = ['a', 'b', 'c']
const VALUES = [undefined, '', ...WORDS, 'other', '2', -1, 0, 0.5, 1, 1.5, 2, 3, true, false, ['a', 'b']]
const USERS = VALUES.flatMap((x) => VALUES.map((y) => ({x, y})))
const [path, word, number] = [fc.constantFrom('x', 'y'), fc.constantFrom(...WORDS), fc.integer({min: 0, max: 2})]
const words = fc.subarray(WORDS, {minLength: 1})
const chains = (step) => fc.sample(fc.array(step, {minLength: 2, maxLength: 4}), {numRuns: 120, seed: 18})

async function expectDeadToServeNobody(files, served) {
  const dead = (await diagnose(files)).filter(({code}) => code === 'dead-rule')
  expect(dead.length).toBeGreaterThan(20)
  for (const {message, line} of dead) {
    const [, step, name] = /(\d) of "(\w+)"/.exec(message)!
    expect(
      USERS.find((user, i) => served(name, user, String(i)) === Number(step)),
      message + files['experiments/flags.json'].split('\n')[line - 1],
    ).toBeUndefined()
  }
}

it('agrees with flagd on dead branches', async () => {
  const call = (names, operand) =>
    fc.tuple(fc.constantFrom(...names), path, operand).map(([name, at, value]) => ({[name]: [attribute(at), value]}))
  const leaf = fc.oneof(
    call(['==', '!=', '===', '!=='], fc.oneof(word, number, fc.constant(null))),
    call(['<', '<=', '>', '>='], number),
    call(['in'], words),
    path.map(attribute),
    path.map((at) => ({missing: [at]})),
  )
  const two = fc.tuple(leaf, leaf)
  const test = fc.oneof(
    leaf,
    leaf.map((one) => ({'!': [one]})),
    two.map((and) => ({and})),
    two.map((or) => ({or})),
  )
  const variants = {v0: 0, v1: 1, v2: 2, v3: 3, v4: 4}
  const files = flags(
    ...chains(test).map((tests) => ({
      state: 'ENABLED',
      variants,
      defaultVariant: 'v0',
      targeting: {if: tests.flatMap((one, i) => [one, `v${i + 1}`])},
    })),
  )
  const core = new FlagdCore()
  core.setConfigurations(files['experiments/flags.json'])
  await expectDeadToServeNobody(
    files,
    (name, user) => core.resolveNumberEvaluation(name, 0, JSON.parse(JSON.stringify(user))).value,
  )
})

it('agrees with GrowthBook on dead rules', async () => {
  const call = (names, operand) =>
    fc.tuple(fc.constantFrom(...names), operand).map(([name, value]) => ({[name]: value}))
  const value = fc.oneof(
    word,
    call(['$eq', '$ne'], fc.oneof(word, number)),
    call(['$lt', '$lte', '$gt', '$gte'], number),
    call(['$in', '$nin'], words),
    call(['$exists'], fc.boolean()),
  )
  const leaf = fc.tuple(path, value).map(([at, test]) => ({[at]: test}))
  const condition = fc.oneof(leaf, call(['$not'], leaf), call(['$and', '$or', '$nor'], fc.tuple(leaf, leaf)))
  const rule = fc.record(
    {condition, coverage: fc.constantFrom(0.3, 0.6, 1), hashAttribute: fc.constantFrom('id', 'x'), seed: word},
    {requiredKeys: []},
  )
  const files = features(
    ...chains(rule).map((rules) => ({...feature(...rules.map((one, i) => ({...one, force: i + 1}))), defaultValue: 0})),
  )
  const client = new GrowthBookClient().initSync({payload: JSON.parse(files['experiments/flags.json'])})
  await expectDeadToServeNobody(files, (name, user, id) => client.evalFeature(name, {attributes: {id, ...user}}).value)
})
