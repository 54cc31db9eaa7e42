import {expect, onTestFinished, test, vi} from 'vitest'
import {Gate} from '../../../src/server/access.js'
import {ADMIN_KEY, API_KEY, ask, BANNER, SHOP} from '../../support/admin.js'
import {folder, read} from '../../support/projects.js'
import {serve} from '../../support/server.js'

const env = {EXPERIMENT_ADMIN_KEYS: ADMIN_KEY, EXPERIMENT_API_KEYS: API_KEY}
const PAGES = ['/admin', '/admin/experiments/banner', '/admin/user?id=7', '/reports/banner']
const statuses = (url, headers) => Promise.all(PAGES.map(async (page) => (await ask(url + page, headers)).status))
const all = (status) => PAGES.map(() => status)

test('an admin key opens every page, in a header or by signing in, and an API key opens none', async () => {
  const {url} = await serve(folder(SHOP), {env})
  const signIn = (form, headers = {}) => ask(`${url}/admin/sign-in`, headers, {key: ADMIN_KEY, ...form})
  expect(await statuses(url, {})).toEqual(all(403))
  expect(await statuses(url, {'x-api-key': API_KEY})).toEqual(all(403))
  expect(await statuses(url, {'x-api-key': ADMIN_KEY})).toEqual(all(200))
  expect((await ask(`${url}/admin`)).body).not.toContain('banner')
  for (const refused of [
    await signIn({key: API_KEY}),
    await signIn({key: ''}),
    await signIn({}, {origin: 'http://other.test'}),
  ])
    expect([refused.status, refused.headers['set-cookie']]).toEqual([403, undefined])

  const [cookie] = (await signIn({})).headers['set-cookie']
  expect(cookie.split('; ').slice(1).sort()).toEqual(['HttpOnly', 'Max-Age=43200', 'Path=/', 'SameSite=Lax'])
  expect(cookie).not.toContain(ADMIN_KEY)
  expect(await statuses(url, {cookie: cookie.split(';')[0]})).toEqual(all(200))
  expect((await signIn({}, {'x-forwarded-proto': 'https'})).headers['set-cookie'][0]).toContain('; Secure')

  expect((await signIn({next: '/reports/banner?by=os'})).headers.location).toBe('/reports/banner?by=os')
  for (const next of [
    '//other.test/admin',
    '/\\other.test',
    'https://other.test/admin',
    '/admin/..//other.test',
    'http://',
  ])
    expect((await signIn({next})).headers.location).toBe('/admin')

  for (const page of [...PAGES, '/admin/sign-in']) {
    const {headers} = await ask(url + page, {'x-api-key': ADMIN_KEY})
    expect(headers['content-security-policy']).toMatch(/default-src 'none'.*frame-ancestors 'none'/)
    expect([headers['cache-control'], headers['access-control-allow-origin']]).toEqual(['no-store', undefined])
  }
})

test('a session holds wherever its key does, for twelve hours, and cannot be prolonged', () => {
  vi.useFakeTimers({now: 1e12})
  onTestFinished(() => void vi.useRealTimers())
  const gate = (...admin) => new Gate('127.0.0.1', {client: [], admin})
  const holding = (session) => ({headers: {cookie: `other=1; experiment_session=${session}`}})
  const session = gate('old', 'new').signIn('old')!
  expect(gate('third', 'old').isSignedIn(holding(session))).toBe(true)
  expect(gate('new').isSignedIn(holding(session))).toBe(false)
  for (const bad of [`2${session.slice(1)}`, session.slice(0, -1), '', '%'])
    expect(gate('old').isSignedIn(holding(bad))).toBe(false)
  vi.advanceTimersByTime(12 * 3_600_000)
  expect(gate('old').isSignedIn(holding(session))).toBe(false)
})

test('with API keys alone, nothing opens a page, and the page says what to set', async () => {
  const {url} = await serve(folder(SHOP), {env: {EXPERIMENT_API_KEYS: API_KEY}})
  expect(await statuses(url, {'x-api-key': API_KEY})).toEqual(all(403))
  expect((await ask(`${url}/admin`)).body).toContain('EXPERIMENT_ADMIN_KEYS')
})

test('with no keys, another Host or Origin reads no page, and serve edits nothing', async () => {
  const root = folder(SHOP)
  const {url, port} = await serve(root)
  expect(await statuses(url, {host: `localhost:${port}`})).toEqual(all(200))
  for (const headers of [
    {host: `other.test:${port}`},
    {host: '127.0.0.1.other.test'},
    {origin: 'http://other.test'},
    {origin: 'null'},
  ])
    expect(await statuses(url, headers)).toEqual(all(403))
  expect((await ask(`${url}/admin/experiments/banner`)).body).not.toContain('/admin/edits')
  expect((await ask(`${url}/admin/edits`, {origin: url}, {step: 'pause', experiment: 'banner'})).status).toBe(404)
  expect(read(root, BANNER)).toBe(SHOP[BANNER])
})
