import path from 'node:path'
import {DuckDBInstance} from '@duckdb/node-api'
import {beforeAll, describe, expect, test} from 'vitest'
import {loadProject} from '../../../src/project/load.js'
import {importEvents} from '../../../src/results/events/import.js'
import {buildReport} from '../../../src/results/report/report.js'
import {openData} from '../../../src/results/sources/source.js'
import {withStore} from '../../../src/results/store/open.js'
import {CLICKHOUSE, send, shardedTable, SHARDS} from '../../support/clickhouse.js'
import {freshDatabase, POSTGRES, query} from '../../support/postgres.js'
import {folder, write} from '../../support/projects.js'

const DAY = 86_400_000
const START = Date.UTC(2024, 2, 1)
const USERS = 400
const ARMS = ['plain', "it's ?$1 \\"]
const BUY = `buy'); -- "é" \\`
const PLATFORM = 'plat`form "x"?\\'
const PLATFORMS = ['ios', 'IOS', "o'ther\\", null]

let seed = 16
const random = () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647
const pick = (items) => items[Math.floor(random() * items.length)]
const iso = (time) => new Date(time).toISOString()
// 7, 07 and 007 are three users.
const idOf = (i) => `${'0'.repeat(i % 3)}${Math.floor(i / 3)}`

const events = Array.from({length: USERS}, (_, i) => {
  const since = START + Math.floor(random() * 12 * DAY)
  const label = since < START + 3 * DAY ? 'first' : "sec'ond"
  const row = (event, time, rest) => ({
    ...{user: idOf(i), event, time: iso(time), variant: null, label: null, value: null},
    ...{experiment: 'shop', [PLATFORM]: null, ...rest},
  })
  const expose = (time, variant) => row('exposure', time, {variant, label, [PLATFORM]: pick(PLATFORMS)})
  const buy = (time) => row(BUY, time, {value: random() < 0.1 ? null : Math.floor(random() ** 3 * 9000) / 100})
  const some = (most, make) => Array.from({length: Math.floor(random() * (most + 1))}, make)
  return [
    expose(since, ARMS[i % 2]),
    expose(since + DAY, ARMS[(i % 20 === 0 ? i + 1 : i) % 2]),
    ...some(3, () => buy(since + Math.floor((random() * 24 - 16) * DAY))),
    // The window's first moment counts, and its end does not.
    ...some(1, () => buy(since + pick([0, -1, 3 * DAY, 3 * DAY - 1]))),
    ...some(1, () => row('crash', since + 1000, {experiment: pick(['shop', 'other', null])})),
  ]
}).flat()

const participants = Array.from({length: USERS}, (_, i) => ({
  user: idOf(i),
  time: iso(START + Math.floor(random() * 12 * DAY)),
  variant: ARMS[i % 2],
  [BUY]: random() < 0.6 ? null : Math.floor(random() * 9000) / 100,
  crash: pick(['TRUE', 'false', null]),
  earlier: Math.floor(random() * 50),
  [PLATFORM]: pick(PLATFORMS),
}))

const metricsWith = (cuped, window) => [
  {name: 'bought', event: BUY, window},
  {name: 'orders', event: BUY, type: 'count', cap: 2},
  {name: 'revenue', event: BUY, type: 'sum', cap: '95%', window, cuped},
  {name: 'order-value', event: BUY, type: 'average'},
  {name: 'crash', better: 'lower', guardrail: '10%'},
]

const csvCell = (value) => `"${String(value ?? '').replaceAll('"', '""')}"`
const csv = (rows) => [Object.keys(rows[0]), ...rows.map(Object.values)].map((row) => row.map(csvCell)).join('\n')
const isNumber = (name) => ['value', BUY, 'earlier'].includes(name)

/** Each puts the rows somewhere, and gives the options by which to read them. */
const PLACES = {
  'JSON Lines': (root, rows) => ({
    from: path.join(write(root, {'rows.jsonl': rows.map((row) => JSON.stringify(row)).join('\n')}), 'rows.jsonl'),
  }),
  async Parquet(root) {
    const from = path.join(root, 'rows.parquet')
    const database = await DuckDBInstance.create()
    const connection = await database.connect()
    await connection.run(`COPY (SELECT * REPLACE (CAST(time AS TIMESTAMP) AS time)
      FROM read_csv('${root}/rows.csv', all_varchar = true, header = true, escape = '"')) TO '${from}'`)
    connection.closeSync()
    database.closeSync()
    return {from}
  },
  async PostgreSQL(_, rows) {
    const from = await freshDatabase()
    const typeOf = (name) => (name === 'time' ? 'timestamp' : isNumber(name) ? 'numeric' : 'text')
    const columns = Object.keys(rows[0]).map((name) => `${csvCell(name)} ${typeOf(name)}`)
    await query(
      from,
      `CREATE TABLE "Rows" (${columns});
      INSERT INTO "Rows" SELECT * FROM json_populate_recordset(NULL::"Rows", $j$${JSON.stringify(rows)}$j$)`,
    )
    return {from, table: 'public.Rows'}
  },
  async ClickHouse(_, rows) {
    const typeOf = (name) => (isNumber(name) ? 'Nullable(Float64)' : 'String')
    const columns = Object.keys(rows[0]).map((name) => `\`${name.replace(/[`\\]/g, '\\$&')}\` ${typeOf(name)}`)
    const filled = rows.map((row) => Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null)))
    const table = await shardedTable(columns.join(', '), filled)
    if (rows === events)
      for (const shard of SHARDS)
        expect(await send(shard, `SELECT uniqExact(user) FROM ${table.split('.')[0]}.part`)).toBe(String(USERS))
    return {from: CLICKHOUSE, table}
  },
}
const ABSENT = {PostgreSQL: !POSTGRES, ClickHouse: !CLICKHOUSE}

/** Engines add up in different orders, so the last digits may differ. */
const nearly = (value) => {
  if (typeof value === 'number' && Number.isFinite(value))
    return expect.closeTo(value, 8 - Math.log10(Math.max(1, Math.abs(value))))
  if (Array.isArray(value)) return value.map(nearly)
  if (value === null || typeof value !== 'object') return value
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, nearly(each)]))
}

describe.each([
  ['events', events, metricsWith(true, '3d'), USERS - USERS / 20, {label: "sec'ond"}],
  ['one row for each user', participants, metricsWith('earlier'), USERS, {goal: 'crash'}],
])('one report on %s', (_, rows, metrics, counted, narrowed) => {
  const asked = [{by: [PLATFORM]}, {from: '2024-03-03', to: '2024-03-11', ...narrowed}]
  let root, project, wanted

  async function reportsOn(options) {
    const source = await openData(project, 'shop', options)
    try {
      const reports = []
      for (const each of asked) reports.push(await buildReport(project, 'shop', source, each))
      return reports
    } finally {
      await source.close()
    }
  }

  beforeAll(async () => {
    const variants = ARMS.map((name) => ({name, weight: 1}))
    root = folder({'experiments/shop.yaml': JSON.stringify({goal: BUY, variants, metrics}), 'rows.csv': csv(rows)})
    project = await loadProject(root)
    wanted = await reportsOn({from: path.join(root, 'rows.csv')})
  })

  test('from CSV holds every participant, metric and segment', () => {
    const [{variations, metrics: measured, segments}] = wanted
    expect(variations.reduce((all, {total_participant_count: count}) => all + count, 0)).toBe(counted)
    expect(measured.map(({name}) => name)).toEqual(metrics.map(({name}) => name))
    expect(new Set(segments.map(({value}) => value))).toEqual(new Set(PLATFORMS))
  })

  for (const [name, put] of Object.entries(PLACES))
    test.skipIf(ABSENT[name])(`is the same from ${name}`, {timeout: 60_000}, async () => {
      expect(await reportsOn(await put(root, rows))).toEqual(nearly(wanted))
    })

  if (rows === events)
    test('is the same from the store, which keeps no attributes to divide by', async () => {
      await withStore(path.join(root, 'store.db'), {}, async (store) => {
        await importEvents(project, 'shop', path.join(root, 'rows.csv'), store)
        const whole = {...wanted[0]}
        delete whole.segments
        expect(await buildReport(project, 'shop', store, {})).toMatchObject(nearly(whole))
        expect(await buildReport(project, 'shop', store, asked[1])).toEqual(nearly(wanted[1]))
      })
    })
})
