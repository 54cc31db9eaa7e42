// Random flags against flagd's JavaScript evaluators. Users have every attribute, of the right type and in ASCII,
// because the daemon differs from them otherwise; flagd.test.ts covers that.
import {FlagdCore} from '@openfeature/flagd-core'
import fc from 'fast-check'
import {FlagdCore as LegacyCore} from 'flagd-core-legacy'
import {expect, it} from 'vitest'
import {deciderOf, flagWith, readDefinition} from '../../support/flagd.js'

const QUIET = {debug() {}, info() {}, warn() {}, error() {}}
const VERSIONS = ['1.2.3', '1.10.0', '1.2.10', '2.0.0', '2.0.0-rc.1', '2.0.0-rc.10', '0.9.1+build']
const of = fc.constantFrom
const call = (op, ...args) => fc.tuple(op, ...args).map(([name, ...rest]) => ({[name]: rest}))
const attribute = (...paths) => of(...paths).map((path) => ({var: path}))
const small = fc.integer({min: 1, max: 60})
const plan = of('free', 'pro', 'team')

function targetings(isLegacy) {
  const version = of(...VERSIONS, ...(isLegacy ? [] : ['v1', '1.2', 2, 'V2.0.0', 'none', '1.2.3.4']))
  const age = attribute('age')
  const number = fc.oneof(age, small, call(of('+', '-', '*', '/', '%', 'min', 'max'), age, small))
  const text = fc.oneof(
    attribute('email', 'org.id', 'plan', 'targetingKey'),
    call(of('cat'), fc.oneof(of('salt'), attribute('$flagd.flagKey')), attribute('email', 'age', 'targetingKey')),
    call(of('substr'), attribute('email'), of(0, 1, -4), of(2, 3)),
  )
  const simple = fc.oneof(
    call(of('<', '<=', '>', '>=', '==', '!=', '===', '!=='), number, number),
    call(of('<', '<='), small, age, small),
    call(of('==', '!=', '<', '>='), attribute('plan'), plan),
    call(of('in'), attribute('plan'), fc.array(plan, {maxLength: 2})),
    call(of('in'), of('1', 'org', 'beta'), fc.oneof(text, attribute('tags'))),
    call(of('starts_with', 'ends_with'), text, of('u1', '.org', 'o', '')),
    call(of('sem_ver'), attribute('app'), of('=', '!=', '<', '<=', '>', '>=', '^', '~'), version),
    call(of('some', 'all', 'none'), attribute('tags'), of({'==': [{var: ''}, 'beta']})),
    attribute('paid'),
    of({$ref: 'adult'}),
  )
  const name = of('a', 'b', 'c', 'a', 'b', 'unknown')
  const {result} = fc.letrec((tie) => {
    const weight = isLegacy ? small : fc.oneof(small, of(0, -5, 0.5, 2 ** 30, 999_999_937), age)
    const pair = fc.oneof(fc.tuple(name), fc.tuple(isLegacy ? name : tie('result'), weight))
    const pairs = fc.array(pair, {minLength: isLegacy ? 2 : 1, maxLength: 4})
    return {
      test: fc.oneof(
        {maxDepth: 2},
        simple,
        call(of('and', 'or'), tie('test'), tie('test')),
        call(of('!', '!!'), tie('test')),
      ),
      split: fc.tuple(fc.array(text, {maxLength: 1}), pairs).map((parts) => ({fractional: parts.flat()})),
      branches: fc.oneof(
        call(of('if'), tie('test'), tie('result'), tie('result')),
        call(of('if'), tie('test'), tie('result'), tie('test'), tie('result')),
      ),
      result: fc.oneof({maxDepth: 3}, fc.oneof(name, of(null, true)), tie('split'), tie('branches'), tie('test')),
    }
  })
  return result.filter((targeting) => targeting !== null && typeof targeting === 'object')
}

const users = fc.sample(
  fc.record({
    targetingKey: fc.uuid(),
    email: fc.tuple(fc.nat(9999), of('org', 'com')).map(([n, end]) => `u${n}@example.${end}`),
    org: fc.record({id: small.map((n) => `o${n}`)}, {noNullPrototype: true}),
    age: small,
    plan,
    paid: fc.boolean(),
    app: of(...VERSIONS),
    tags: fc.array(of('beta', 'vip'), {minLength: 1, maxLength: 2}),
  }),
  {seed: 7, numRuns: 60},
)

it.each([
  ['flagd', FlagdCore],
  ['flagd-legacy', LegacyCore],
])('%s serves what its JavaScript evaluator does', (runtime, Core) => {
  const drawn = fc.sample(targetings(runtime === 'flagd-legacy'), {seed: 18, numRuns: 500})
  const definition = {
    $evaluators: {adult: {'>=': [{var: 'age'}, 18]}},
    flags: Object.fromEntries(drawn.map((targeting, i) => [`flag-${i}`, flagWith(targeting)])),
  }
  const oracle = new Core(undefined, QUIET)
  oracle.setConfigurations(JSON.stringify(definition))
  const reasons = new Set()
  const differences = []
  for (const flag of readDefinition(definition, runtime).flags) {
    const decide = deciderOf(flag)
    for (const user of users) {
      const {variant, reason} = decide(user)
      const expected = oracle.resolveNumberEvaluation(flag.name, 0, user, QUIET).variant
      reasons.add(reason)
      if (variant !== expected)
        differences.push(JSON.stringify([definition.flags[flag.name].targeting, user, variant, expected]))
    }
  }
  expect(differences.slice(0, 3)).toEqual([])
  expect([...reasons].sort()).toEqual(['default', 'error', 'split', 'targeting'])
})
