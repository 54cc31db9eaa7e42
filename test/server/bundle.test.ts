import {describe, expect, it} from 'vitest'
import {createExperiments} from '../../src/sdk/index.js'
import {cli} from '../support/cli.js'
import {folder, write} from '../support/projects.js'
import {eventually, serve} from '../support/server.js'

const FILES = {'experiments/e.yaml': 'variants: [a, b]'}
const allowed = ({headers}) => headers.get('access-control-allow-origin')

describe('GET /v1/bundle', () => {
  it('serves what the command writes, with an ETag that follows the files, to local pages only', async () => {
    const root = folder(FILES)
    const {get} = await serve(root)
    const first = await get('/v1/bundle')
    expect(await first.text()).toBe((await cli(root, ['bundle'])).stdout)
    const cached = {'If-None-Match': first.headers.get('etag')}
    expect((await get('/v1/bundle', cached)).status).toBe(304)
    const from = async (Origin) => allowed(await get('/v1/bundle', {Origin}))
    const origins = ['http://localhost:5173', 'http://[::1]:5173', 'https://localhost.example.com', 'null']
    expect(await Promise.all(origins.map(from))).toEqual(['*', '*', null, null])
    write(root, {'experiments/e.yaml': 'variants: [a, b, c]'})
    await eventually(async () => expect(await (await get('/v1/bundle', cached)).text()).toContain('"c"'))
  })

  it('takes an admin key, which also lets an SDK send its events', async () => {
    const {url, get, post} = await serve(folder(FILES), {
      env: {EXPERIMENT_API_KEYS: 'app', EXPERIMENT_ADMIN_KEYS: 'admin'},
    })
    const statuses = ['', 'app', 'admin'].map(async (key) => (await get('/v1/bundle', {'X-Api-Key': key})).status)
    expect(await Promise.all(statuses)).toEqual([403, 403, 200])
    expect((await post('/v1/events', {events: []}, {'X-Api-Key': 'wrong'})).status).toBe(403)
    const preflight = await fetch(`${url}/v1/bundle`, {method: 'OPTIONS', headers: {Origin: 'https://example.com'}})
    expect([preflight.status, allowed(preflight)]).toEqual([204, '*'])

    const experiments = createExperiments({url, apiKey: 'admin'})
    expect(await experiments.ready()).toBe(true)
    experiments.for('1').expose('e')
    expect(await experiments.close()).toBe(true)
    expect(await (await get('/v1/reports/e', {'X-Api-Key': 'admin'})).text()).toContain('"total_participant_count":1')
  })
})
