import {mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync} from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {gzipSync} from 'node:zlib'
import {DuckDBInstance} from '@duckdb/node-api'
import {afterEach, beforeEach, describe, expect, it, vi} from 'vitest'
import {openFiles} from '../../src/results/sources/files/open.js'
import {reportOnData} from '../../src/results/sources/no-project.js'
import type {Table} from '../../src/results/sources/table.js'

let folder: string
const opened: Table[] = []
const at = (name: string): string => path.join(folder, name)

beforeEach(() => {
  folder = mkdtempSync(path.join(os.tmpdir(), 'files-'))
})
afterEach(async () => {
  for (const table of opened.splice(0)) await table.close()
  vi.unstubAllEnvs()
  rmSync(folder, {recursive: true})
})

async function open(files: Record<string, string | Buffer>, patterns = Object.keys(files)): Promise<Table> {
  for (const [name, content] of Object.entries(files)) writeFileSync(at(name), content)
  opened.push(await openFiles(patterns.map(at)))
  return opened.at(-1)!
}

async function read(table: Table, ...cells: string[]): Promise<unknown[][]> {
  const rows = await table.query(`SELECT ${cells.map((sql, i) => `${sql} AS x${i}`).join(', ')} FROM ${table.from}`)
  return rows.map((row) => Object.values(row).map((value) => (typeof value === 'bigint' ? Number(value) : value)))
}

const texts = (table: Table): Promise<unknown[][]> =>
  read(table, ...table.columns.map((column) => table.text({column})))

async function writeParquet(name: string, select: string): Promise<void> {
  const instance = await DuckDBInstance.create()
  await (await instance.connect()).run(`COPY (${select}) TO '${at(name)}' (FORMAT parquet)`)
  instance.closeSync()
}

const CLEAN = 'player,side,note\n007,a,café\n7,b,\n'
const MANY = 'u,a,x\n'.repeat(30_000)

describe('a table in files', () => {
  it.each<[string, string | Buffer]>([
    ['as it is', CLEAN],
    ['gzipped', gzipSync(CLEAN)],
    ['with a byte-order mark', `\ufeff${CLEAN}`],
    ['in UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['in Windows-1252', Buffer.from(CLEAN, 'latin1')],
    ['with CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['with CR', CLEAN.replaceAll('\n', '\r')],
    ['with mixed line ends', CLEAN.replace('\n', '\r\n')],
    ['with semicolons and sep=', `sep=;\n${CLEAN.replaceAll(',', ';')}`],
    ['with tabs', CLEAN.replaceAll(',', '\t')],
    ['under a title', `Players, March\n\n${CLEAN}`],
    ['with empty rows', `${CLEAN.replaceAll('\n', '\n\n')},,\n  \n`],
    ['with spaces round cells', CLEAN.replaceAll(',', ' , ')],
    ['with spaces before quotes', CLEAN.replace('café', '  "café"')],
    ['with its header repeated', CLEAN.replace('7,b', 'player,side,note\n7,b')],
    ['as JSON Lines', '{"player":"007","side":"a","note":"café"}\n\n{"player":7,"side":"b","note":null}'],
    [
      'as JSON Lines in UTF-16',
      Buffer.from('\ufeff{"player":"007","side":"a","note":"café"}\r\n{"side":"b","player":7}', 'utf16le'),
    ],
  ])('reads a file %s', async (_, content) => {
    const table = await open({data: content})
    expect(table.columns).toEqual(['player', 'side', 'note'])
    expect(await texts(table)).toEqual([
      ['007', 'a', 'café'],
      ['7', 'b', null],
    ])
  })

  it('keeps the digits of numbers in JSON, and reaches into it', async () => {
    const table = await open({
      data: '{"id":18446744073709551617,"p":{"App.version":4.10}}\n{"id":9007199254740993,"p":"{\\"App\\":{\\"version\\":1e3}}"}\n{"id":1.2E+17,"p":"no"}',
    })
    expect(await read(table, table.text({column: 'id'}), table.text({column: 'p', path: 'app.version'}))).toEqual([
      ['18446744073709551617', '4.10'],
      ['9007199254740993', '1e3'],
      ['1.2E+17', null],
    ])
  })

  it('counts a key that first appears late', async () => {
    const table = await open({data: `${'{"id":1}\n'.repeat(30_000)}{"id":2,"value":5}\n`})
    expect(await read(table, `sum(${table.number({column: 'value'})})`, 'count(*)')).toEqual([[5, 30_001]])
  })

  it('reads Parquet by its types', async () => {
    await writeParquet(
      'data',
      `SELECT 9007199254740993 AS id, 19.99::FLOAT AS value, TIMESTAMPTZ '2026-03-04 10:00:00+01' AS time,
        DATE '2026-03-04' AS day, {arm: 'blue'} AS p, true AS won, 12::DOUBLE AS team`,
    )
    const table = await open({}, ['data'])
    const [id, team] = [table.text({column: 'id'}), table.text({column: 'team'})]
    const numbers = ['value', 'won'].map((column) => table.number({column}))
    const times = ['time', 'day'].map((column) => table.time({column}))
    expect(await read(table, id, team, table.text({column: 'p', path: 'arm'}), ...numbers, ...times)).toEqual([
      ['9007199254740993', '12', 'blue', 19.99, 1, Date.UTC(2026, 2, 4, 9), Date.UTC(2026, 2, 4)],
    ])
  })

  it('matches the columns of several files by name, and reads each file once', async () => {
    await writeParquet('c.part', 'SELECT 3 AS user_id')
    const files = {'a.part': 'user_id,side\n1,a\n', 'b.part': 'Side;User ID\nb;2\n', '.hidden.part': 'junk'}
    expect(await texts(await open(files, ['*.part', 'a.part']))).toEqual([
      ['1', 'a'],
      ['2', 'b'],
      ['3', null],
    ])
  })

  it.each(["it's [1].csv", 'a*.csv', 'a?.csv', 'a\\b.csv'])('reads only the file named %s', async (name) => {
    const table = await open({[name]: 'id,n\n1,2\n', 'ab.csv': 'id,n\n3,4\n'}, [name])
    expect(await texts(table)).toEqual([['1', '2']])
  })

  it('reads numbers as an import does', async () => {
    const cells = {'1.5': 1.5, '1,5': 1.5, '-2e3': -2000, TRUE: 1, False: 0}
    const refused = ['1,234', '1_000', 'NaN', 'inf', '1e999', '0x10', '$5']
    const table = await open({data: `id;n\n${[...Object.keys(cells), ...refused].map((n) => `1;${n}\n`).join('')}`})
    const numbers = await read(table, table.number({column: 'n'}))
    expect(numbers.flat()).toEqual([...Object.values(cells), ...refused.map(() => null)])
  })

  it('reads times as an import does', async () => {
    const iso = ['T09:30:00Z', 'T09:30:00.000Z', ' 09:30:00', 'T11:30:00+02:00', ' 04:30:00.000900-05', ' 09:30:00 UTC']
    const unix = ['1773480600', '1773480600000', '1773480600000999', '1773480600.0']
    const same = [...iso.map((clock) => `2026-03-14${clock}`), ...unix, '14/03/2026 09:30', 'Mar 14, 2026 9:30 AM']
    const refused = ['03/04/2026', '2026-02-30', '0001-01-01', 'infinity', '12']
    const table = await open({data: `id;t\n${[...same, ...refused].map((time) => `1;${time}\n`).join('')}`})
    const times = await read(table, table.time({column: 't'}))
    expect(times.flat()).toEqual([...same.map(() => Date.UTC(2026, 2, 14, 9, 30)), ...refused.map(() => null)])
  })

  it.each<[string | Buffer, RegExp]>([
    [`id,side,note\n${MANY}u,a,x,y\n`, /data:30002: This row has 4 cells/],
    [`id,side,note\n${MANY}u,a,"x\nu,b,y\n`, /data:30002: A quoted cell .* never closed/],
    [`${'{"id":1}\n'.repeat(30_000)}{"id":\n`, /data:30001: This is not JSON/],
    [`${'{"id":1}\n'.repeat(30_000)}[1]\n`, /data:30001: Expected one JSON object/],
    [gzipSync(`id,side,note\n${MANY}`).subarray(0, -9), /data: The gzip file is damaged/],
    ['PAR1\x15\0\0', /data: The Parquet file is damaged/],
    ['', /data: it is empty/],
  ])('names what is wrong with bad file %#', async (content, message) => {
    await expect(open({data: content}).then(texts)).rejects.toThrow(message)
  })

  it('warns of a row that is cut short', async () => {
    const table = await open({data: `id,side,note\n${MANY}u,a`})
    expect(await read(table, 'count(*)')).toEqual([[30_001]])
    expect(table.warnings).toEqual([expect.stringMatching(/data:30002: This row has fewer cells/)])
  })

  it('locates a row past blank lines and line breaks in cells', async () => {
    const table = await open({a: 'id,note\n1,x\n', b: 'id,note\n\n2,"x\ny"\n3,z\n3,z\n'})
    expect(await table.locate!(`${table.text({column: 'id'})} = '3'`)).toMatch(/b:5$/)
    expect(await table.locate!('false')).toBeUndefined()
  })

  it('calls a function, keeps its results, and passes on what it throws', async () => {
    const table = await open({data: CLEAN})
    const args = ['player', 'note'].map((column) => table.text({column}))
    const kept = await table.keep!(`SELECT ${await table.call!(JSON.stringify, args)} AS x FROM ${table.from}`)
    expect(await table.query(`SELECT x FROM ${kept}`)).toEqual([{x: '["007","café"]'}, {x: '["7",null]'}])
    const failing = await table.call!(() => JSON.parse('{'), args)
    await expect(read(table, failing)).rejects.toThrow(SyntaxError)
  })

  it('refuses a URL, and a pattern that matches nothing', async () => {
    await expect(openFiles(['https://me:secret@127.0.0.1/a.csv'])).rejects.toThrow(/starts with https:\/\/\.$/)
    await expect(open({}, ['*.csv'])).rejects.toThrow(/No file matches/)
  })

  it('leaves no temporary file, whether or not it could be read', async () => {
    mkdirSync(at('temp'))
    vi.stubEnv('TMPDIR', at('temp'))
    await open({data: gzipSync(`Title\n${CLEAN}`)})
    expect(readdirSync(at('temp'))).toHaveLength(1)
    await opened.pop()!.close()
    await expect(open({bad: gzipSync('[1, 2]')})).rejects.toThrow(/JSON list/)
    expect(readdirSync(at('temp'))).toEqual([])
  })
})

describe('a report on files', () => {
  const report = (rows: string): ReturnType<typeof reportOnData> => {
    writeFileSync(at('data'), `user,event,variant,time\n${rows.replaceAll('\n', ',2026-03-04\n')}`)
    return reportOnData(at('data'), {goal: 'buy'})
  }

  it('warns of events whose names look alike', async () => {
    const {warnings} = await report('1,exposure,a\n2,Exposure,b\n1,buy,\n2,Buy,\n')
    expect(warnings.filter((text) => text.includes('look alike'))).toEqual([expect.stringContaining('"Buy" and "buy"')])
  })

  it.each(['1E+17', '1.2e+17'])('refuses the ID %s', async (id) => {
    await expect(report(`1,exposure,a\n${id},exposure,b\n`)).rejects.toThrow(/data:3: .*scientific notation/)
  })
})
