import {describe, expect, it} from 'vitest'
import {assign, simulate} from '../../src/index.js'
import {cli} from '../support/cli.js'
import {folder, load, read} from '../support/projects.js'

const many = (count, text, extension = 'yaml') =>
  Object.fromEntries(Array.from({length: count}, (_, i) => [`experiments/e${i}.${extension}`, text]))
// Members of one namespace make many splits for little work, since each user is in only one.
const history = Array.from({length: 200}, (_, i) => ({add: `m${i}`, segments: 1, factors: {x: [1, 2]}}))
const FILLER = {'experiments/filler.yaml': {namespace: 'filler', segments: 200, history}}
const failures = ({pairs}) => pairs.filter(({ok}) => !ok)
const names = (pairs) => pairs.map(({a, b}) => `${a} ${b}`).sort()

describe('past 200 splits', () => {
  it('screening fails the same pairs as testing them all', async () => {
    const coin = (name, more) => `${name} = bernoulliTrial(p=0.5, ${more});`
    const project = await load({
      ...FILLER,
      'experiments/salt1.yaml': 'salt: copied\nvariants: [a, b, c, d, e, f]',
      'experiments/salt2.yaml': 'salt: copied\nvariants: [a, b, c, d, e, f]',
      'experiments/full1.planout': 'x = bernoulliTrial(p=0.02, full_salt="f", unit=userid);',
      'experiments/full2.planout': 'x = bernoulliTrial(p=0.02, full_salt="f", unit=userid);',
      'experiments/fed.planout': `x = uniformChoice(choices=[1, 2, 3, 4, 5, 6, 7, 8], full_salt="g", unit=userid); ${coin('y', 'full_salt="h", unit=x')}`,
      'experiments/twin.planout': 'x = uniformChoice(choices=[1, 2, 3, 4, 5, 6, 7, 8], full_salt="g", unit=userid);',
      'experiments/computed.planout': coin('x', 'full_salt=word, unit=userid'),
      'experiments/written.planout': coin('x', 'full_salt="w", unit=userid'),
      'experiments/ns.yaml': {
        namespace: 'ns',
        segments: 10,
        history: ['m', 'n'].map((add) => ({add, segments: 5, script: coin('x', 'full_salt="n", unit=userid')})),
      },
    })
    const options = {users: 15_000, set: {word: 'w'}}
    const [screened, all] = [await simulate(project, options), await simulate(project, {...options, allPairs: true})]
    expect(names(screened.pairs)).toEqual([
      'computed.x written.x',
      'fed.x fed.y',
      'fed.x twin.x',
      'fed.y twin.x',
      'full1.x full2.x',
      'salt1.variant salt2.variant',
    ])
    expect([screened.pairs, screened.experiments]).toEqual([failures(all), all.experiments])
    expect(screened.screening).toMatchObject({pairs: all.pairs.length, complete: true})
    expect(screened.screening.suspects).toBeLessThan(30)
    expect([screened.notes, all.notes]).toEqual([[expect.stringContaining('--all-pairs')], []])
  }, 30_000)

  it("finds RocketBucket's ties, which are too faint for the sample", async () => {
    const rollout = 'runtime: rocketbucket\nvariants: [{name: a, weight: 1}, {name: b, weight: 99}]'
    const rollouts = Object.fromEntries([...'pqrstu'].map((name) => [`experiments/${name}.yaml`, rollout]))
    const whole = await simulate(await load({...FILLER, ...rollouts}), {users: 100_000, idFormat: 'uuid'})
    const alone = await simulate(await load(rollouts), {users: 100_000, idFormat: 'uuid'})
    const clear = names(alone.pairs.filter(({p}) => p !== null && p < 1e-8))
    expect(clear.length).toBeGreaterThan(0)
    expect(names(whole.pairs)).toEqual(expect.arrayContaining(clear))
  }, 30_000)

  it('finds computed and copied salts among more than 1,000', async () => {
    const coin = (salt) => `x = bernoulliTrial(p=0.5, full_salt=${salt}, unit=userid);`
    const salts = {a: '"w"', b: '"v"', y: '"v"', z: 'word'}
    const planted = Object.entries(salts).map(([name, salt]) => [`experiments/${name}.planout`, coin(salt)])
    const project = await load({...many(1000, 'variants: [a, b]'), ...Object.fromEntries(planted)})
    expect(names((await simulate(project, {users: 200, set: {word: 'w'}})).pairs)).toEqual(['a.x z.x', 'b.x y.x'])
  }, 30_000)

  it('says so when there are more suspects than it follows up', async () => {
    const {ok, screening, notes} = await simulate(await load(many(340, 'salt: one\nvariants: [a, b]')), {users: 100})
    expect([ok, screening.complete, notes[0]]).toEqual([false, false, expect.stringContaining('more suspects')])
  }, 30_000)

  it('leads with what is wrong', () => {
    const copy = 'salt: copied\nvariants: [a, b]'
    const root = folder({...FILLER, 'experiments/y.yaml': copy, 'experiments/z.yaml': copy})
    const {status, stdout} = cli(root, 'simulate --users 2000 --check --html page.html')
    expect([status, stdout]).toEqual([1, expect.stringMatching(/^FAILED.*\n\ny.variant and z.variant move together/)])
    expect(stdout.split('\n').length).toBeLessThan(25)
    expect(read(root, 'page.html')).toMatch(/z.variant move together[^]*<details[^>]*><summary>203 experiments/)
  }, 30_000)
})

describe('made-up IDs', () => {
  const script = (unit) => ({
    'experiments/s.yaml': {unit: 'userid', script: `x = uniformChoice(choices=[1, 2], unit=${unit});`},
  })

  it.each([
    ['userid', 0, 0],
    ['device', 1, 0],
    ['userId', 1, 1],
    ['user_id', 1, 1],
    ['usreid', 1, 1],
  ])('for the unit %s give %d notes and %d warnings', async (unit, notes, warnings) => {
    const project = await load(script(unit))
    const result = await simulate(project, {users: 100})
    expect([result.notes.length, result.warnings.length]).toEqual([notes, warnings])
    const arms = new Set([...'0123456789'].map((id) => assign(project, id).experiments.s.params.x))
    expect(arms.size).toBe(notes > 0 ? 1 : 2)
  })

  it('are named in every format', () => {
    const root = folder(script('userId'))
    const {stdout} = cli(root, 'simulate --users 100 --html page.html')
    const json = cli(root, 'simulate --users 100 --json')
    for (const text of [stdout, read(root, 'page.html'), json.stdout, json.stderr])
      for (const words of [/IDs were made up for/, /Did\s+you\s+mean/]) expect(text).toMatch(words)
  })
})

it('points to --only when a path is the name of an experiment', () => {
  const root = folder({'experiments/banner.yaml': 'variants: [a, b]'})
  expect(cli(root, 'simulate banner')).toMatchObject({status: 2, stderr: expect.stringContaining('--only banner')})
  expect(cli(root, 'simulate other')).toMatchObject({status: 2, stderr: expect.not.stringContaining('--only')})
})
