import {cpSync} from 'node:fs'
import path from 'node:path'
import {expect, it, onTestFinished} from 'vitest'
import {layMeasures} from '../../src/core/model/measures.js'
import {importEvents, loadProject, openStore, seedDummyData} from '../../src/index.js'
import {folder, ROOT, write} from '../support/projects.js'
import {serve} from '../support/server.js'

async function opened(root) {
  const store = await openStore(path.join(root, 'store.db'))
  onTestFinished(() => store.close())
  const project = await loadProject(root)
  const [experiment] = project.experiments
  const {metrics} = layMeasures(project.settings, experiment)
  return {
    tally: (query = {}) => store.tally(experiment.name, {goal: experiment.goal, metrics, ...query}),
    read: (file, options?) => importEvents(project, experiment.name, path.join(root, file), store, options),
    seed: (options) => seedDummyData(project, experiment.name, store, options),
  }
}

function fixture(name) {
  const root = folder()
  cpSync(path.join(ROOT, 'test/fixtures', name), root, {recursive: true})
  return root
}

const total = (rows, key) => rows.reduce((sum, row) => sum + row[key], 0)
const sizes = ({segments}) => Object.fromEntries(segments.map(({value, days}) => [value, total(days, 'participants')]))

// This store must never be written again. The numbers are counted from the events.csv that it was made from.
it('reads the units and attributes in a store of version 2, and knows its rows', async () => {
  const {tally, read} = await opened(fixture('store-2'))
  expect(await read('events.csv')).toMatchObject({read: 6, stored: 0})
  const found = await tally({by: ['plan']})
  expect(sizes(found)).toEqual({pro: 2, free: 1})
  expect(['n', 'y', 'x', 'xy'].map((key) => total(found.metrics, key))).toEqual([3, 17, 5.5, 40])
})

it('adds attributes to a released store, whose own exposures have none', async () => {
  const root = fixture('released')
  const {tally, read} = await opened(root)
  const more = folder({'more.csv': 'user,event,time,variant,Plan\nnew,exposure,2026-03-09,blue,pro\n'})
  await read(path.relative(root, path.join(more, 'more.csv')))
  expect(sizes(await tally({by: ['plan']}))).toEqual({null: 5, pro: 1})
})

it("imports by the project's data settings, under the flags, with times in any Unix unit", async () => {
  const rows = [1772323200, 1772323200000, 1772323200000000].map((at) => `u${at},same,Seen,${at},"1,000"\n`)
  const {tally, read} = await opened(
    folder({
      'experiment.yaml': 'data: {columns: {user: device, time: at}, exposure: Seen}',
      'experiments/e.yaml': 'variants: [a, b]',
      'e.csv': `who,device,event,at,seats\n${rows.join('')}`,
    }),
  )
  await read('e.csv', {columns: {user: 'who'}})
  const {days} = await tally()
  expect([total(days, 'participants'), [...new Set(days.map(({day}) => day))]]).toEqual([3, [20513]])
})

it('gives all users of a unit one variant', async () => {
  const rows = Array.from({length: 40}, (_, i) => `u${i},o${i % 4},exposure,2026-03-01\n`).join('')
  for (const file of ['experiment.yaml', 'experiments/e.yaml']) {
    const files = {
      'experiment.yaml': '',
      'experiments/e.yaml': 'variants: [a, b]\n',
      'e.csv': `user,org,event,time\n${rows}`,
    }
    const {tally, read} = await opened(folder({...files, [file]: `${files[file]}unit: org`}))
    await read('e.csv')
    expect(total((await tally()).days, 'participants')).toBe(4)
  }
})

it('seeds every metric repeatably, with sums that real participants could have', async () => {
  const {tally, seed} = await opened(
    folder({
      'experiments/e.yaml': `goal: buy\nvariants: [a, b]\nmetrics:
        - {name: buy}
        - {name: crash, type: count, cap: 1}
        - {name: revenue, event: buy, type: sum, cuped: true}
        - {name: order, event: buy, type: average}`,
    }),
  )
  const {completions} = await seed({seed: 1, end: '2026-03-01'})
  const {metrics} = await tally()
  expect(
    total(
      metrics.filter(({metric}) => metric === 'buy'),
      'y',
    ),
  ).toBe(completions)
  expect(new Set(metrics.filter(({y}) => y > 0).map(({metric}) => metric)).size).toBe(4)
  for (const {n, y, yy, x, xx, xy} of metrics)
    expect((n * xy - x * y) ** 2).toBeLessThanOrEqual((n * xx - x * x) * (n * yy - y * y))
  await seed({seed: 1, end: '2026-03-01'})
  expect((await tally()).metrics).toEqual(metrics)
})

it("keeps a posted exposure's unit and declared attributes, and computes no variant under an earlier label", async () => {
  const root = folder({
    'experiment.yaml': 'store: store.db\nattributes: {plan: {type: string}}',
    'experiments/e.yaml': 'unit: org\nvariants: [a, b]',
  })
  const {post} = await serve(root)
  const seen = {experiment: 'e', event: 'exposure', context: {org: 7, plan: 'pro', email: 'a@example.com'}}
  const events = [
    {...seen, user: 'ann'},
    {...seen, user: 'bob'},
    {...seen, user: 'cy', context: {}, label: 'e-000000'},
  ]
  expect(await (await post('/v1/events', {events})).json()).toEqual({
    accepted: 2,
    earlier_label: 1,
    warnings: [expect.stringMatching(/^events\[2\].*"e-000000"/)],
  })
  const {tally} = await opened(root)
  expect([sizes(await tally({by: ['plan']})), sizes(await tally({by: ['email']}))]).toEqual([{pro: 1}, {null: 1}])
})

it("serves metrics and segments, from the store or from an experiment's own data", async () => {
  const root = fixture('store-2')
  write(root, {
    'experiment.yaml': 'store: store.db\nmetrics: [{name: orders, event: buy, type: count}]',
    'experiments/other.yaml': 'goal: buy\nvariants: [control, blue]\ndata: {from: events.csv}',
  })
  const {json} = await serve(root)
  const sizeOf = async (name) => {
    const {metrics, segments} = await json(`/v1/reports/${name}?by=plan`)
    return [total(metrics.find((metric) => metric.name === 'orders').variations, 'n'), segments.length]
  }
  // Three organisations, and four users.
  expect([await sizeOf('banner'), await sizeOf('other')]).toEqual([
    [3, 2],
    [4, 2],
  ])
})
