// Where the daemon differs from flagd's JavaScript evaluator. Expected values follow its Go source.
import {describe, expect, it} from 'vitest'
import {WHOLE_BUCKETS} from '../../../src/core/flags/flagd/bucketing.js'
import {murmur} from '../../../src/core/flags/flagd/murmur.js'
import {deciderOf, flagWith, readDefinition} from '../../support/flagd.js'

const decider = (targeting, runtime?, more?) =>
  deciderOf(readDefinition({flags: {f: flagWith(targeting, more)}}, runtime).flags[0], 1_700_000_000_999)
const USERS = Array.from({length: 2000}, (_, i) => ({targetingKey: `user-${i}`, n: i}))
const served = (...args) => USERS.map(decider(...args)).map(({variant}) => variant)
const HALVES = [
  ['a', 50],
  ['b', 50],
]
const x = {var: 'x'}

describe('the hash', () => {
  it.each([
    ['', 0],
    ['test', 0xba6bd213],
    ['Hello, world!', 0xc0363e43],
    ['The quick brown fox jumps over the lazy dog', 0x2e4ff723],
  ])('of %j is the published one', (text, expected) => {
    expect(murmur(text.slice(0, 3), text.slice(3)) >>> 0).toBe(expected)
  })

  it('is over UTF-8', () => {
    // From npm imurmurhash, given the six bytes.
    expect(murmur('', 'josé7') >>> 0).toBe(0xf2324328)
  })

  it('keeps all 63 bits of the product', () => {
    const total = 2 ** 31 - 1
    for (const hash of [0x7fffffff, 0x80000001, 0xfffffffd, 0xdeadbeef]) {
      const bucket = Number((BigInt(hash) * BigInt(total)) >> 32n)
      expect(WHOLE_BUCKETS.picker([bucket, 1, total - bucket - 1])(hash | 0)).toBe(1)
    }
  })
})

it.each([
  [{'<': [x, 18]}, {}, 'true'],
  [{'==': [x, 0]}, {}, 'false'],
  [{'>=': [x, 0]}, {}, 'false'],
  [{'==': [7, 'x']}, {}, 'false'],
  [{'==': [x, 7]}, {x: '7'}, 'true'],
  [{'===': [x, 7]}, {x: '7'}, 'false'],
  [{'==': [x, 16]}, {x: '0x10'}, 'false'],
  [{'!!': [x]}, {x: {}}, 'false'],
  [{in: [x, ['7']]}, {x: 7}, 'true'],
  [{in: [x, [[1, 9]]]}, {x: 7}, 'true'],
  [{in: ['a', x]}, {}, 'false'],
  [{'+': [x, 1]}, {}, undefined],
  [{'==': [{cat: [x]}, '0.0000001']}, {x: 1e-7}, 'true'],
  [{substr: [x, 1, 1]}, {x: '😀b'}, 'b'],
  [{var: ['x', 'b']}, {}, 'b'],
  [{var: 'x.1'}, {x: ['a', 'b']}, 'b'],
  [{var: 'x.constructor'}, {x: {}}, 'c'],
  [{if: [{missing: ['x', 'y']}, 'a', 'b']}, {x: 1}, 'a'],
  [{if: [{missing_some: [1, ['x', 'y']]}, 'a', 'b']}, {x: 1}, 'b'],
  [{some: [x, {'==': [{var: 'id'}, {var: 'y'}]}]}, {x: [{id: 1}, {id: 2}], y: 2}, 'true'],
  [{in: [4, {map: [{filter: [x, {'>': [{var: ''}, 1]}]}, {'*': [{var: ''}, 2]}]}]}, {x: [1, 2]}, 'true'],
  [{'==': [6, {reduce: [x, {'+': [{var: 'current'}, {var: 'accumulator'}]}, 0]}]}, {x: [1, 2, 3]}, 'true'],
  [{contains_all: [{merge: [x, 3]}, [1, 3]]}, {x: [1, 2]}, 'true'],
  [{'==': [{max: x}, 9]}, {x: [1, 9]}, 'true'],
  [{'==': [{var: '$flagd.timestamp'}, 1_700_000_000]}, {$flagd: {timestamp: 1}}, 'true'],
  [{starts_with: [x, '1']}, {x: 12}, 'c'],
  [{sem_ver: [x, '=', '1.0.0']}, {x: ' 1.0.0'}, 'c'],
  [{if: [x, {nope: []}, 'a']}, {x: false}, 'a'],
  [{if: [x, {nope: []}, 'a']}, {x: true}, undefined],
])('%j on %j serves %s', (targeting, context, variant) => {
  expect(decider(targeting)(context).variant).toBe(variant)
})

describe('fractional', () => {
  it('hashes targetingKey where its attribute is missing', () => {
    expect(served({fractional: [x, ...HALVES]})).toEqual(served({fractional: HALVES}))
  })

  it('puts everyone in one arm where the attribute is missing inside cat', () => {
    expect([['a'], ['b']]).toContainEqual([...new Set(served({fractional: [{cat: ['salt', x]}, ...HALVES]}))])
  })

  it.each([
    ['flagd', [{var: 'n'}, ...HALVES], 'c'],
    [
      'flagd',
      [
        ['a', 0.5],
        ['b', 99.5],
      ],
      'c',
    ],
    ['flagd', [['a', 10]], 'a'],
    [
      'flagd',
      [
        ['a', 0],
        ['b', 0],
      ],
      'c',
    ],
    [
      'flagd-legacy',
      [
        ['a', 0.5],
        ['b', 99.5],
      ],
      'b',
    ],
    ['flagd-legacy', [['a', 10]], 'c'],
    [
      'flagd-legacy',
      [
        ['a', 0],
        ['b', 0],
      ],
      undefined,
    ],
  ])('under %s, %j serves only %s', (runtime, fractional, variant) => {
    expect([...new Set(served({fractional}, runtime))]).toEqual([variant])
  })

  it('gives the default without a targetingKey', () => {
    expect(decider({fractional: HALVES})({})).toEqual({variant: 'c', reason: 'default'})
  })
})

it.each([
  [{}, {}, 'c', 'static'],
  [{if: [true, 'a']}, {state: 'DISABLED'}, undefined, 'disabled'],
  [{if: [false, 'a']}, {defaultVariant: null}, undefined, 'default'],
  [{if: [true, 'z']}, {}, undefined, 'error'],
  [{if: [true, 'a']}, {}, 'a', 'targeting'],
  [{fractional: [['a']]}, {}, 'a', 'split'],
])('%j with %j gives %s because of %s', (targeting, more, variant, reason) => {
  expect(decider(targeting, 'flagd', more)({targetingKey: '1'})).toEqual({variant, reason})
})
