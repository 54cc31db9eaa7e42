import fc from 'fast-check'
import {expect, it} from 'vitest'
import {Written} from '../../src/core/base/written.js'
import {assign, find, simulate} from '../../src/index.js'
import {seeded} from '../support/generators.js'
import {load} from '../support/projects.js'

const variants = ['a', 'b', 'c']
const BASE = {
  'experiment.yaml': {attributes: {posts: {type: 'int'}, email: {type: 'string'}, paid: {type: 'bool'}}},
  'lists/staff.txt': Array.from({length: 60}, (_, i) => `staff-${i}`).join('\n'),
  'lists/many.txt': Array.from({length: 3000}, (_, i) => `m${i}`).join('\n'),
}
const withX = (experiment, more = {}) => load({...BASE, 'experiments/x.yaml': experiment, ...more})

/** As the command line would give the context. */
const assigned = (project, {user, context}) =>
  assign(
    project,
    user,
    Object.fromEntries(Object.entries(context).map(([key, value]) => [key, new Written(`${value}`)])),
  )

const WHENS = [
  '(= platform "ios")',
  '(and paid (> posts 5) (>= client-version "4.10"))',
  '(and (ends-with email "@acme.com") (contains email "+qa") (not (starts-with email "other")))',
  '(or (= user-id "nobody") (< account-created "2024-01-01"))',
  '(in-area 40 -3 1 current-lat current-lng)',
  '(in-sample-group "g" 10 user-id)',
  '(in-sample-group "g" 10 email)',
  '(in-list "many" user-id)',
  '(and (starts-with user-id "qa-") (ends-with user-id "@x"))',
]
const DESIGNS = [
  [{variants}, 3],
  [{variants: variants.map((name, i) => ({name, weight: 1 + 4 * i}))}, 3],
  [{factors: {size: [1, 2], text: ['p', 'q']}}, 4],
  [
    {
      script:
        'if (country == "US" && age > 17) { n = uniformChoice(choices=[1, 2], unit=userid); } else { m = bernoulliTrial(p=0.5, unit=[userid, page]); }',
    },
    4,
  ],
  [{script: 'n = uniformChoice(choices=[1, 2, 3], unit=page);'}, 3],
]

it('finds every arm, and assign agrees about each user', async () => {
  const cases = fc.record({
    when: fc.constantFrom(undefined, ...WHENS),
    design: fc.constantFrom(...DESIGNS),
    traffic: fc.constantFrom(100, 20),
    runtime: fc.constantFrom('planout', 'planout-js', 'planout-go'),
    member: fc.boolean(),
    idFormat: fc.constantFrom('sequential', 'uuid', 'u-{n}'),
    count: fc.integer({min: 1, max: 2}),
  })
  const property = fc.asyncProperty(
    cases,
    async ({when, design: [design, arms], traffic, runtime, member, ...options}) => {
      const body = {when, traffic, ...design}
      const namespace = {namespace: 'x', runtime, segments: 10, history: [{add: 'm', segments: 5, ...body}]}
      const project = await withX(member ? namespace : {runtime, ...body})
      const {found, unreached} = find(project, member ? 'x/m' : 'x', options)
      expect(unreached).toEqual([])
      expect(new Set(found.map(({variant, user}) => `${variant} ${user}`)).size).toBe(arms * options.count)
      for (const user of found)
        expect(assigned(project, user).experiments.x).toMatchObject({enrolled: true, variant: user.variant})
    },
  )
  await fc.assert(property, seeded(40))
})

it('gives the first IDs, also in a member with 1% of users at 1% traffic', async () => {
  const project = await withX({namespace: 'x', segments: 100, history: [{add: 'm', segments: 1, traffic: 1, variants}]})
  const {found} = find(project, 'x/m')
  expect(found.map((user) => assigned(project, user).experiments.x.variant)).toEqual(variants)
  const earliest = Math.min(...found.map(({user}) => Number(user)))
  for (let id = 1; id < earliest; id++) expect(assign(project, String(id)).experiments.x.enrolled).toBe(false)
})

it('reaches a rare member whose script has many inputs', async () => {
  const script =
    'if (p == "x" && q > 5 && r == 2 && s) { n = uniformChoice(choices=[1, 2], unit=userid); } else { return false; }'
  const project = await withX({namespace: 'x', segments: 100, history: [{add: 'm', segments: 1, traffic: 2, script}]})
  expect(find(project, 'x/m').found.map((user) => assigned(project, user).experiments.x.variant)).toEqual([
    'n=1',
    'n=2',
  ])
})

it('tries an ID that a script singles out', async () => {
  const project = await withX({script: 'if (userid == "zed") { n = uniformChoice(choices=[1], unit=userid); }'})
  expect(find(project, 'x', {variant: 'n=1'}).found).toEqual([{variant: 'n=1', user: 'zed', context: {}}])
})

it('meets the conditions of other experiments, and keeps what was set', async () => {
  const other = {'experiments/y.yaml': {variants, when: '(> posts 3)'}}
  const project = await withX({variants, when: '(or (= platform "ios") paid)'}, other)
  const {found} = find(project, 'x', {with: {y: 'c'}, set: {platform: 'web'}})
  expect(found.map(({context}) => context)).toEqual(variants.map(() => ({platform: 'web', paid: true, posts: 4})))
  expect(found.map((user) => assigned(project, user).experiments.y.variant)).toEqual(['c', 'c', 'c'])
})

it('supplies an input without which another script would fail', async () => {
  const project = await withX({variants}, {'experiments/y.planout': 'if (age > 17) { n = 1; }'})
  expect(find(project, 'x').found.map((user) => assigned(project, user).experiments.x.variant)).toEqual(variants)
})

it('finds a user whom no earlier rule takes', async () => {
  const rule = (ID, when) => ({ID, when, Config: {A: true}})
  const project = await load({
    ...BASE,
    'controls.yaml': [{name: 'A', type: 'bool', fallback: false}],
    'rules.yaml': [
      rule('first', '(> posts 1)'),
      rule('staff', '(and (> posts 0) (in-list "staff" user-id))'),
      rule('dead', '(> posts 2)'),
    ],
  })
  expect(find(project, 'staff').found).toEqual([{variant: null, user: 'staff-0', context: {posts: 1}}])
  expect(find(project, 'dead').unreached[0].reason).toMatch(/earlier rules/)
  expect(() => find(project, 'staf')).toThrow(/no experiment or rule/)
})

it.each(['draft', 'paused'])('searches a %s as if live, and says so', async (status) => {
  const {found, notes} = find(await withX({variants, status}), 'x')
  expect(found).toEqual(find(await withX({variants}), 'x').found)
  expect(notes).toEqual([expect.stringContaining('as if live')])
})

it.each([
  [
    {
      variants: [
        {name: 'a', weight: 1},
        {name: 'b', weight: 0},
      ],
    },
    ['a'],
    /weight of 0/,
  ],
  [{variants, traffic: 0, force: {b: ['ana']}}, ['b'], /"traffic"/],
  [{variants, status: 'completed', winner: 'c'}, ['c'], /completed/],
  [{variants, when: '(and (ends-with email ".com") (ends-with email ".org"))'}, [], /Nobody can meet/],
  [{variants: ['a', 'b'], when: '(= user-id "ana")', force: {a: ['ana']}}, ['a'], /only the IDs/],
])('says why a variant is out of reach: %#', async (experiment, reached, reason) => {
  const {ok, found, unreached} = find(await withX(experiment), 'x')
  expect([ok, found.map(({variant}) => variant)]).toEqual([false, reached])
  expect(unreached[0].reason).toMatch(reason)
})

it('simulate guesses texts that pass ends-with and contains together', async () => {
  const project = await withX({
    variants,
    when: '(and (starts-with email "a") (contains email "+qa") (ends-with email ".com"))',
  })
  const {experiments} = await simulate(project, {users: 2000})
  expect(Object.values(experiments)[0].enrolled).toBeGreaterThan(0)
})
