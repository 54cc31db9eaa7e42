import {once} from 'node:events'
import {rmSync} from 'node:fs'
import {request} from 'node:http'
import path from 'node:path'
import {OFREPProvider} from '@openfeature/ofrep-provider'
import {OpenFeature} from '@openfeature/server-sdk'
import Libsql from 'libsql'
import {describe, expect, it, onTestFinished, vi} from 'vitest'
import {Gate} from '../../src/server/access.js'
import {serve as serveHere} from '../../src/server/server.js'
import {Snapshot} from '../../src/server/snapshot.js'
import {cli} from '../support/cli.js'
import {freshDatabase, POSTGRES} from '../support/postgres.js'
import {folder, load, write} from '../support/projects.js'
import {eventually, serve} from '../support/server.js'

const PROJECT = {
  'controls.yaml': '- {name: Chat, type: bool, fallback: false}\n- {name: Size, type: int, fallback: 25}',
  'rules.yaml': `- {ID: new, when: '(>= client-version "4.10")', Config: {Chat: true}}`,
  'experiments/banner.yaml':
    'goal: buy\nvariants: [{name: control, weight: 0}, {name: blue, weight: 1, params: {color: blue, layout: {wide: true}}}]',
  'experiments/later.yaml': 'status: draft\nvariants: [a, b]',
  'experiments/ns.yaml': 'namespace: ns\nsegments: 1\nhistory: [{add: m, segments: 1, factors: {size: [2]}}]',
}
const KEY = 'k'.repeat(32)

const exposure = (user) => ({experiment: 'banner', user, event: 'exposure', id: `seen-${user}`})
const blueIn = ({variations}) => variations.find((row) => row.variation_pk === 'blue')

describe('POST /v1/config', () => {
  it('gives the JSON of assign, with exact IDs and versions, and an ETag', async () => {
    const root = folder(PROJECT)
    const {post} = await serve(root)
    const body = '{"user": 9007199254740993, "context": {"client-version": 4.10}}'
    const response = await post('/v1/config', body)
    const payload = await response.json()
    expect(payload).toEqual(cli(root, 'assign --user 9007199254740993 --set client-version=4.10 --json').json())
    expect(payload).toMatchObject({user: '9007199254740993', controls: {Chat: true}})
    const cached = {'If-None-Match': response.headers.get('ETag')}
    expect([
      (await post('/v1/config', body, cached)).status,
      (await post('/v1/config', {user: '1'}, cached)).status,
    ]).toEqual([304, 200])
  })
})

it('answers bad requests with a 4xx and the reason, and adds no metric label for them', async () => {
  const {post, get} = await serve(folder({...PROJECT, 'experiments/math.planout': 'x = userid % 2;'}))
  const cases = [
    [post('/v1/config', '{'), 400, 'not JSON'],
    [post('/v1/config', '[]'), 400, 'must be a JSON object'],
    [post('/v1/config', {}), 400, 'user ID is missing'],
    [post('/v1/config', {user: 'ann'}), 422, 'fails for the user'],
    [post('/v1/config', `{"user": "1", "context": {"a": ${'['.repeat(9999)}${']'.repeat(9999)}}}`), 400, 'nests'],
    [post('/v1/config', {user: 'x'.repeat(2 ** 20)}), 413, '1 MiB'],
    [post('/v1/events', {events: [exposure('1'), {...exposure('2'), experiment: 'bannr'}]}), 400, 'events[1]'],
    [post('/v1/events', {events: [exposure('a\0b')]}), 400, 'NUL'],
    [get('/v1/config'), 405, 'POST'],
    [get('/v1/reports/%E0'), 400, 'URL-encoded'],
    [get('/v1/reports/banner?from=soon'), 400, 'not a date'],
    [get('/reports/zzz-secret'), 404, 'no experiment'],
    [get('/zzz-secret'), 404, 'no such route'],
  ]
  for (const [pending, status, reason] of cases) {
    const response = await pending
    expect([response.status, (await response.json()).error]).toEqual([status, expect.stringContaining(reason)])
  }
  const metrics = await (await get('/metrics')).text()
  expect(metrics).toContain('experiment_requests_total{route="config",status="413"} 1')
  expect(metrics).toContain('experiment_request_duration_seconds_count{route="unknown"} 1')
  expect(metrics).not.toContain('zzz')
  expect(blueIn(await (await get('/v1/reports/banner')).json()).total_participant_count).toBe(0)
})

it("serves OpenFeature's own SDK", async () => {
  const {url, post} = await serve(folder(PROJECT), {env: {EXPERIMENT_API_KEYS: KEY}})
  await OpenFeature.setProviderAndWait(new OFREPProvider({baseUrl: url, headers: [['X-Api-Key', KEY]]}))
  onTestFinished(() => OpenFeature.close())
  const flags = OpenFeature.getClient()
  const context = {targetingKey: '42', 'client-version': '5.0', 'account-created': new Date()}
  expect(await flags.getBooleanDetails('Chat', false, context)).toMatchObject({
    value: true,
    reason: 'TARGETING_MATCH',
    variant: 'new',
  })
  expect(await flags.getNumberValue('Size', 0, context)).toBe(25)
  expect(await flags.getStringDetails('banner', '', context)).toMatchObject({
    value: 'blue',
    reason: 'SPLIT',
    flagMetadata: {label: expect.stringMatching(/^banner-/)},
  })
  expect(await flags.getObjectValue('banner.layout', {}, context)).toEqual({wide: true})
  expect([await flags.getNumberValue('ns.size', 0, context), await flags.getStringValue('ns/m', '', context)]).toEqual([
    2,
    'size=2',
  ])
  expect(await flags.getStringValue('later', 'mine', context)).toBe('mine')
  expect((await flags.getBooleanDetails('Chta', false, context)).errorCode).toBe('FLAG_NOT_FOUND')
  expect((await flags.getBooleanDetails('Chat', false, {})).errorCode).toBe('TARGETING_KEY_MISSING')
  const bulk = await (await post('/ofrep/v1/evaluate/flags', {context}, {Authorization: `Bearer ${KEY}`})).json()
  expect(bulk.flags.map(({key}) => key).sort()).toEqual([
    'Chat',
    'Size',
    'banner',
    'banner.color',
    'banner.layout',
    'later',
    'ns',
    'ns.size',
    'ns/m',
    'ns/m.size',
  ])
})

it("speaks RocketBucket's protocol", async () => {
  const data = [{name: 'color', value: '#F00'}]
  const experiments = [
    {
      name: 'button',
      description: 'Red?',
      enabled: true,
      buckets: [
        {name: 'red', percent: 100, data},
        {name: 'green', percent: 0},
      ],
    },
    {name: 'paused', enabled: false, buckets: [{name: 'only', percent: 100}]},
  ]
  const root = folder({
    'config.json.example': {server: {port: 1, url: '/split/', cache_max_age: 60, api_keys: [KEY]}, experiments},
  })
  const {get, json, output} = await serve(root, {args: ['config.json.example']})
  const key = {'X-Api-Key': KEY}
  const response = await get('/split?user_id=7', key)
  expect(await response.json()).toEqual({
    experiments: [{name: 'button', description: 'Red?', bucket: {name: 'red', data}}],
  })
  expect(response.headers.get('Cache-Control')).toBe('public, max-age=60, must-revalidate')
  expect(
    (await get('/split?user_id=7', {...key, 'If-Modified-Since': response.headers.get('Last-Modified')})).status,
  ).toBe(304)
  expect((await json('/split/all', key)).experiments).toEqual([
    {...experiments[0], buckets: experiments[0].buckets.toReversed()},
  ])
  const [anonymous, stranger] = [await get('/split', key), await get('/split?user_id=7', {'X-Api-Key': 'x'})]
  expect([anonymous.status, await anonymous.json()]).toEqual([400, {error: 'user_id must be set'}])
  expect([stranger.status, await stranger.json()]).toEqual([403, {error: 'Invalid value for X-Api-Key header.'}])
  expect(output.stderr).not.toContain(KEY)
})

it("speaks choices' protocol", async () => {
  const namespace = (name, labels) => ({
    name,
    experiments: [
      {name: `${name}-test`, segments: 'f'.repeat(32), labels, params: [{name: 'p', values: {choices: ['v']}}]},
    ],
  })
  const {json} = await serve(
    folder({
      'experiments/a.json': namespace('a', {team: 'web', env: 'prod'}),
      'experiments/b.json': namespace('b', {team: 'ios'}),
    }),
  )
  expect(await json('/?userid=1&label=web')).toEqual({experiments: {'a-test': {namespace: 'a', params: {p: 'v'}}}})
  const selected = async (query) => Object.keys((await json(`/?userid=1&${query}`)).experiments).join()
  expect(
    await Promise.all(
      ['', 'teamid=ios', 'group-id=ios&team=web', 'team=ios&env=prod', 'env=dev&env=prod'].map(selected),
    ),
  ).toEqual(['a-test,b-test', 'b-test', 'a-test,b-test', '', 'a-test'])
})

describe('keys', () => {
  it('for apps open neither reports nor metrics, and health checks need none', async () => {
    const {get} = await serve(folder(PROJECT), {
      env: {EXPERIMENT_API_KEYS: `other,${KEY}`, EXPERIMENT_ADMIN_KEYS: 'admin'},
    })
    const statuses = (route) =>
      Promise.all(['', KEY, 'admin'].map(async (key) => (await get(route, {'X-Api-Key': key})).status))
    expect(await statuses('/?user_id=1')).toEqual([403, 200, 403])
    for (const route of ['/metrics', '/reports/banner', '/v1/reports/ns/m'])
      expect(await statuses(route)).toEqual([403, 403, 200])
    for (const route of ['/healthz', '/readiness', '/status']) expect(await statuses(route)).toEqual([200, 200, 200])
  })

  it('are needed for reports on a host that is not loopback, which is warned of', async () => {
    const snapshot = new Snapshot(await load(PROJECT))
    const answers = ['0.0.0.0', '127.0.0.1']
      .map((host) => new Gate(host, {client: [], admin: []}))
      .map((gate) => [gate.isExposed(snapshot), gate.admits('admin', {headers: {}}, snapshot)])
    expect(answers).toEqual([
      [true, false],
      [false, true],
    ])
  })
})

describe('reloading', () => {
  const sized = (size) => ({'controls.yaml': PROJECT['controls.yaml'].replace('25', size)})

  it('follows the files and SIGHUP, and keeps the last good project', async () => {
    const root = folder(PROJECT)
    const {post, json, child, output} = await serve(root)
    const size = async () => (await (await post('/v1/config', {user: '1'})).json()).controls.Size
    write(root, sized('30'))
    await eventually(async () => expect(await size()).toBe(30))
    write(root, sized('many'))
    await eventually(async () =>
      expect(await json('/status')).toMatchObject({
        stale: true,
        reload_error: expect.stringContaining('controls.yaml:2'),
      }),
    )
    expect(await size()).toBe(30)
    write(root, sized('40'))
    await eventually(async () => expect([await size(), (await json('/status')).stale]).toEqual([40, false]))
    await eventually(() => expect(output.stderr.match(/Reloaded/g)).toHaveLength(2))
    child.kill('SIGHUP')
    await eventually(() => expect(output.stderr.match(/Reloaded/g)).toHaveLength(3))
  })

  it('fails the health checks once it has failed for 15 minutes', async () => {
    const root = folder(PROJECT)
    const server = await serveHere([root], {port: 0, log() {}})
    onTestFinished(() => server.close())
    onTestFinished(() => void vi.useRealTimers())
    write(root, sized('many'))
    await server.reload()
    const after = async (minutes) => {
      vi.setSystemTime(Date.now() + minutes * 60_000)
      return Promise.all(['/healthz', '/readiness'].map(async (route) => (await fetch(server.url + route)).status))
    }
    expect([await after(14), await after(1)]).toEqual([
      [200, 200],
      [503, 503],
    ])
  })
})

it('finishes a request in flight before it stops', async () => {
  const {port, child, exited, get} = await serve(folder(PROJECT))
  const slow = request({host: '127.0.0.1', port, method: 'POST', path: '/v1/events', headers: {Expect: '100-continue'}})
  await once(slow, 'continue')
  child.kill('SIGTERM')
  await eventually(() => expect(get('/healthz')).rejects.toThrow())
  const [response] = await once(slow.end(JSON.stringify({events: [exposure('1')]})), 'response')
  expect([response.resume().statusCode, await exited]).toEqual([200, 0])
})

describe('events', () => {
  it("count once for each ID, and Wagtail's route completes them", async () => {
    const {post, get, json} = await serve(folder(PROJECT))
    const purchase = {experiment: 'banner', user: '1', event: 'buy', id: 'order', value: 30}
    for (let i = 0; i < 2; i++)
      await post('/v1/events', {events: [exposure('1'), exposure('2'), exposure('3'), purchase]})
    await get('/experiments/complete/banner/?user_id=2')
    await get('/experiments/complete/banner/', {Cookie: 'theme=dark; user_id=3'})
    expect(blueIn(await json('/v1/reports/banner'))).toMatchObject({
      total_participant_count: 3,
      total_completion_count: 3,
      mean: 10,
    })
  })

  it('get 503 while the store is locked, and assignment carries on', async () => {
    const root = folder(PROJECT)
    const {post} = await serve(root)
    await post('/v1/events', {events: [exposure('1')]})
    const rival = new Libsql(path.join(root, '.experiment/data.db'))
    rival.exec('BEGIN IMMEDIATE')
    const pending = post('/v1/events', {events: [exposure('2')]})
    expect(
      await Promise.race([pending.then(() => 'events'), post('/v1/config', {user: '1'}).then(({status}) => status)]),
    ).toBe(200)
    expect([(await pending).status, (await pending).headers.get('Retry-After')]).toEqual([503, '5'])
    rival.exec('ROLLBACK')
    rival.close()
    expect((await post('/v1/events', {events: [exposure('2')]})).status).toBe(200)
  })

  it('go to a new store if the file is deleted', async () => {
    const root = folder(PROJECT)
    const {post} = await serve(root)
    await post('/v1/events', {events: [exposure('1')]})
    rmSync(path.join(root, '.experiment'), {recursive: true})
    await post('/v1/events', {events: [exposure('2')]})
    expect(blueIn(cli(root, 'report banner --json').json()).total_participant_count).toBe(1)
  })

  for (const [name, fresh, available] of [
    ['SQLite', () => 'data.db', true],
    ['PostgreSQL', freshDatabase, POSTGRES],
  ]) {
    it.runIf(available)(`that were acknowledged survive SIGKILL under load, on ${name}`, async () => {
      const [root, args] = [folder(PROJECT), ['--store', await fresh()]]
      const {post, child, exited} = await serve(root, {args})
      const acknowledged = []
      const send = async (sender) => {
        for (let n = 0; n < 500; n++) {
          const response = await post('/v1/events', {events: [exposure(`${sender}-${n}`)]}).catch(() => undefined)
          if (!response?.ok) return
          if (acknowledged.push(`${sender}-${n}`) === 600) child.kill('SIGKILL')
        }
      }
      await Promise.all([...Array.from({length: 16}, (_, sender) => send(sender)), exited])
      // Every acknowledged user buys. Only those whose exposure was kept can count as completions.
      const again = await serve(root, {args})
      await again.post('/v1/events', {events: acknowledged.map((user) => ({experiment: 'banner', user, event: 'buy'}))})
      expect(acknowledged.length).toBeGreaterThanOrEqual(600)
      expect(blueIn(await again.json('/v1/reports/banner')).total_completion_count).toBe(acknowledged.length)
    })
  }

  it.runIf(POSTGRES)('count each user once when two servers share a PostgreSQL', async () => {
    const [root, args] = [folder(PROJECT), ['--store', await freshDatabase()]]
    const servers = await Promise.all([serve(root, {args}), serve(root, {args})])
    const batches = Array.from({length: 30}, (_, batch) =>
      Array.from({length: 10}, (_, i) => `${batch}-${i}`).flatMap((user) => [
        exposure(user),
        {...exposure(user), id: undefined},
        {...exposure(user), event: 'buy', id: `buy-${user}`, value: 2},
      ]),
    )
    const responses = await Promise.all(
      batches.flatMap((events) =>
        servers.map(({post}, i) =>
          post('/v1/events', {
            events: (i ? events.toReversed() : events).map((each) => ({...each, time: '2026-03-01'})),
          }),
        ),
      ),
    )
    expect(new Set(responses.map(({status}) => status))).toEqual(new Set([200]))
    for (const {json} of servers)
      expect(blueIn(await json('/v1/reports/banner'))).toMatchObject({
        total_participant_count: 300,
        total_completion_count: 300,
        mean: 2,
      })
  })
})
