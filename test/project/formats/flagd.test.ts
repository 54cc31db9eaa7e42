import {describe, expect, it} from 'vitest'
import {stopsEvaluation, toDiagnostic} from '../../../src/core/base/problem.js'
import {deciderOf, flagWith, readDefinition} from '../../support/flagd.js'

const HALVES = [
  ['a', 50],
  ['b', 50],
]
const x = {var: 'x'}
const flagOf = (targeting, name = 'f', $evaluators = {}) =>
  readDefinition({$evaluators, flags: {[name]: flagWith(targeting)}}).flags[0]
const formsOf = (...args) => flagOf(...args).steps.map(({form}) => form)

it('reads a list of flags in a Kubernetes resource, with positions', () => {
  const {flags, problems} = readDefinition(`kind: FeatureFlag
spec:
  flagSpec:
    $evaluators: {one: {$ref: two}, two: {var: x}}
    flags:
      - key: f
        state: ENABLED
        variants: {on: true, off: false}
        defaultVariant: off
        targeting: {if: [{$ref: one}, on, of]}
`)
  expect(deciderOf(flags[0])({x: true}).variant).toBe('on')
  expect(problems.map((problem) => toDiagnostic(problem))).toMatchObject([{code: 'unknown-name', line: 10, column: 43}])
})

it.each([
  [{if: [x, 'z']}, {}, 'unknown-name', false],
  [
    {
      fractional: [
        ['a', 1],
        ['z', 1],
      ],
    },
    {},
    'unknown-name',
    false,
  ],
  [{equals: [x, 1]}, {}, 'unknown-name', false],
  [{$ref: 'nothing'}, {}, 'unknown-name', false],
  [{$ref: 'loop'}, {}, 'unknown-name', false],
  [{var: '$flagd.key'}, {}, 'unknown-name', false],
  [{sem_ver: [x, '==', '1.0.0']}, {}, 'unknown-name', false],
  [{sem_ver: [x, '=', '1.x']}, {}, 'type-mismatch', false],
  [
    {
      fractional: [
        ['a', 0.5],
        ['b', 99.5],
      ],
    },
    {},
    'bad-weights',
    false,
  ],
  [{fractional: [['a', 10]]}, {}, 'bad-weights', false],
  [
    {
      fractional: [
        ['a', -1],
        ['b', 1],
      ],
    },
    {},
    'bad-weights',
    false,
  ],
  [
    {
      fractional: [
        ['a', 2 ** 31],
        ['b', 1],
      ],
    },
    {},
    'bad-weights',
    false,
  ],
  [{fractional: [{'+': [x, 1]}, ...HALVES]}, {}, 'type-mismatch', false],
  [{fractional: ['a', 10]}, {}, 'schema', false],
  [{}, {variants: {a: 1, c: 'one'}}, 'type-mismatch', false],
  [{}, {state: 'disabled'}, 'schema', false],
  [{}, {targetting: {}}, 'schema', false],
  [{}, {defaultVariant: 'z'}, 'unknown-name', true],
  [{}, {defaultVariant: true}, 'schema', true],
])('reports %j with %j as %s', (targeting, more, code, stops) => {
  const {problems} = readDefinition({$evaluators: {loop: {'!': {$ref: 'loop'}}}, flags: {f: flagWith(targeting, more)}})
  expect(problems.map((problem) => [problem.code, stopsEvaluation(problem)])).toEqual([[code, stops]])
})

it('refuses references that double at every level', () => {
  const levels = Array.from({length: 40}, (_, i) => [`e${i}`, {and: [{$ref: `e${i + 1}`}, {$ref: `e${i + 1}`}]}])
  const {problems} = readDefinition({
    $evaluators: {...Object.fromEntries(levels), e40: x},
    flags: {f: flagWith({$ref: 'e0'})},
  })
  expect(problems.filter(stopsEvaluation).map(({code}) => code)).toEqual(['out-of-range'])
})

describe('the model', () => {
  it('has the same steps however the same targeting is spelt', () => {
    const spelt = {fractional: [{cat: [{var: '$flagd.flagKey'}, {var: ['targetingKey']}]}, ['a', 1], ['b', 1]]}
    expect(formsOf({if: [{$ref: 'e'}, 'a', {if: [x, {fractional: [['a'], ['b']]}]}]}, 'f', {e: {var: 'y'}})).toEqual(
      formsOf({if: [{var: 'y'}, 'a', x, spelt]}),
    )
  })

  it("has the flag's name in its steps only where it may be hashed", () => {
    const differs = (...key) =>
      JSON.stringify(formsOf({fractional: [...key, ...HALVES]}, 'f')) !==
      JSON.stringify(formsOf({fractional: [...key, ...HALVES]}, 'g'))
    expect([differs(), differs(x), differs({cat: ['salt', x]})]).toEqual([true, true, false])
  })

  it('states the shares that the file does, beside those whom flagd fails', () => {
    expect(
      flagOf({
        fractional: [
          ['a', 0.5],
          ['b', 99.5],
        ],
      }).draws,
    ).toMatchObject([
      {
        seed: 'f',
        units: ['targetingKey'],
        groups: [
          {name: 'a', share: 0.005},
          {name: 'b', share: 0.995},
          {name: null, share: 0},
        ],
      },
    ])
  })

  it('has values on both sides of each test', () => {
    const {reads} = flagOf({and: [{'<': [{var: 'a.age'}, 18]}, {ends_with: [x, '.org']}, {var: 'paid'}]})
    expect(Object.fromEntries(reads)).toEqual({'a.age': [17, 18, 19], x: ['x.org', 'other'], paid: [true, false]})
  })
})
