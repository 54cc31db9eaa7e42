import path from 'node:path'
import {describe, expect, it, onTestFinished} from 'vitest'
import {buildReport, hashProject, importEvents, loadProject, openStore, seedDummyData} from '../../src/index.js'
import {purgeData} from '../../src/results/events/purge.js'
import {freshDatabase, POSTGRES} from '../support/postgres.js'
import {folder, load} from '../support/projects.js'

const DESIGN = 'variants: [a, b]'
const users = (count) => Array.from({length: count}, (_, i) => String(i))
const exposures = (ids, label = '') =>
  path.join(
    folder({'e.csv': `user,event,time,label\n${ids.map((id) => `${id},exposure,2026-03-01,${label}\n`).join('')}`}),
    'e.csv',
  )
const counts = ({variations}) => variations.map((row) => row.total_participant_count)
const total = (report) => counts(report).reduce((a, b) => a + b)

async function open(location = path.join(folder({}), 'data.db')) {
  const store = await openStore(location)
  onTestFinished(() => store.close())
  return store
}

function inEnvironments(...names) {
  const root = folder({'experiment.yaml': `environments: [${names.join(', ')}]`, 'experiments/e.yaml': DESIGN})
  return Promise.all(names.map((env) => loadProject(root, {env})))
}

describe.for(POSTGRES ? ['SQLite', 'PostgreSQL'] : ['SQLite'])('environments in one %s store', (kind) => {
  const fresh = async () => open(kind === 'SQLite' ? undefined : await freshDatabase())

  it('gives earlier events to the default, and imports and purges each on its own', async () => {
    const [store, file] = [await fresh(), exposures(users(3))]
    await importEvents(await load({'experiments/e.yaml': DESIGN}), 'e', file, store)
    const projects = await inEnvironments('production', 'staging', 'qa')
    const [, staging, qa] = projects
    const totals = () => Promise.all(projects.map(async (each) => total(await buildReport(each, 'e', store))))
    expect(await totals()).toEqual([3, 0, 0])
    expect(await importEvents(staging, 'e', file, store)).toMatchObject({environment: 'staging', stored: 3})
    await seedDummyData(qa, 'e', store, {days: 1, min: 10, max: 10})
    expect(await totals()).toEqual([3, 3, 20])
    expect(await purgeData(staging, 'e', store, {all: true})).toMatchObject({dummy: 0, real: 3})
    expect(await totals()).toEqual([3, 0, 20])
  })

  it('purges a name that only the store knows, in the environment that has it', async () => {
    const store = await fresh()
    const [, staging] = await inEnvironments('production', 'staging')
    await importEvents(staging, 'e', exposures(users(2)), store)
    const without = (env) => load({'experiment.yaml': 'environments: [production, staging]'}, {env})
    const purge = async (env, name) => purgeData(await without(env), name, store, {all: true})
    await expect(purge('production', 'e')).rejects.toThrow('no experiment named "e"')
    await expect(purge('staging', 'ee')).rejects.toThrow('no experiment named "ee"')
    expect(await purge('staging', 'e')).toMatchObject({real: 2})
  })
})

it('stores other environments under a name that never changes, and warns when one is put first', async () => {
  const store = await open()
  const [, staging] = await inEnvironments('production', 'staging')
  await importEvents(staging, 'e', exposures(users(1)), store)
  expect((await store.tally('\u001f"staging"e', {})).days).toHaveLength(1)
  expect((await buildReport(staging, 'e', store)).warnings).toEqual([])
  const [promoted] = await inEnvironments('staging', 'production')
  expect((await buildReport(promoted, 'e', store)).warnings[0]).toContain('was not the default')
})

it.for(['status: paused', 'status: archived', 'traffic: 0'])('computes the same variants with %s', async (stage) => {
  const live = await load({'experiments/e.yaml': DESIGN})
  const file = exposures(users(40), hashProject(live)[0]!.label)
  const imported = async (project) => {
    const store = await open()
    await importEvents(project, 'e', file, store)
    return buildReport(project, 'e', store)
  }
  const report = await imported(await load({'experiments/e.yaml': `${stage}\n${DESIGN}`}))
  expect(total(report)).toBe(40)
  expect(counts(report)).toEqual(counts(await imported(live)))
})

it('knows the label that a removed member had', async () => {
  const space = (more) =>
    load({'experiments/n.yaml': `namespace: n\nsegments: 10\nhistory: [{add: m, segments: 4, ${DESIGN}}${more}]`})
  const file = exposures(users(5), hashProject(await space(''))[0]!.label)
  expect(await importEvents(await space(', {remove: m}'), 'n/m', file, await open())).toMatchObject({stored: 5})
})

it('leaves out and counts forced users, also those of another member', async () => {
  const project = await load({
    'experiments/e.yaml': `${DESIGN}\nforce: {b: [ana]}`,
    'experiments/n.yaml': `namespace: n\nsegments: 2\nhistory: [{add: x, segments: 1, ${DESIGN}, force: {a: [ana]}}, {add: y, segments: 1, ${DESIGN}}]`,
  })
  const [store, file] = [await open(), exposures(['ana', 'bo'])]
  for (const name of ['e', 'n/x', 'n/y'])
    expect(await importEvents(project, name, file, store)).toMatchObject({read: 1, stored: 1, forced: 1})
})
