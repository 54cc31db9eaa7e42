import path from 'node:path'
import {GrowthBookClient} from '@growthbook/growthbook'
import {FlagdCore} from '@openfeature/flagd-core'
import {FlagdCore as LegacyCore} from 'flagd-core-legacy'
import {describe, expect, it} from 'vitest'
import {diff, loadProject, simulate} from '../../src/index.js'
import {find} from '../../src/preflight/find/find.js'
import {findingView} from '../../src/views/find.js'
import {simulationPage} from '../../src/views/simulation/page.js'
import {simulationView} from '../../src/views/simulation/terminal.js'
import {folder} from '../support/projects.js'

const users = 3000
const IDS = Array.from({length: users}, (_, n) => String(n))

const open = (file, options?) => loadProject(path.join(folder({'f.json': file}), 'f.json'), options)
const flag = (targeting, more = {}) => ({
  state: 'ENABLED',
  variants: {on: 'on', off: 'off'},
  defaultVariant: 'off',
  targeting,
  ...more,
})
const flagd = (targeting, more = {}) => ({flags: {search: flag(targeting, more)}})
const split = (on, off, ...by) => ({fractional: [...by, ['on', on], ['off', off]]})
const feature = (...rules) => ({defaultValue: 'none', rules})
const growthbook = (...rules) => ({features: {search: feature(...rules)}})
const arms = (more = {}) => ({variations: ['a', 'b'], meta: [{key: 'a'}, {key: 'b'}], hashVersion: 2, ...more})

function official(file, name = 'search', Core: typeof FlagdCore | typeof LegacyCore = FlagdCore) {
  if (file.features) {
    const client = new GrowthBookClient().initSync({payload: file})
    return (id, context = {}) => client.evalFeature(name, {attributes: {id, ...context}}).value
  }
  const core = new Core()
  core.setConfigurations(JSON.stringify(file))
  return (id, context = {}) => core.resolveStringEvaluation(name, '', {targetingKey: id, ...context}).value
}
const count = (test) => IDS.filter(test).length
const differing = (a, b) => count((id) => a(id) !== b(id))
const servedIn = ({experiments}) => Object.fromEntries(experiments[0].served.map(({value, count}) => [value, count]))

describe('simulate, on flags', () => {
  it.each([
    [flagd(split(10, 90)), 'on', 0.1],
    [growthbook(arms({weights: [0.3, 0.7]})), 'a', 0.3],
  ])('counts as the official evaluator does', async (file, variant, expected) => {
    const [result, theirs] = [await simulate(await open(file), {users}), official(file)]
    expect(result.ok).toBe(true)
    expect(servedIn(result)[variant]).toBe(count((id) => theirs(id) === variant))
    expect(result.experiments[0]!.splits[0]!.groups[0]).toMatchObject({value: variant, expected})
    for (const view of [simulationView, simulationPage])
      expect(view(result)).toMatch(/served[^]*is assumed|is assumed[^]*served/)
  })

  it.each([
    ['replaced weights', growthbook(arms({weights: [90, 10]}))],
    ['stacked rollouts', growthbook({force: 'a', coverage: 0.5}, {force: 'b', coverage: 0.5})],
    ['a shared hash', {flags: {a: flag(split(1, 1, {var: 'email'})), b: flag(split(1, 1, {var: 'email'}))}}],
  ])('fails %s', async (_, file) => {
    expect((await simulate(await open(file), {users})).ok).toBe(false)
  })

  it('passes experiments that one namespace keeps apart', async () => {
    const [a, b] = [arms({key: 'a', namespace: ['n', 0, 0.5]}), arms({key: 'b', namespace: ['n', 0.5, 1]})]
    for (const file of [{features: {a: feature(a), b: feature(b)}}, growthbook(a, b)])
      expect((await simulate(await open(file), {users})).ok).toBe(true)
  })

  it('finds a shared hash among screened pairs', async () => {
    const flags = Object.fromEntries(
      IDS.slice(0, 210).map((n) => [`f${n}-`, flag(split(1, 1, ...(+n < 2 ? [{var: 'email'}] : [])))]),
    )
    const {screening, pairs} = await simulate(await open({flags}), {users: 1000})
    expect(screening).toBeDefined()
    expect(pairs.map(({a, b}) => [a.slice(0, 3), b.slice(0, 3)])).toEqual([['f0-', 'f1-']])
  })

  it('makes up nested attributes, and distinct values for one that is both tested and hashed', async () => {
    const tests = [{'==': [{var: 'account.plan'}, 'pro']}, {ends_with: [{var: 'email'}, '@example.com']}]
    const result = await simulate(await open(flagd({if: [{and: tests}, split(1, 1, {var: 'email'}), null]})), {users})
    const {users: reached, p} = result.experiments[0]!.splits[0]!
    expect(result).toMatchObject({ok: true, inferred: ['account.plan']})
    expect(reached).toBeGreaterThan(100)
    expect(reached).toBeLessThan(users / 2)
    expect(p).not.toBeNull()
    expect(result.notes.join()).toContain('IDs were made up for "email"')
  })

  it('honours declared values, the clock and --only', async () => {
    const tests = [{'==': [{var: 'plan'}, 'pro']}, {'>': [{var: '$flagd.timestamp'}, 1000]}]
    const root = folder({
      'experiment.yaml': {attributes: {plan: {type: 'string', values: ['pro']}}},
      'experiments/f.json': {flags: {other: flag(split(1, 1)), search: flag({if: [{and: tests}, 'on', 'off']})}},
    })
    const at = async (now) => servedIn(await simulate(await loadProject(root, {now}), {users, only: ['search']}))
    expect([await at(0), await at(2_000_000)]).toEqual([
      {on: 0, off: users},
      {on: users, off: 0},
    ])
  })
})

describe('diff, on flags', () => {
  it.each([
    ['weights', flagd(split(10, 90)), flagd(split(25, 75))],
    [
      'order',
      flagd(split(1, 1)),
      flagd({
        fractional: [
          ['off', 1],
          ['on', 1],
        ],
      }),
    ],
    ['default', flagd({}), flagd({}, {defaultVariant: 'on'})],
    ['state', flagd(split(1, 1)), flagd(split(1, 1), {state: 'DISABLED'})],
    ['seed', growthbook(arms()), growthbook(arms({seed: 'other'}))],
    ['hash version', growthbook(arms({hashVersion: 1})), growthbook(arms())],
    ['order', growthbook({force: 'a'}, {force: 'b'}), growthbook({force: 'b'}, {force: 'a'})],
  ])('counts and names a change of %s', async (cause, before, after) => {
    const result = await diff(await open(before), await open(after), {users, maxSwitched: 1})
    expect(result.experiments).toMatchObject([
      {
        change: 'changed',
        switched: differing(official(before), official(after)),
        causes: [expect.stringContaining(cause)],
      },
    ])
    expect(result.over_limit).toEqual(['search'])
  })

  it("previews flagd's upgrade", async () => {
    const file = flagd(split(10, 90))
    const {experiments} = await diff(await open(file, {runtime: 'flagd-legacy'}), await open(file), {users})
    expect(experiments[0]!.switched).toBe(differing(official(file, 'search', LegacyCore), official(file)))
  })

  it('sees a rename, and whom it moves', async () => {
    const [before, after] = [flagd(split(1, 1)), {flags: {lookup: flag(split(1, 1))}}]
    const result = await diff(await open(before), await open(after), {users})
    const switched = differing(official(before), official(after, 'lookup'))
    expect(result.renames).toMatchObject([{from: 'search', to: 'lookup', reshuffles: true, switched}])
    expect(result.experiments).toMatchObject([
      {change: 'added', entered: users, switched: 0},
      {change: 'removed', left: users, switched: 0},
    ])
  })

  it('says that sticky bucketing makes the count an upper bound', async () => {
    const {notes} = await diff(await open(growthbook(arms())), await open(growthbook(arms({seed: 's'}))), {users})
    expect(notes.join()).toContain('upper bound')
  })
})

describe('find, on flags', () => {
  it.each([
    flagd({
      if: [{and: [{'===': [{var: 'zip'}, '123']}, {'>': [{var: 'age'}, 17]}]}, split(1, 99, {var: 'email'}), 'off'],
    }),
    flagd({if: [{in: [{var: 'targetingKey'}, ['ana']]}, 'on', 'off']}),
  ])('gives users whom the official evaluator agrees on', async (file) => {
    const finding = find(await open(file), 'search')
    expect(finding.found.map(({user, context}) => official(file)(user, context))).toEqual(['on', 'off'])
  })

  it('quotes text that --set would read as a number', async () => {
    const finding = find(await open(flagd({if: [{'===': [{var: 'zip'}, '123']}, 'on', 'off']})), 'search', {
      variant: 'on',
    })
    expect(findingView(finding, 'search')).toContain(`--set 'zip="123"'`)
  })

  it('says why a disabled flag has no users', async () => {
    const {ok, unreached} = find(await open(flagd({}, {state: 'DISABLED'})), 'search')
    expect([ok, unreached[0]!.reason]).toEqual([false, expect.stringContaining('disabled')])
  })
})
