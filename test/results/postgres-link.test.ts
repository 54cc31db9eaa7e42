import {once} from 'node:events'
import net from 'node:net'
import pg from 'pg'
import {expect, it, onTestFinished} from 'vitest'
import {Link} from '../../src/results/store/postgres-link.js'
import {attemptsFor} from '../../src/results/store/postgres-tls.js'
import {POSTGRES} from '../support/postgres.js'
import {folder} from '../support/projects.js'

const select = async (url, sql) => {
  const link = new Link(pg, url)
  return link.lend((connection) => connection.query(sql)).finally(() => link.close())
}

it('reads sslmode as libpq does', () => {
  const root = `&sslrootcert=${folder({'root.crt': 'pem'})}/root.crt`
  const ways = (query) =>
    attemptsFor(`postgres://u@localhost/d?sslmode=${query}`)
      .map(({ssl}) => (!ssl ? 'plain' : !ssl.rejectUnauthorized ? 'tls' : ssl.checkServerIdentity ? 'signed' : 'named'))
      .join()
  expect(['disable', 'allow', 'prefer', 'require'].map(ways)).toEqual(['plain', 'plain,tls', 'tls,plain', 'tls'])
  expect(['require', 'verify-ca', 'verify-full'].map((mode) => ways(mode + root))).toEqual([
    'signed',
    'signed',
    'named',
  ])
  expect(() => ways('required')).toThrow('cannot be "required"')
})

it.runIf(POSTGRES)('falls back from TLS only where sslmode allows it', async () => {
  for (const mode of ['disable', 'allow', 'prefer'])
    expect(await select(`${POSTGRES}?sslmode=${mode}`, 'SELECT 1 AS one')).toEqual([{one: 1}])
  await expect(select(`${POSTGRES}?sslmode=require`, 'SELECT 1')).rejects.toThrow('SSL')
})

it.runIf(POSTGRES)('waits for a slow statement, and gives up on a silent connection', async () => {
  const target = new URL(POSTGRES)
  const proxy = net.createServer((near) => {
    const far = net.connect(Number(target.port), target.hostname)
    near.on('data', (data) => data.includes('swallowed') || far.write(data)).on('close', () => far.destroy())
    far.on('error', () => {}).pipe(near.on('error', () => {}))
  })
  await once(proxy.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void proxy.close())
  const url = Object.assign(new URL(POSTGRES), {host: `127.0.0.1:${proxy.address().port}`}).href
  await Promise.all([
    expect(select(url, 'SELECT 1 AS one FROM pg_sleep(5)')).resolves.toEqual([{one: 1}]),
    expect(select(url, "SELECT 'swallowed'")).rejects.toThrow('silent'),
  ])
})
