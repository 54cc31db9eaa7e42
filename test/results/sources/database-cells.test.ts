import {beforeAll, describe, expect, test} from 'vitest'
import {openDatabaseTable} from '../../../src/results/sources/databases/open.js'
import {CLICKHOUSE, send, shardedTable} from '../../support/clickhouse.js'
import {freshDatabase, POSTGRES, query} from '../../support/postgres.js'

const AT = Date.UTC(2024, 1, 29, 23, 30, 15)
const MIDNIGHT = Date.UTC(2024, 1, 29)
const UUID = '0b5e7c1a-0000-4000-8000-00000000002a'
const HOSTILE = `a'b"c\`d\\ ?$1 {e:f} -- é\\`

/** One cell of each row, in the order of the column `n`. */
async function read(url, name, as, column, path) {
  const table = await openDatabaseTable(url, {table: name})
  try {
    expect((await table.sample())[0].columns).toContain(column)
    const cells = `${table.number({column: 'n'})} AS n, ${table[as]({column, path})} AS v`
    const rows = await table.query(`SELECT ${cells} FROM ${table.from} ORDER BY n`)
    return rows.map(({v}) => (v === null || as === 'text' ? v : Number(v)))
  } finally {
    await table.close()
  }
}

let postgres
let tables = 0
beforeAll(async () => {
  if (!POSTGRES) return
  postgres = await freshDatabase()
  const name = new URL(postgres).pathname.slice(1)
  await query(postgres, `CREATE SCHEMA "My.Data"; ALTER DATABASE ${name} SET TimeZone = 'Asia/Tokyo'`)
})

const inPostgres = async (type, values, as, path) => {
  const [table, column] = [`"My.Data"."T?${++tables}"`, `"${HOSTILE.replaceAll('"', '""')}"`]
  const rows = values.map((value, n) => `(${n}, ${value === null ? 'NULL' : `$v$${value}$v$`})`)
  await query(postgres, `CREATE TABLE ${table} (n int, ${column} ${type}); INSERT INTO ${table} VALUES ${rows}`)
  return read(postgres, table, as, HOSTILE, path)
}
const inClickHouse = async (type, values, as, path) => {
  const rows = values.map((value, n) => ({n, [HOSTILE]: value}))
  const table = await shardedTable(`n UInt8, \`${HOSTILE.replace(/[`\\]/g, '\\$&')}\` ${type}`, rows)
  return read(CLICKHOUSE, table, as, HOSTILE, path)
}

const WRITTEN = [
  [
    'text',
    undefined,
    [
      ['007', '007'],
      ['', null],
      [null, null],
      [HOSTILE, HOSTILE],
    ],
  ],
  [
    'number',
    undefined,
    [
      ['1.5', 1.5],
      [' -2e3 ', -2000],
      ['+.5', 0.5],
      ['TRUE', 1],
      ['false', 0],
      ['NaN', null],
      ['inf', null],
      ['1e999', null],
      ['1,5', null],
      ['', null],
      [null, null],
    ],
  ],
  [
    'time',
    undefined,
    [
      ['2024-02-29', MIDNIGHT],
      ['2024-02-29 23:30:15', AT],
      ['2024-02-29T23:30', AT - 15_000],
      ['2024-02-29T23:30:15.0789Z', AT + 78],
      ['2024-03-01T05:00:15.5+05:30', AT + 500],
      ['2024-02-29 18:30:15 -0500', AT],
      ['2024-02-29 23:30:15 UTC', AT],
      [`${AT / 1000}`, AT],
      [`${AT / 1000}.25`, AT + 250],
      [`${AT + 7}`, AT + 7],
      [`${AT + 7}999`, AT + 7],
      ['2023-02-29', null],
      ['2024-04-31 10:00:00', null],
      ['now', null],
      ['20240229', null],
      ['', null],
      [null, null],
    ],
  ],
  [
    'text',
    'v',
    [
      ['{"in": {"v": "deep", "l": [{"v": 1}]}, "s": "\\"v\\": 2 }", "v" : "top"}', 'top'],
      ['{"in": {"v": 1}}', null],
      ['{"v":12345678901234567890}', '12345678901234567890'],
      ['{"v": "\\u00e9\\"\\\\"}', 'é"\\'],
      ['{\n"v": true\n}', 'true'],
      ['{"v": null}', null],
      ['{"v": "null"}', 'null'],
      ['{"v": ""}', null],
      ['', null],
      [null, null],
    ],
  ],
  [
    'number',
    'a.b',
    [
      ['{"a": {"b": 2}}', 2],
      ['{"a.b": "3"}', 3],
      ['{"a": {}, "c": {"b": 4}}', null],
    ],
  ],
  [
    'time',
    HOSTILE,
    [
      [JSON.stringify({[HOSTILE]: AT}), AT],
      ['{}', null],
    ],
  ],
]

describe.each([
  ['PostgreSQL', POSTGRES, inPostgres, 'text'],
  ['ClickHouse', CLICKHOUSE, inClickHouse, 'Nullable(String)'],
])('text in %s', (_, server, cells, type) => {
  test.skipIf(!server).each(WRITTEN)('is read as %s, at the path %s', async (as, path, pairs) => {
    expect(
      await cells(
        type,
        pairs.map(([given]) => given),
        as,
        path,
      ),
    ).toEqual(pairs.map(([, wanted]) => wanted))
  })
})

test.skipIf(!POSTGRES).each([
  ['bigint', 'text', ['9007199254740993'], ['9007199254740993']],
  ['uuid', 'text', [UUID], [UUID]],
  ['numeric(9, 2)', 'number', ['19.99', 'NaN', null], [19.99, null, null]],
  ['real', 'number', ['19.99', 'Infinity'], [19.99, null]],
  ['boolean', 'number', ['t', 'f', null], [1, 0, null]],
  ['date', 'time', ['2024-02-29', 'infinity'], [MIDNIGHT, null]],
  ['timestamp', 'time', ['2024-02-29 23:30:15.0079'], [AT + 7]],
  ['timestamptz', 'time', ['2024-03-01 00:30:15+01'], [AT]],
  ['bigint', 'time', [AT / 1000, AT, AT * 1000, 5], [AT, AT, AT, null]],
  ['jsonb', 'text', ['{"v": "007"}', '[1]'], ['007', null], 'v'],
  ['json', 'number', ['{"v": {"w": 1.5}}'], [1.5], 'v.w'],
])("PostgreSQL's %s is read as %s", async (type, as, values, wanted, path) => {
  expect(await inPostgres(type, values, as, path)).toEqual(wanted)
})

const sameInClickHouse = async (type, as, values, wanted, path) => {
  expect(await inClickHouse(type, values, as, path)).toEqual(wanted)
}

test.skipIf(!CLICKHOUSE).each([
  ['UInt64', 'text', ['9007199254740993'], ['9007199254740993']],
  ['UUID', 'text', [UUID], [UUID]],
  ['FixedString(4)', 'text', ['ab', ''], ['ab', null]],
  ["Enum8('a' = 5, '' = 6)", 'text', ['a', ''], ['a', null]],
  ['LowCardinality(String)', 'text', ['a', ''], ['a', null]],
  ['LowCardinality(Nullable(String))', 'number', ['2', null], [2, null]],
  ['Decimal(9, 2)', 'number', [19.99], [19.99]],
  ['Float32', 'number', [19.99], [19.99]],
  ['Nullable(Float64)', 'number', [0.1, null], [0.1, null]],
  ['Date', 'time', ['2024-02-29'], [MIDNIGHT]],
  ['Nullable(DateTime)', 'time', [`${AT / 1000}`, null], [AT, null]],
  ["DateTime('Asia/Tokyo')", 'time', ['2024-03-01 08:30:15'], [AT]],
  ['Nullable(Int64)', 'time', [AT / 1000, AT, AT * 1000, 5, null], [AT, AT, AT, null, null]],
])("ClickHouse's %s is read as %s", sameInClickHouse)

const current = CLICKHOUSE && parseInt(await send(CLICKHOUSE, 'SELECT version()')) >= 25
test.skipIf(!current).each([
  ['Bool', 'number', [true, false], [1, 0]],
  ['Date32', 'time', ['2024-02-29'], [MIDNIGHT]],
  ["Nullable(DateTime64(6, 'Asia/Tokyo'))", 'time', ['2024-03-01 08:30:15.0079', null], [AT + 7, null]],
  ['Map(LowCardinality(String), String)', 'text', [{v: '007'}, {v: ''}, {}], ['007', null, null], 'v'],
  ['Map(String, Float64)', 'number', [{v: 0}, {}], [0, null], 'v'],
  ['Map(String, String)', 'text', [{'a.b': 'c/d'}], ['c/d'], 'a.b'],
  ['JSON', 'text', [{a: {b: 'c'}}, {}], ['c', null], 'a.b'],
])("a current ClickHouse's %s is read as %s", sameInClickHouse)
