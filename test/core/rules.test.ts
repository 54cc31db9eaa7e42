import {createHash} from 'node:crypto'
import {describe, expect, it} from 'vitest'
import {assign, runTests} from '../../src/index.js'
import {load} from '../support/projects.js'

const SETTINGS = {attributes: {posts: {type: 'int'}, paid: {type: 'bool'}, device: {type: 'string'}}}
const CONTROLS = ['A', 'B'].map((name) => ({name, type: 'int', fallback: 0}))

const project = (rules, files = {}) =>
  load({
    'experiment.yaml': SETTINGS,
    'controls.yaml': CONTROLS,
    'rules.yaml': rules,
    'lists/staff.txt': '007\nJosé\n',
    ...files,
  })

/** True, false, or undefined for unknown: the expression and its negation tell the three apart. */
async function truthOf(when, context, user = '007') {
  const rules = [
    {ID: 'yes', when, Config: {A: 1}},
    {ID: 'no', when: `(not ${when})`, Config: {B: 1}},
  ]
  return {yes: true, no: false}[assign(await project(rules), user, context).rules[0]]
}

describe('expressions', () => {
  it.each([
    ['(= locale "pt")', {}, undefined],
    ['(or (= locale "pt") paid)', {paid: true}, true],
    ['(or (= locale "pt") paid)', {paid: false}, undefined],
    ['(and (= locale "pt") paid)', {paid: 'false'}, false],
    ['(cond (= locale "pt") false paid true false)', {paid: true}, true],
    ['(> (/ posts 0) 1)', {posts: 1}, undefined],
    ['(= (/ posts 2) 3.5)', {posts: 7}, true],
    ['(= (mod (- posts) 3) 2)', {posts: 7}, true],
    ['(one-of locale "pt" platform)', {locale: 'en'}, undefined],
    ['(starts-with locale "pt")', {locale: 'pt-PT'}, true],
    ['(> client-version "4.9")', {'client-version': '4.10'}, true],
    ['(= client-version "4.9")', {'client-version': '4.9.0'}, true],
    ['(< client-version "5.0")', {'client-version': '5.0.0-beta.2'}, true],
    ['(< client-version "5.0-beta.10")', {'client-version': '5.0.0-beta.2'}, true],
    ['(< account-created "2025-06-01")', {'account-created': '2025-06-01T01:00:00+02:00'}, true],
    ['(in-area 38.7 0 0.1 current-lat current-lng)', {'current-lat': 38.6, 'current-lng': 0.1}, true],
    ['(in-area 0 179 2 current-lat current-lng)', {'current-lat': 0, 'current-lng': -179}, true],
    ['(in-area 0 179 2 current-lat current-lng)', {'current-lat': 0, 'current-lng': -178.9}, false],
    ['(in-area 0 179 2 current-lat current-lng)', {'current-lat': 50}, undefined],
    ['(in-list "staff" user-id)', {}, true],
    ['(in-list "staff" device)', {device: '7'}, false],
    ['(in-list "staff" device)', {device: 'José'}, true],
    ['(in-sample-group "g" 100 user-id)', {}, true],
    ['(in-sample-group "g" 50 device)', {}, undefined],
  ])('%s with %j is %s', async (when, context, expected) => {
    expect(await truthOf(when, context)).toBe(expected)
  })

  it('samples by the documented hash', async () => {
    const loaded = await project([{ID: 'in', when: '(in-sample-group "g" 37.5 user-id)', Config: {A: 1}}])
    for (let user = 0; user < 300; user++) {
      const u = Number(BigInt(`0x${createHash('sha1').update(`g.${user}`).digest('hex').slice(0, 15)}`)) / 2 ** 60
      expect(assign(loaded, String(user)).controls.A).toBe(100 * u < 37.5 ? 1 : 0)
    }
  })

  it('refuses a value that does not fit its attribute, by name', async () => {
    await expect(truthOf('paid', {posts: 1.5})).rejects.toThrow('The attribute "posts": "1.5" is not a whole number.')
  })
})

describe('a block', () => {
  const rules = [
    {id: 'first', SELECTIONEXPRESSION: 'paid', config: {A: '1'}},
    {ID: 'both', when: 'true', Config: {A: 2, B: 2}},
    {ID: 'last', when: '(> posts 5)', Config: {B: 3}},
  ]

  it('is skipped whole, and then pre-empts nothing itself', async () => {
    expect(assign(await project(rules), '1', {paid: true, posts: 9})).toMatchObject({
      controls: {A: 1, B: 3},
      rules: ['first', 'last'],
    })
  })

  it('is explained', async () => {
    const {explain} = assign(await project(rules), '1', {paid: true}, {explain: true})
    expect(explain.rules).toEqual([
      {id: 'first', fate: 'applied', reason: 'paid is true: paid is true'},
      {id: 'both', fate: 'skipped', reason: 'it matches, but first had already set A', preempted_by: ['first']},
      {id: 'last', fate: 'not_matched', reason: '(> posts 5) is unknown: posts is absent'},
    ])
  })
})

describe('tests/', () => {
  it('compares only what is named, and fails for a name that does not exist', async () => {
    const tests = `
- {name: right, user: 007, context: {client-version: 4.10}, expect: {controls: {A: "1"}, rules: [new]}}
- {name: wrong, user: 007, context: {client-version: 4.9}, expect: {controls: {A: 1}}}
- {name: misspelt, user: 007, expect: {experiments: {bannr: {enrolled: true}}}}
`
    const rules = [{ID: 'new', when: '(and (= user-id "007") (> client-version "4.9"))', Config: {A: 1}}]
    const {results} = runTests(
      await project(rules, {'tests/t.yaml': tests, 'experiments/banner.yaml': 'variants: [a, b]'}),
    )
    expect(results.map(({passed}) => passed)).toEqual([true, false, false])
    expect(results[1].failures).toEqual([{path: 'controls.A', line: 3, expected: 1, actual: 0}])
    expect(results[1].explain.rules[0].reason).toContain('client-version is "4.9"')
    expect(results[2].failures[0].message).toBe('There is no experiment "bannr". Did you mean "banner"?')
  })
})
