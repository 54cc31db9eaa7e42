import {existsSync} from 'node:fs'
import path from 'node:path'
import fc from 'fast-check'
import {describe, expect, it} from 'vitest'
import {assign, loadProject, simulate} from '../../src/index.js'
import {cli} from '../support/cli.js'
import {drawingScript, seeded} from '../support/generators.js'
import {folder, load, loadScript, ROOT} from '../support/projects.js'

const splitOf = (result, param, index = 0) => result.experiments[index].splits.find((split) => split.param === param)

function countsOf(values) {
  const counts = {}
  for (const value of values) counts[JSON.stringify(value)] = (counts[JSON.stringify(value)] ?? 0) + 1
  return counts
}

function expectTally({groups, grouped_by}, values) {
  if (groups.some((group) => 'from' in group)) {
    const inBin = ({from, to}) =>
      values.filter((value) => value >= (from ?? -Infinity) && value < (to ?? Infinity)).length
    expect(groups.map(({count}) => count)).toEqual(groups.map(inBin))
    expect(groups.reduce((sum, {count}) => sum + count, 0)).toBe(values.length)
    return
  }
  const seen = grouped_by === 'first item' ? values.map(([first]) => first) : values
  expect(
    Object.fromEntries(groups.filter(({count}) => count > 0).map(({value, count}) => [JSON.stringify(value), count])),
  ).toEqual(countsOf(seen))
}

describe('counts equal the tally of assign over the same IDs', () => {
  const ids = Array.from({length: 1100}, (_, n) => `u${n}`)
  const options = {users: ids.length, idFormat: 'u{n}', set: {page: 'home', age: 31}}

  it('for generated scripts, alone and in a namespace, under every PlanOut runtime', async () => {
    const runtimes = fc.constantFrom('planout', 'planout-js', 'planout-js-compat', 'planout-go')
    const property = fc.asyncProperty(drawingScript, runtimes, async (script, runtime) => {
      const history = [{add: 'm', segments: 4, script}]
      const project = await load(
        {'experiments/a.planout': script, 'experiments/ns.yaml': {namespace: 'ns', segments: 7, history}},
        {runtime},
      )
      const {experiments} = await simulate(project, options)
      const assignments = ids.map((id) => assign(project, id, options.set).experiments)
      for (const {name, enrolled, splits} of experiments) {
        const states = assignments.map((each) => each[name.split('/')[0]])
        expect(enrolled).toBe(states.filter((state) => state.enrolled).length)
        for (const split of splits) {
          const values = states.map((state) => (name === 'ns' ? state.experiment : state.params[split.param]))
          expectTally(
            split,
            values.filter((value) => value !== undefined),
          )
        }
      }
    })
    await fc.assert(property, seeded(60))
  })

  it('for rules and controls, from a file with attributes', async () => {
    const users = ids.map((id, n) => ({
      id,
      locale: ['pt-PT', 'en-US', undefined][n % 3],
      posts: n % 500,
      'client-version': n % 2 ? '4.10' : '4.9',
      'current-lat': 38.7,
      'current-lng': -9 - (n % 5) / 4,
    }))
    const project = await loadProject(path.join(ROOT, 'examples/regional-launch'))
    const result = await simulate(project, {
      ids: path.join(folder({'u.jsonl': users.map((user) => JSON.stringify(user)).join('\n')}), 'u.jsonl'),
    })
    const assignments = users.map((user) => assign(project, user.id, user))
    for (const control of result.controls)
      expectTally(
        control,
        assignments.map(({controls}) => controls[control.name]),
      )
    for (const {id, applied} of result.rules)
      expect(applied).toBe(assignments.filter(({rules}) => rules.includes(id)).length)
  })
})

describe('the tests', () => {
  const STOREFRONT = `color = uniformChoice(choices=['red', 'green', 'blue'], unit=userid);
copy = weightedChoice(choices=['a', 'b', 'a', 'never'], weights=[2, 5, 3, 0], unit=userid);
offer = bernoulliTrial(p=0.3, unit=userid);`

  it('match PlanOut for Python and SciPy', async () => {
    const result = await simulate(await load({'experiments/storefront.planout': STOREFRONT}))
    expect(splitOf(result, 'copy').groups.map(({value, count, expected}) => [value, count, expected])).toEqual([
      ['a', 50183, 0.5],
      ['b', 49817, 0.5],
      ['never', 0, 0],
    ])
    expect(splitOf(result, 'color').p).toBeCloseTo(0.7315351556535699, 10)
    expect(result.pairs.find(({a, b}) => a === 'storefront.color' && b === 'storefront.offer').p).toBeCloseTo(
      0.9298072882401732,
      10,
    )
  })

  it('find a copied salt among many experiments, and nothing else', async () => {
    const files = Object.fromEntries(
      Array.from({length: 30}, (_, i) => [
        `experiments/e${i}.yaml`,
        {salt: `s${i === 23 ? 4 : i}`, variants: ['a', 'b', 'c']},
      ]),
    )
    const {ok, pairs} = await simulate(await load(files), {users: 5000})
    expect([ok, pairs.length, pairs.filter((pair) => !pair.ok)]).toMatchObject([
      false,
      435,
      [{a: 'e23.variant', b: 'e4.variant', cramers_v: expect.closeTo(1, 9)}],
    ])
  })

  it("catch the example's 52/48", () => {
    const {status, json} = cli(ROOT, 'simulate examples/mistakes/rocketbucket.json --check --json')
    expect([status, splitOf(json(), 'variant').groups.map(({count}) => count)]).toEqual([1, [51924, 48076]])
  })

  it('fail a value that the file never intends', async () => {
    const split = splitOf(
      await simulate(await loadScript('die = randomInteger(min=1, max=6, unit=userid);', {runtime: 'planout-js'}), {
        users: 600,
      }),
      'die',
    )
    expect(split).toMatchObject({
      ok: false,
      groups: expect.arrayContaining([
        expect.objectContaining({value: 6, count: 0}),
        expect.objectContaining({value: 0, expected: 0}),
      ]),
    })
  })

  it('are left out where odds differ by design, or users share a unit', async () => {
    const source =
      'a = bernoulliTrial(p=0.5, unit=userid); b = bernoulliTrial(p=[0.1, 0.9][a], unit=userid); c = bernoulliTrial(p=0.5, unit=city);'
    const result = await simulate(await loadScript(source), {users: 5000, set: {city: 'Porto'}})
    expect([result.ok, splitOf(result, 'b').p, splitOf(result, 'c').p, result.pairs]).toEqual([true, null, null, []])
  })

  it('know what a nested draw makes of its outcomes', async () => {
    const {groups} = splitOf(
      await simulate(await loadScript("x = 10 * bernoulliTrial(p=0.25, unit=userid, salt='x');"), {users: 100}),
      'x',
    )
    expect(groups.map(({value, expected}) => [value, expected])).toEqual([
      [0, 0.75],
      [10, 0.25],
    ])
  })
})

describe('the population', () => {
  const rules = (...conditions) => ({
    'controls.yaml': conditions.map((_, i) => ({name: `C${i}`, type: 'bool', fallback: false})),
    'rules.yaml': conditions.map((when, i) => ({ID: `r${i}`, when, Config: {[`C${i}`]: true}})),
  })

  it('draws attributes as declared, and independently', async () => {
    const attributes =
      'attributes: {locale: {type: string, values: {pt: 1, en: 3}}, posts: {type: int, min: 1, max: 10}, account-created: {type: date, min: 2024-01-01, max: 2024-01-11}}'
    const conditions = [
      '(= locale "pt")',
      '(= posts 10)',
      '(< account-created "2024-01-04")',
      '(and (= locale "pt") (<= posts 5) (in-sample-group "g" 50 user-id))',
    ]
    const result = await simulate(await load({'experiment.yaml': attributes, ...rules(...conditions)}), {
      users: 400_000,
    })
    expect(result.rules.map(({matched}) => matched / result.users)).toEqual(
      [0.25, 0.1, 0.3, 0.0625].map((share) => expect.closeTo(share, 2)),
    )
    expect(result.inferred).toEqual([])
  })

  it('exercises each rule with inferred values, and says that they are no forecast', async () => {
    const conditions = [
      '(and (in-area -41 177 0.01 current-lat current-lng) (not= platform "web"))',
      '(and (> client-version "4.9") (< client-version "4.10"))',
      '(and (starts-with locale "en") (not= locale "en"))',
      '(< account-created "2020-01-01")',
    ]
    const {rules: reach, notes} = await simulate(await load(rules(...conditions)), {users: 2000})
    for (const {applied} of reach) expect(applied > 0 && applied < 2000).toBe(true)
    expect(notes[0]).toContain('no forecast')
  })

  it('needs every input that is not a unit and has no fallback', async () => {
    const project = await loadScript(
      'if (country == (home ?? "PT")) { x = bernoulliTrial(p=0.5, unit=[userid, page]); }',
    )
    await expect(simulate(project)).rejects.toThrow('Nobody supplies "country", which "s" needs.')
  })

  it('has distinct version 4 UUIDs, which the seed changes', async () => {
    const seen = []
    const project = await loadScript('x = spy(id=userid);', {
      operators: {spy: {required: ['id'], evaluate: ({id}) => seen.push(id)}},
    })
    for (const seed of [1, 1, 2]) await simulate(project, {users: 500, idFormat: 'uuid', seed})
    expect(new Set(seen).size).toBe(1000)
    expect(seen.filter((id) => !/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/.test(id))).toEqual(
      [],
    )
  })
})

describe('threads', () => {
  // The operator dawdles on the main thread until a worker has run it, so that both are sure to take part.
  const operators = `import {existsSync, writeFileSync} from 'node:fs'
import {isMainThread} from 'node:worker_threads'
let calls = 0
export default {meet: {evaluate() {
  if (++calls % 4096 > 0 || !process.env.MEET) return 1
  if (!isMainThread) writeFileSync('met', '')
  else if (!existsSync('met')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60)
  return 1
}}}`
  const run = (script, workers) => {
    const root = folder({'operators.mjs': operators, 's.planout': `m = meet(); ${script}`})
    const result = cli(
      root,
      `simulate s.planout --operators operators.mjs --users 1000000 --json --workers ${workers}`,
      {env: workers > 1 ? {MEET: '1'} : {}},
    )
    expect(existsSync(path.join(root, 'met'))).toBe(workers > 1)
    return result
  }

  it('do not change the output', () => {
    const script =
      'a = uniformChoice(choices=[1, 2, 3], unit=userid); b = uniformChoice(choices=[userid % 50, a], unit=userid); c = randomFloat(min=0, max=a, unit=[userid, page]); d = bernoulliTrial(p=0.1, unit=userid);'
    expect(run(script, 3).json()).toEqual(run(script, 1).json())
  })

  it('report the first user for whom a script fails', () => {
    const {status, stderr} = run('x = 1 / (userid < 900000);', 3)
    expect([status, stderr]).toEqual([2, expect.stringContaining('fails for the user "900000"')])
  })
})

it('says when a file repeats its users', async () => {
  const root = folder({'experiments/e.yaml': 'variants: [a, b]', 'ids.txt': '1\n2\n1\n1\n'})
  const {notes} = await simulate(await loadProject(root), {ids: path.join(root, 'ids.txt')})
  expect(notes).toEqual([expect.stringContaining('2 rows repeat an earlier ID')])
})
