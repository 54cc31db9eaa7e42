import {expect, it} from 'vitest'
import {createClient} from '../../src/sdk/client/index.js'
import {cli} from '../support/cli.js'
import {folder, write} from '../support/projects.js'
import {eventually, serve} from '../support/server.js'

const DESIGN = 'variants: [a, b]\nforce: {b: [ana]}'
const PROJECT = {
  'experiment.yaml': 'environments: [production, staging]',
  'experiments/gated.yaml': `traffic: 0\nenvironments: {staging: {traffic: 100}}\n${DESIGN}`,
  'experiments/old.yaml': `status: archived\n${DESIGN}`,
  'experiments/paused.yaml': `status: paused\n${DESIGN}`,
  'experiments/won.yaml': `status: completed\nwinner: a\ntraffic: 0\n${DESIGN}`,
  'experiments/cells.yaml': 'status: completed\nwinner: {size: 2}\nfactors: {size: [1, 2]}',
  'experiments/ns.yaml':
    'namespace: ns\nsegments: 1\nhistory: [{add: m, segments: 1, status: paused, factors: {size: [1, 2]}, force: {size=2: [ana]}}]',
}
const participants = ({variations}) => variations.reduce((sum, row) => sum + row.total_participant_count, 0)
const exposure = (experiment, user) => ({experiment, user, event: 'exposure'})

it('gives winners, forced users, the gate and pauses in every protocol', async () => {
  const {url, post, json} = await serve(folder(PROJECT))
  const flags = async (targetingKey) => {
    const answer = await (await post('/ofrep/v1/evaluate/flags', {context: {targetingKey}})).json()
    return Object.fromEntries(answer.flags.map(({key, value, reason}) => [key, [value, reason]]))
  }
  const ordinary = await flags('bo')
  expect(ordinary).toMatchObject({
    gated: [undefined, 'DEFAULT'],
    paused: [undefined, 'DISABLED'],
    won: ['a', 'STATIC'],
    cells: ['size=2', 'STATIC'],
  })
  expect(ordinary).not.toHaveProperty('old')
  const forced = ['b', 'TARGETING_MATCH']
  expect(await flags('ana')).toMatchObject({gated: forced, paused: forced, won: forced})

  const buckets = async (id) =>
    (await json(`/?user_id=${id}`)).experiments.map(({name, bucket}) => `${name}:${bucket.name}`)
  expect(await buckets('bo')).toEqual(['won:a'])
  expect(await buckets('ana')).toEqual(['gated:b', 'paused:b', 'won:b'])
  expect((await json('/all')).experiments.map(({name}) => name)).toEqual(['gated', 'won'])

  expect(await json('/?userid=bo')).toEqual({experiments: {}})
  expect(await json('/?userid=ana')).toEqual({experiments: {m: {namespace: 'ns', params: {size: 2}}}})

  const client = createClient({url, user: 'bo'})
  await client.ready()
  expect(['won', 'cells', 'paused', 'old'].map((name) => client.variant(name))).toEqual(['a', 'size=2', null, null])
  await client.close()
})

it("keeps late events in the server's environment, and none of forced users", async () => {
  const root = folder(PROJECT)
  const {get, post, json} = await serve(root, {args: ['--env', 'staging']})
  const events = ['old', 'paused'].flatMap((name) => [exposure(name, 'bo'), exposure(name, 'ana')])
  expect(await (await post('/v1/events', {events})).json()).toEqual({accepted: 2, forced: 2})
  expect((await get('/experiments/complete/paused/?user_id=ana')).status).toBe(200)
  expect(participants(await json('/v1/reports/old'))).toBe(1)
  expect(participants(cli(root, 'report paused --json').json())).toBe(0)
  expect(cli(root, 'data paused --env staging --purge --all --yes --json').json().real).toBe(1)
})

it('keeps its environment over reloads, and tells caches of a pause', async () => {
  const root = folder(PROJECT)
  const {get, post, json} = await serve(root, {env: {EXPERIMENT_ENV: 'staging'}})
  const [config, split] = [await post('/v1/config', {user: 'bo'}), await get('/?user_id=bo')]
  expect((await config.json()).experiments.gated.enrolled).toBe(true)
  write(root, {'experiments/gated.yaml': `environments: {staging: {status: paused}}\n${DESIGN}`})
  await eventually(async () => {
    const answer = await post('/v1/config', {user: 'bo'}, {'If-None-Match': config.headers.get('ETag')})
    expect((await answer.json()).experiments.gated.enrolled).toBe(false)
  })
  expect((await get('/?user_id=bo', {'If-Modified-Since': split.headers.get('Last-Modified')})).status).toBe(200)

  write(root, {'experiment.yaml': 'environments: [qa, production, staging]'})
  await eventually(async () => expect((await json('/status')).reload_error).toContain('no longer "production"'))
  expect((await json('/status')).environment).toBe('staging')
})
