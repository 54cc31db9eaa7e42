import http from 'node:http'
import net from 'node:net'
import {describe, expect, test} from 'vitest'
import {UserError} from '../../../src/core/base/errors.js'
import {isDatabaseUrl, openDatabaseTable} from '../../../src/results/sources/databases/open.js'
import {CLICKHOUSE, shardedTable} from '../../support/clickhouse.js'
import {freshDatabase, POSTGRES, query} from '../../support/postgres.js'

async function refusal(url, table = 'events') {
  const error = await openDatabaseTable(url, {table}).catch((thrown) => thrown)
  expect(error).toBeInstanceOf(UserError)
  return `${error.message} ${error.hint}`
}

async function listening(server, work) {
  const sockets = []
  server.on('connection', (socket) => sockets.push(socket))
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  try {
    return await work(`127.0.0.1:${server.address().port}`)
  } finally {
    for (const socket of sockets) socket.destroy()
    server.close()
  }
}

async function withTable(url, name, work) {
  const table = await openDatabaseTable(url, {table: name})
  try {
    await work(table)
  } finally {
    await table.close()
  }
}

describe.each(['postgres', 'clickhouse'])('%s', (scheme) => {
  test.each([
    '://me:s3cret/x@127.0.0.1/db',
    '://me:42/s3cret@127.0.0.1/db',
    '://me:42?s3cret@127.0.0.1/db',
    '://me:42#s3cret@127.0.0.1/db',
    '://me:s3cret%@127.0.0.1/db',
    '://me:s3cret',
    '://me:s3cret@127.0.0.1:port/db',
    '://127.0.0.1/db&password=s3cret',
    '://127.0.0.1;password=s3cret',
    '://127.0.0.1/db?sslmode=require?password=s3cret',
    ':/me:s3cret@127.0.0.1/db',
    '//me:s3cret@127.0.0.1/db',
  ])('%s is malformed, and is not repeated', async (rest) => {
    expect(isDatabaseUrl(scheme + rest)).toBe(true)
    const said = await refusal(scheme + rest)
    expect(said).toContain('malformed')
    expect(said).not.toContain('s3cret')
  })

  test('a server that hangs up is named, without the password', () =>
    listening(
      net.createServer((socket) => socket.destroy()),
      async (host) => {
        const said = await refusal(`${scheme}://me:s3cret@${host}/db`)
        expect(said).toContain(`Cannot read ${scheme}://${host}/db: `)
        expect(said).not.toContain('s3cret')
      },
    ))
})

test('files are not taken for databases', () => {
  expect(['postgres.csv', 'clickhouse/*.parquet', 'C:\\me@home\\a.csv', 'a@b.csv'].filter(isDatabaseUrl)).toEqual([])
})

test.each(['clickhouses://HOST', 'clickhouse://HOST?secure=true'])('%s begins with a TLS handshake', (url) => {
  let first
  const server = net.createServer((socket) => socket.once('data', (bytes) => ([first] = bytes) && socket.destroy()))
  return listening(server, async (host) => {
    await refusal(url.replace('HOST', host))
    expect(first).toBe(0x16)
  })
})

describe.concurrent('patience', {timeout: 30_000}, () => {
  test.each(['postgres', 'clickhouse'])('a silent %s is given up', (scheme) =>
    listening(net.createServer(), async (host) => {
      expect(await refusal(`${scheme}://me@${host}/db`)).toMatch(/timeout|does not answer/)
    }),
  )

  /** Stands in for a ClickHouse that takes nine seconds over a query, and meanwhile answers others or does not. */
  function slowServer(staysAlive) {
    let busy = false
    return http.createServer(async (request, response) => {
      const sql = Buffer.concat(await request.toArray()).toString()
      const answer = () => response.end(JSON.stringify({data: [{name: 'a', type: 'String'}]}))
      if (sql.includes('slow')) busy = setTimeout(() => staysAlive && answer(), 9000).unref()
      else if (!busy || staysAlive) answer()
    })
  }
  const slowly = (staysAlive, check) =>
    listening(slowServer(staysAlive), (host) =>
      withTable(`clickhouse://${host}`, 'events', (table) => check(expect(table.query('SELECT slow')))),
    )
  test('a slow query is waited for', () => slowly(true, (result) => result.resolves.toHaveLength(1)))
  test('a server that goes silent during a query is given up', () =>
    slowly(false, (result) => result.rejects.toThrow('does not answer')))
})

test.skipIf(!POSTGRES)('PostgreSQL names a missing table, and cannot be written to', async () => {
  const url = await freshDatabase()
  await query(url, 'CREATE TABLE events (a int)')
  expect(await refusal(url, 'events"; --')).toContain('There is no table')
  await withTable(url, 'events', (table) => expect(table.query('DELETE FROM events')).rejects.toThrow('read-only'))
})

test.skipIf(!CLICKHOUSE)(
  'ClickHouse names a missing table and a wrong password, and is asked only to read',
  async () => {
    const name = await shardedTable('a UInt8', [{a: 1}, {a: 2}])
    expect(await refusal(CLICKHOUSE, 'no`such')).toMatch(/no.*such.* (doesn't|does not) exist/)
    const as = (password) => CLICKHOUSE.replace('//', `//reader:${encodeURIComponent(password)}@`)
    expect(await refusal(as('s3cret'), name)).toMatch(/^(?!.*s3cret).*password/)
    for (const url of [CLICKHOUSE, as('p@ss/word')])
      await withTable(url, name, async (table) => {
        expect(await table.sample()).toHaveLength(2)
        const [{value}] = await table.query("SELECT value FROM system.settings WHERE name = 'readonly'")
        expect(Number(value)).toBeGreaterThan(0)
      })
  },
)
