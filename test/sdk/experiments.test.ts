import {runInNewContext} from 'node:vm'
import {gzipSync} from 'node:zlib'
import {buildSync} from 'esbuild'
import fc from 'fast-check'
import {expect, it} from 'vitest'
import {assign} from '../../src/index.js'
import {bundleOf, bundleText} from '../../src/project/bundle.js'
import {createExperiments} from '../../src/sdk/index.js'
import {anyId, drawingScript, seeded} from '../support/generators.js'
import {load, ROOT} from '../support/projects.js'

const always = (name, params = {}) => [
  {name, weight: 1, params},
  {name: 'never', weight: 0},
]
const FILES = {
  'experiment.yaml': {attributes: {age: {type: 'int'}, page: {type: 'string'}}},
  'controls.yaml': ['A', 'B', 'C'].map((name) => ({name, type: 'int', fallback: 0})),
  'lists/staff.txt': '007\nJosé\n',
  'rules.yaml': [
    {ID: 'old', when: '(> age 30)', Config: {A: 1}},
    {ID: 'half', when: '(in-sample-group "g" 50 user-id)', Config: {A: 2, B: 2}},
    {ID: 'staff', when: '(or (in-list "staff" user-id) (= page "home"))', Config: {B: 3, C: 3}},
    {ID: 'new', when: '(> account-created "2026-01-01")', Config: {C: 4}},
  ],
  'experiments/banner.yaml': {variants: always('blue', {size: 2}), force: {never: ['tester']}},
  'experiments/won.yaml': {status: 'completed', winner: 'b', variants: ['a', 'b']},
  'experiments/shop.yaml': {
    namespace: 'shop',
    segments: 1,
    history: [{add: 'only', segments: 1, variants: always('x', {tone: 'dry'})}],
  },
}

async function start(files = {}, options = {}) {
  const [events, errors] = [[], []]
  const bundle = bundleOf(await load({...FILES, ...files}, options))
  const onError = (error) => errors.push(error.message)
  return {events, errors, sdk: createExperiments({bundle, onEvent: (event) => events.push(event), onError, ...options})}
}

const SCRIPTED = ['planout', 'planout-js', 'planout-js-compat', 'planout-go']
const person = fc.tuple(anyId, fc.record({age: fc.nat(60), page: fc.constantFrom('home', 'cart')}))

it.each([...SCRIPTED, 'rocketbucket', 'wagtail', 'choices'])('gives what assign gives under %s', async (runtime) => {
  const people = fc.array(person, {minLength: 12, maxLength: 12})
  const agrees = async (script, salt, traffic, users) => {
    const history = [
      {add: 'p', segments: 3, factors: {n: [1, 2, 3]}},
      {add: 'q', segments: 4, factors: {m: ['u', 'v']}},
    ]
    const project = await load({
      ...FILES,
      ...(runtime !== 'choices' && {
        'experiments/v.yaml': {runtime, salt, traffic, when: '(> age 9)', variants: ['a', 'b'], force: {b: ['0']}},
      }),
      ...(SCRIPTED.includes(runtime) && {'experiments/s.yaml': {runtime, salt, unit: 'userid', script}}),
      ...(SCRIPTED.includes(runtime) && {'experiments/n.yaml': {namespace: salt, runtime, segments: 9, history}}),
      ...(runtime === 'choices' && {
        'experiments/c.json': {
          name: salt,
          experiments: [{name: 'p', segments: '0f'.repeat(16), params: [{name: 'n', values: {choices: ['u', 'v']}}]}],
        },
      }),
    })
    const sdk = createExperiments({bundle: bundleText(project)})
    // All are alive at once, and are read in turns.
    const made = users.map(([id, context]) => [sdk.for(id, context), assign(project, id, context)])
    for (const name of ['C', 'B', 'A'])
      for (const [user, {controls}] of made) expect(user.control(name)).toBe(controls[name])
    for (const [user, expected] of made) expect(JSON.stringify(user.payload())).toBe(JSON.stringify(expected))
  }
  const salt = fc.nat().map((n) => `salt${n}`)
  await fc.assert(fc.asyncProperty(drawingScript, salt, fc.constantFrom(40, 100), people, agrees), seeded(8))
})

it('records only enrolled users, under full names, and each exposure once', async () => {
  const {sdk, events} = await start()
  const user = sdk.for(7)
  expect([user.variant('won'), user.param('shop/only', 'tone'), user.variant('shop/other')]).toEqual(['b', 'dry', null])
  for (const name of ['shop/only', 'shop', 'shop/other', 'won']) user.expose(name)
  sdk.for('tester').expose('banner')
  user.override({experiments: {'shop/only': {variant: 'never'}}})
  user.track('buy', {value: 3})
  expect(user.variant('shop')).toBe('never')
  const label = expect.any(String)
  expect(events).toEqual([
    {experiment: 'shop/only', user: '7', event: 'exposure', variant: 'x', label},
    {experiment: 'banner', user: '7', event: 'buy', variant: 'blue', label, value: 3},
  ])
})

it('runs only what is read, and gives the default where a script fails', async () => {
  let calls = 0
  const operators = {fail: {required: ['value'], evaluate: () => (calls++, JSON.parse('{'))}}
  const {sdk, errors} = await start({'experiments/s.planout': 'x = fail(value=userid);'}, {operators})
  const user = sdk.for('1')
  expect([user.variant('banner'), user.control('A'), calls]).toEqual(['blue', 0, 0])
  expect([user.param('s', 'x', 5), user.variant('s'), user.payload().experiments.banner.variant]).toEqual([
    5,
    null,
    'blue',
  ])
  expect(errors).toEqual([expect.stringContaining('"s" fails for the user "1"')])
})

it('takes a Date, and reports a value that does not fit', async () => {
  const {sdk, errors} = await start()
  expect(sdk.for(null).control('A', 9)).toBe(0)
  const {rules} = sdk.for('1', {age: 'old', 'account-created': new Date('2026-05-01')}).payload()
  expect([rules.includes('new'), rules.includes('old')]).toEqual([true, false])
  expect(errors).toEqual([expect.stringContaining('user ID'), expect.stringContaining('"age"')])
})

it('never throws, whatever it is given', async () => {
  const {sdk} = await start()
  const anything = fc.anything({withBigInt: true, withDate: true, withMap: true, withNullPrototype: true})
  const survives = (a, b) => {
    for (const user of [sdk.for(a, b), sdk.for('1', {age: a, page: b}), createExperiments({bundle: a}).for('1')]) {
      user.override(b)
      user.expose(a)
      user.track(a, b)
      expect([user.control(a, 'd'), user.param(a, b, 'd'), user.variant(a)]).toEqual(['d', 'd', null])
      expect(user.payload()).toHaveProperty('experiments')
    }
  }
  fc.assert(fc.property(anything, anything, survives), seeded(200))
})

it('keeps the last good bundle, and holds a user to the one they began with', async () => {
  const colored = async (color) => bundleText(await load({'experiments/e.yaml': {variants: always(color)}}))
  const errors = []
  let answer = await colored('red')
  const sdk = createExperiments({
    url: 'unused',
    fetch: async () => new Response(answer),
    onError: (e) => errors.push(e),
  })
  expect(await sdk.ready()).toBe(true)
  const early = sdk.for('1')
  for (answer of ['{"version": 99}', '{"version": 1}', '<html>'])
    expect([await sdk.refresh(), sdk.for('1').variant('e')]).toEqual([false, 'red'])
  answer = await colored('blue')
  await sdk.refresh()
  expect([early.variant('e'), sdk.for('1').variant('e'), errors.length]).toEqual(['red', 'blue', 3])
  await sdk.close()
})

it('fits in 25,000 bytes, and starts where there is no fetch, window or timer', async () => {
  const options = {entryPoints: [`${ROOT}/src/sdk/index.ts`], bundle: true, minify: true, write: false}
  expect(gzipSync(buildSync({...options, format: 'esm'}).outputFiles[0].text).length).toBeLessThanOrEqual(25_000)
  const code = `${buildSync({...options, globalName: 'sdk'}).outputFiles[0].text}; sdk.createExperiments({bundle}).for(1).variant('banner')`
  expect(runInNewContext(code, {TextEncoder, TextDecoder, btoa, bundle: bundleText(await load(FILES))})).toBe('blue')
})
