import {describe, expect, it} from 'vitest'
import {addExperiment, openForAdding} from '../../src/authoring/addition.js'
import {typedFactor} from '../../src/authoring/factorial.js'
import {
  archiveExperiment,
  parseTraffic,
  pauseExperiment,
  rampExperiment,
  startExperiment,
} from '../../src/authoring/steps/lifecycle.js'
import {listExperiments} from '../../src/authoring/listing.js'
import {assign, lint, loadProject} from '../../src/index.js'
import {checkLock, namesIn, updateLock} from '../../src/project/identity/lock-update.js'
import {cli} from '../support/cli.js'
import {folder, read, write} from '../support/projects.js'

const TWO = {'experiment.yaml': 'environments: [production, staging]'}
const add = async (root, name, more = {}) =>
  addExperiment(await openForAdding(root, {}), {name, variants: ['a', 'b'], ...more})
const found = async (root) => (await lint(root)).diagnostics

async function locked(files) {
  const root = folder(files)
  await updateLock(await loadProject(root), [])
  return root
}

describe('a step in an environment', () => {
  const design = 'variants: [a, b]\n'

  it.each([
    ['', 'environments:\n  staging: {status: live}\n'],
    ['environments: # none\n', 'environments: {staging: {status: live}} # none\n'],
    ['environments: {}\n', 'environments: {staging: {status: live}}\n'],
    [
      'environments:\n  staging:\n    traffic: 5 # few\n',
      'environments:\n  staging:\n    traffic: 5 # few\n    status: live\n',
    ],
    ['environments: {staging: {traffic: 5}}\n', 'environments: {staging: {traffic: 5, status: live}}\n'],
  ])('writes into %j', async (before, after) => {
    const root = folder({...TWO, 'experiments/e.yaml': `status: draft\n${before}${design}`})
    await startExperiment(root, 'e', {env: 'staging'})
    expect(read(root, 'experiments/e.yaml')).toBe(`status: draft\n${after}${design}`)
  })

  it('pins what the others inherited from the default', async () => {
    const root = folder({...TWO, 'experiments/e.yaml': `status: draft\n${design}`})
    expect(await startExperiment(root, 'e', {traffic: 5})).toMatchObject({
      pinned: ['staging'],
      reach: {before: 0, after: 0.05},
    })
    expect(read(root, 'experiments/e.yaml')).toBe(
      `status: live\ntraffic: 5\nenvironments:\n  staging: {status: draft, traffic: 100}\n${design}`,
    )
  })

  it('writes out an alias, and refuses to edit its anchor', async () => {
    const member = (name, overlay) => `- {add: ${name}, segments: 1, environments: ${overlay}, variants: [a, b]}\n`
    const space = (second) =>
      `namespace: n\nsegments: 2\nhistory:\n${member('x', '&few {staging: {traffic: 5}}')}${member('y', second)}`
    const root = folder({...TWO, 'experiments/n.yaml': space('*few')})
    await expect(rampExperiment(root, 'n/x', 9, {env: 'staging'})).rejects.toThrow('something else')
    await rampExperiment(root, 'n/y', 9, {env: 'staging'})
    expect(read(root, 'experiments/n.yaml')).toBe(space('{staging: {traffic: 9}}'))
  })
})

describe("another system's file", () => {
  const files = {
    'experiments/r.json': {experiments: [{name: 'r', buckets: [{name: 'a', percent: 100}]}]},
    'experiments/s.planout': 'x = uniformChoice(choices=[1, 2], unit=userid);',
  }

  it.each([
    [(root) => startExperiment(root, 'r', {traffic: 5}), 'no place for traffic'],
    [(root) => startExperiment(root, 'r', {env: 'staging'}), 'one environment alone'],
    [(root) => rampExperiment(root, 's', 5), 'no place for traffic'],
    [(root) => pauseExperiment(root, 's'), 'no place for a pause'],
    [(root) => archiveExperiment(root, 'r'), 'no place for an archive'],
  ])('refuses what it cannot hold (%#)', async (step, reason) => {
    await expect(step(folder({...TWO, ...files}))).rejects.toThrow(reason)
  })
})

describe('members', () => {
  it('are removed once archived everywhere, and those after them are pinned', async () => {
    const root = await locked(TWO)
    await add(root, 'n/x', {segments: 99})
    await archiveExperiment(root, 'n/x')
    await expect(add(root, 'n/y', {segments: 2})).rejects.toThrow('1 of 100 free')
    await archiveExperiment(root, 'n/x', {env: 'staging'})
    await expect(add(root, 'n/x', {segments: 2})).rejects.toThrow('already a member')
    await add(root, 'n/y', {segments: 2, factors: [typedFactor('size', '1,2')]})
    expect(read(root, 'experiments/n.yaml')).toMatch(
      / {2}- remove: x\n {2}- add: y\n {4}segments: \[\d+, \d+\]\n {4}status: draft\n {4}factors: \{size: \[1, 2\]\}\n$/,
    )
    const project = await loadProject(root)
    expect([await found(root), (await checkLock(project)).changes]).toEqual([[], []])
    expect(listExperiments(project, true)).toMatchObject([
      {name: 'n/y'},
      {name: 'n/x', status: 'archived', label: null},
    ])
  })

  it.each([
    'history: [] # kept\n',
    'history: # kept\n',
    '# kept\n',
    'history: [\n  {add: w, segments: 1, variants: [a]} # kept\n  ]\n',
    'history:\n- add: w\n  segments: 1\n  script: |\n    a = 1; # kept\ndefaults: {}',
  ])('are appended to %j', async (history) => {
    const root = folder({'experiments/n.yaml': `namespace: n\nsegments: 4\n${history}`})
    await add(root, 'n/x', {segments: 1})
    expect(listExperiments(await loadProject(root)).at(-1)).toMatchObject({name: 'n/x', status: 'draft'})
    expect(read(root, 'experiments/n.yaml')).toContain('# kept')
  })

  it('claim free segments of a choices namespace, and move nobody', async () => {
    const held = {name: 'old', segments: `05${'0'.repeat(28)}ff`, params: [{name: 'p', values: {choices: ['x', 'y']}}]}
    const root = folder({'experiments/c.json': {name: 'c', experiments: [held]}})
    const enrolled = async () => {
      const project = await loadProject(root)
      return Array.from({length: 300}, (_, user) => assign(project, `${user}`).experiments.c).filter(
        ({params}) => params.p,
      )
    }
    const before = await enrolled()
    expect(await add(root, 'c/next', {segments: 7})).toMatchObject({status: 'live'})
    expect(JSON.parse(read(root, 'experiments/c.json')).experiments[1].segments).toBe(`fa01${'0'.repeat(28)}`)
    expect([before.length > 0, await enrolled()]).toEqual([true, before])
  })
})

describe('the lock', () => {
  const file = (text) => ({'experiments/e.yaml': text})

  it('records traffic, and lets it change', async () => {
    const root = await locked(file('traffic: 5\nvariants: [a, b]'))
    expect(JSON.parse(read(root, 'experiment.lock')).experiments.e.traffic).toBe(5)
    write(root, file('variants: [a, b]'))
    expect(namesIn(await updateLock(await loadProject(root), []))).toEqual({changed: ['e'], refused: []})
    expect(read(root, 'experiment.lock')).not.toContain('traffic')
  })

  it('guards what is paused, and not what is archived', async () => {
    const root = await locked(file('status: paused\nvariants: [a, b]'))
    write(root, file('status: paused\nvariants: [b, a]'))
    expect(await found(root)).toMatchObject([{code: 'changed-while-live'}])
    await expect(startExperiment(root, 'e')).rejects.toThrow('changed while live')
    expect(await found(write(root, file('status: archived\nvariants: [b, a]')))).toEqual([])
  })

  it('describes the default environment, whichever is chosen, and guards its name', async () => {
    const root = folder({...TWO, ...file('status: draft\nenvironments: {staging: {status: live}}\nvariants: [a, b]')})
    cli(root, 'hash --write', {env: {EXPERIMENT_ENV: 'staging'}})
    expect(JSON.parse(read(root, 'experiment.lock'))).toMatchObject({
      version: 1,
      environment: 'production',
      experiments: {e: {status: 'draft'}},
    })
    write(root, {'experiment.yaml': 'environments: [live, staging]'})
    expect(await found(root)).toMatchObject([{code: 'changed-while-live', line: 1, column: 15}])
    const project = await loadProject(root)
    expect(namesIn(await updateLock(project, [])).refused).toEqual(['live'])
    await updateLock(project, ['live'])
    expect(await found(root)).toEqual([])
  })

  it("points to ramp when a member's segments were edited", async () => {
    const space = (count) =>
      file(`namespace: n\nsegments: 9\nhistory: [{add: x, segments: ${count}, variants: [a, b]}]`)
    expect(await found(write(await locked(space(2)), space(4)))).toMatchObject([
      {hint: expect.stringContaining('experiment ramp n/x')},
    ])
  })
})

it("warns when users lose a winner's params", async () => {
  const root = folder({
    'experiments/e.yaml': 'status: completed\nwinner: b\nvariants: [a, {name: b, params: {price: 2}}]',
  })
  expect((await archiveExperiment(root, 'e')).warnings).toEqual([expect.stringContaining('"price"')])
})

it('reads traffic as a percent', () => {
  expect(['5', '5%', '0.5', '100'].map(parseTraffic)).toEqual([5, 5, 0.5, 100])
  for (const text of ['', '%', '101', '-1', 'half']) expect(() => parseTraffic(text)).toThrow('0 to 100')
})
