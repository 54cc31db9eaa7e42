import {createHash} from 'node:crypto'
import path from 'node:path'
import {describe, expect, it} from 'vitest'
import {assign, loadProject, simulate} from '../../src/index.js'
import {codes, folder, load, loadScript, ROOT} from '../support/projects.js'

const referenceHash = (text) => BigInt(`0x${createHash('sha1').update(text).digest('hex').slice(0, 15)}`)
const paramsOf = async (source, user = '7', context = {}) =>
  assign(await loadScript(source), user, context).experiments.s.params

describe('scripts', () => {
  // Each expected value is what Python 3 gives.
  it.each([
    ['(0 - 7) % 3', 2],
    ['7 % (0 - 3)', -2],
    ['[round(0.5), round(1.5), round(2.5), round(0 - 2.5)]', [0, 2, 2, -2]],
    ['[1 == true, [1, [2]] == [1, [2]], "1" == 1]', [true, true, false]],
    ['[!@{}, ![], !"", !"0", 0 || "a"]', [true, true, true, false, true]],
    ['[[1, 2][2], [1, 2][0 - 1], @{"1": 5}[1], @{"a": 5}["constructor"]]', [null, null, null, null]],
    ['[true + true, "ab" * 2, [1] * 2, length("é😀")]', [2, 'abab', [1, 1], 2]],
    ['[max(values=[1, 3, 2]), min("b", "a"), [1, 2] < [1, 3]]', [3, 'a', true]],
    ['null ?? 0 ?? 1', 0],
  ])('computes %s', async (expression, expected) => {
    expect((await paramsOf(`x = ${expression};`)).x).toEqual(expected)
  })

  it('does exact arithmetic on a long ID, and keeps the ID itself text', async () => {
    const params = await paramsOf(
      'odd = userid % 2; scaled = userid * 31 % 1000; same = userid; big = userid > 5;',
      '9007199254740993',
    )
    expect(params).toEqual({
      odd: 1,
      scaled: Number((9007199254740993n * 31n) % 1000n),
      same: '9007199254740993',
      big: true,
    })
  })

  it('names the user and the place where a script fails', async () => {
    await expect(paramsOf('a = 1;\nb = userid % 2;', '007')).rejects.toThrow(
      /s\.planout:2:5: "s" fails for the user "007"/,
    )
  })

  it('spells a unit as Python does', async () => {
    const {x} = await paramsOf('x = randomInteger(min=0, max=999999, unit=[userid, true, missing, 1e-7, ["a"]]);')
    expect(x).toBe(Number(referenceHash("s.x.7.True.None.1e-07.['a']") % 1_000_000n))
  })

  it('takes a salt that depends on the user', async () => {
    const source = 'if (wave) { experiment_salt = wave; } x = randomInteger(min=0, max=999999, unit=userid);'
    expect(await paramsOf(source, '7', {wave: 'two'})).toEqual({x: Number(referenceHash('two.x.7') % 1_000_000n)})
    expect(await paramsOf(source)).toEqual({x: Number(referenceHash('s.x.7') % 1_000_000n)})
  })

  it("binds the ID to the first unit when the project's is never read, unless the user has their own", async () => {
    const source = 'x = randomInteger(min=0, max=999999, unit=device);'
    expect((await paramsOf(source)).x).toBe(Number(referenceHash('s.x.7') % 1_000_000n))
    expect((await paramsOf(source, '7', {device: 'd1'})).x).toBe(Number(referenceHash('s.x.d1') % 1_000_000n))
  })

  it('treats names from the prototype as any others', async () => {
    const params = await paramsOf('__proto__ = 1; toString = valueOf ?? 2;')
    expect(JSON.stringify(params)).toBe('{"__proto__":1,"toString":2}')
  })

  it('never assigns an overridden variable, and draws from what follows from it', async () => {
    const project = await loadScript(
      'p = 0; size = uniformChoice(choices=[1, 2], unit=userid); on = bernoulliTrial(p=p, unit=userid);',
    )
    const {params, variant} = assign(project, '7', {}, {overrides: {p: 1, size: 9}}).experiments.s
    expect([params, variant]).toEqual([{p: 1, size: 9, on: 1}, 'size=9,on=1'])
    expect(() => assign(project, '7', {}, {overrides: {sise: 9}})).toThrow('no control, param or input')
  })

  it("explains each draw's hashed strings", async () => {
    const project = await loadScript('x = sample(choices=[1, 2, 3], unit=[userid, "p"]);')
    expect(assign(project, '7', {}, {explain: true}).explain.experiments[0].draws[0].hashed).toEqual([
      's.x.7.p.2',
      's.x.7.p.2.1',
    ])
  })
})

describe('status and targeting', () => {
  const variants = [
    {name: 'blue', params: {color: 'blue'}},
    {name: 'the control', params: {color: 'gray'}},
  ]
  const when = '(= platform "ios")'

  it.each([
    [{status: 'draft', variants}, 'ios', {color: 'gray'}],
    [{when, variants}, 'web', {color: 'gray'}],
    [{when, variants, control: 'blue'}, undefined, {color: 'blue'}],
    [{when, variants, status: 'completed', winner: 'blue'}, 'ios', {color: 'blue'}],
    [{when, variants, status: 'completed', winner: 'blue'}, 'web', {color: 'gray'}],
    [{status: 'draft', factors: {size: [1, 2]}}, 'ios', {}],
    [{status: 'completed', factors: {size: [1, 2]}, winner: {size: 2}}, 'ios', {size: 2}],
  ])('enrols nobody, and gives the right params (%#)', async (experiment, platform, params) => {
    const {e} = assign(await load({'experiments/e.yaml': experiment}), '1', {platform}).experiments
    expect([e.enrolled, e.variant, e.params]).toEqual([false, null, params])
  })

  it("keeps the project's runtime when one of its files is named alone", async () => {
    const root = folder({'experiment.yaml': 'runtime: planout-js', 'experiments/e.yaml': 'variants: [a, b]'})
    expect(assign(await loadProject(path.join(root, 'experiments/e.yaml')), '1').experiments.e.runtime).toBe(
      'planout-js',
    )
  })
})

describe('custom operators', () => {
  const die = {
    random: true,
    required: ['sides'],
    evaluate: ({sides}, random) => Number(random.hash('roll') % BigInt(sides)),
  }

  it('get the exact hash of the unit and what they append', async () => {
    const project = await loadScript('x = die(sides=1000003, unit=userid);', {operators: {die}})
    expect(assign(project, '7').experiments.s.params.x).toBe(Number(referenceHash('s.x.7.roll') % 1000003n))
  })

  it('have their declared arguments checked', async () => {
    expect(await codes({'experiments/s.planout': 'x = die(side=6, unit=userid);'}, {operators: {die}})).toEqual([
      'bad-arguments',
    ])
  })

  it('fail with the user and the place', async () => {
    const project = await loadScript('x = broken();', {operators: {broken: {evaluate: () => NaN}}})
    expect(() => assign(project, '7')).toThrow(/1:5: "s" fails for the user "7"/)
  })

  it("include the example's normal draw", async () => {
    const example = path.join(ROOT, 'examples/custom-operator')
    const project = await loadProject(path.join(example, 'latency.planout'), {
      operators: path.join(example, 'operators.mjs'),
    })
    const {groups} = (await simulate(project, {users: 40_000})).experiments[0].splits[0]
    const within = (low, high) =>
      groups.filter(({from, to}) => from >= low && to !== null && to <= high).reduce((sum, {share}) => sum + share, 0)
    expect(within(250, 350)).toBeCloseTo(0.6827, 2)
    expect(within(200, 400)).toBeCloseTo(0.9545, 2)
  })
})
