import {createHash} from 'node:crypto'
import {describe, expect, it} from 'vitest'
import {diff, loadProject, simulate} from '../../src/index.js'
import {loadSides} from '../../src/preflight/diff/sides.js'
import {updateLock} from '../../src/project/identity/lock-update.js'
import {diffView} from '../../src/views/diff/terminal.js'
import {diffMarkdown, diffVerdict} from '../../src/views/diff/wording.js'
import {cli} from '../support/cli.js'
import {folder, load, write} from '../support/projects.js'

// PlanOut's draws, worked out here from SHA-1 alone.
const users = 2000
const hash = (text) => BigInt(`0x${createHash('sha1').update(text).digest('hex').slice(0, 15)}`)
const passes = (id, traffic) => Number(hash(`p.experiment_traffic.${id}`)) / 2 ** 60 <= traffic / 100
const isBlue = (id) => hash(`p.variant.${id}`) % 2n === 1n
const count = (holds, length = users) => Array.from({length}, (_, id) => id).filter(holds).length

const variants = ['control', 'blue']
const p = (keys = {}) => ({'experiments/p.yaml': {variants, ...keys}})
const space = (a = {}, b = {}) => ({
  'experiments/n.yaml': {
    namespace: 'n',
    segments: 10,
    history: [
      {add: 'a', segments: 4, variants, ...a},
      {add: 'b', segments: 4, variants, ...b},
    ],
  },
})
const staged = {
  'experiment.yaml': {environments: ['production', 'staging']},
  ...p({traffic: 5, environments: {staging: {traffic: 50}}}),
}
const between = async (before, after) => diff(await load(before), await load(after), {users})
const compare = async (request) => {
  const {sides, accepted} = await loadSides(request)
  return diff(...sides, {users, accepted, maxSwitched: 1})
}

describe('diff', () => {
  const ramped = (id) => passes(id, 50) && !passes(id, 5)
  const won = {status: 'completed', winner: 'blue'}

  it.each([
    [
      {traffic: 5},
      {traffic: 50},
      'from 5% to 50%',
      {entered: count(ramped), left: 0, affected: count((id) => ramped(id) && isBlue(id))},
    ],
    [{}, {status: 'paused'}, 'paused', {left: users, affected: count(isBlue)}],
    [{traffic: 5}, {traffic: 5, ...won}, 'winner', {affected: users - count((id) => passes(id, 5) && isBlue(id))}],
    [won, {...won, winner: 'control'}, 'winner', {affected: users, unenrolled_changed: 0}],
    [won, {status: 'archived'}, 'archived', {affected: users, left: 0}],
    [{status: 'draft'}, {status: 'draft', force: {blue: ['1', 'ana'], control: ['2']}}, '3 IDs', {affected: 1}],
  ])('counts the step from %j to %j', async (before, after, cause, counts) => {
    const result = await between(p(before), p(after))
    expect(result.experiments).toMatchObject([{change: 'changed', switched: 0, ...counts}])
    for (const text of [diffView(result), diffMarkdown(result)]) expect(text.replace(/\s+/g, ' ')).toContain(cause)
    expect(diffVerdict(result)).toContain(`${counts.affected.toLocaleString('en')} get`)
  })

  it('does not count a user whose cell wins, in whatever order it is written', async () => {
    const factors = {size: [1, 2], tone: ['a', 'b']}
    const side = (keys) => ({'experiments/p.yaml': {factors, ...keys}})
    const {experiments} = await between(side({}), side({status: 'completed', winner: {tone: 'b', size: 2}}))
    const kept = count((id) => hash(`p.size.${id}`) % 2n === 1n && hash(`p.tone.${id}`) % 2n === 1n)
    expect(experiments[0].affected).toBe(users - kept)
  })

  it('points to ramp for the member whose segments were edited', async () => {
    const {notes} = await between(space(), space({segments: 5}))
    expect(notes).toEqual([expect.stringContaining('experiment ramp n/a')])
  })

  it('compares two environments, and lets the default stand in for a new one', async () => {
    const expected = [{entered: count(ramped), switched: 0}]
    expect((await compare({paths: [folder(staged)], toEnv: 'staging'})).experiments).toMatchObject(expected)
    const paths = [folder(p({traffic: 5})), folder(staged)]
    const result = await compare({paths, env: 'staging'})
    expect(result).toMatchObject({experiments: expected, notes: [expect.stringContaining('no environment "staging"')]})
    await expect(compare({paths, env: 'stagin'})).rejects.toThrow('no environment')
    await expect(compare({paths: [paths[1]], env: 'stagin', toEnv: 'staging'})).rejects.toThrow('no environment')
  })

  it('passes over a namespace only once every member that switches is accepted', async () => {
    const lock = async (root) => updateLock(await loadProject(root), 'all')
    const paths = [folder(space()), folder(space())]
    for (const root of paths) await lock(root)
    const flipped = {variants: variants.toReversed()}
    const outcome = () => compare({paths, skipAccepted: true})
    write(paths[1], space(flipped))
    expect(await outcome()).toMatchObject({ok: false, over_limit: ['n'], accepted: []})
    await lock(paths[1])
    expect(await outcome()).toMatchObject({ok: true, over_limit: [], accepted: ['n']})
    expect((await compare({paths})).ok).toBe(false)
    write(paths[1], space(flipped, flipped))
    expect((await outcome()).ok).toBe(false)
    write(paths[1], space({variants: ['x', 'y']}))
    expect((await outcome()).ok).toBe(false)
  })
})

describe('simulate', () => {
  it('counts the gate inside "when", and the variants behind it', async () => {
    const files = {
      ...p({traffic: 20, status: 'paused', when: '(in-list "few" user-id)'}),
      'lists/few.txt': Array.from({length: 1000}, (_, id) => id).join('\n'),
    }
    const {experiments, notes, ok} = await simulate(await load(files), {users})
    const [inside, blue] = [count((id) => passes(id, 20), 1000), count((id) => passes(id, 20) && isBlue(id), 1000)]
    expect(experiments[0].splits).toMatchObject([
      {
        param: 'variant',
        groups: [
          {count: inside - blue, expected: 0.5},
          {count: blue, expected: 0.5},
        ],
      },
      {
        param: 'experiment_traffic',
        groups: [
          {value: 1, count: inside, expected: 0.2},
          {value: 0, count: 1000 - inside, expected: 0.8},
        ],
      },
    ])
    expect(notes).toContainEqual(expect.stringContaining('paused'))
    expect(ok).toBe(true)
  })

  it.each([0, 200])('finds two gates that share a salt, beside %i other splits', async (length) => {
    const others = Object.fromEntries(Array.from({length}, (_, i) => [`experiments/e${i}.yaml`, {variants}]))
    const twin = {'experiments/q.yaml': {salt: 'p', traffic: 30, factors: {size: [1, 2]}}}
    const {pairs, screening} = await simulate(await load({...others, ...p({traffic: 50}), ...twin}), {users})
    expect(screening !== undefined).toBe(length > 0)
    expect(pairs.filter(({ok}) => !ok)).toMatchObject([{a: 'p.experiment_traffic', b: 'q.experiment_traffic'}])
  })

  it('leaves out forced users and what is archived', async () => {
    const force = {blue: Array.from({length: 500}, (_, id) => String(id))}
    const {experiments, ok} = await simulate(await load({...space({force}), ...p({status: 'archived'})}), {users})
    expect(experiments.map(({name}) => name)).toEqual(['n', 'n/a', 'n/b'])
    expect(experiments[0].splits[0].users).toBe(users - 500)
    expect(ok).toBe(true)
  })

  it('runs every thread in the chosen environment', () => {
    const {experiments} = cli(folder(staged), 'simulate --env staging --users 60000 --workers 3 --json').json()
    expect(experiments[0].enrolled).toBe(count((id) => passes(id, 50), 60_000))
  })
})
