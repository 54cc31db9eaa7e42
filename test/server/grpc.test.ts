import {once} from 'node:events'
import {createServer} from 'node:net'
import path from 'node:path'
import {credentials, loadPackageDefinition, Metadata, status} from '@grpc/grpc-js'
import {loadSync} from '@grpc/proto-loader'
import {describe, expect, it, onTestFinished} from 'vitest'
import {cli} from '../support/cli.js'
import {folder, ROOT, write} from '../support/projects.js'
import {eventually, serve} from '../support/server.js'

const {Elwin} = loadPackageDefinition(loadSync(path.join(ROOT, 'proto/elwin.proto'), {defaults: true})).elwin as never

const namespace = (name, experiment, team, size) =>
  JSON.stringify({
    name,
    experiments: [
      {name: experiment, segments: 'f'.repeat(32), labels: {team}, params: [{name: 'size', values: {choices: [size]}}]},
    ],
  })
const FILES = {
  'experiments/home.json': namespace('home', 'hero', 'web', 'größer'),
  'experiments/cart.json': namespace('cart', 'badge', 'app', 'small'),
}
const HERO = {hero: {namespace: 'home', params: [{name: 'size', value: 'größer'}]}}

async function serveBoth(root, env = {}) {
  const server = await serve(root, {args: ['--grpc-port', '0'], env})
  const address = await eventually(() => /gRPC on (\S+)/.exec(server.output.stderr)![1])
  const client = new (Elwin as new (...args: unknown[]) => Record<string, (...args: unknown[]) => void>)(
    address,
    credentials.createInsecure(),
    {'grpc.enable_http_proxy': 0},
  )
  onTestFinished(() => client.close())
  const call = (identifier, key?) => {
    const metadata = new Metadata()
    if (key) metadata.set('x-api-key', key)
    return new Promise((resolve) =>
      client.GetNamespaces(identifier, metadata, (error, answer) => resolve(error ? error.code : answer.experiments)),
    )
  }
  return {...server, call}
}

describe("elwin's gRPC", () => {
  it('selects by team, follows reloads, and lets the server stop under a connected client', async () => {
    const root = folder(FILES)
    const {call, child} = await serveBoth(root)
    expect(await call({teamID: 'web', userID: '7'})).toEqual(HERO)
    expect(await call({teamID: 'nobody', userID: '7'})).toEqual({})
    expect(Object.keys((await call({userID: '7'})) as object).sort()).toEqual(['badge', 'hero'])
    expect(await call({teamID: 'web'})).toBe(status.INVALID_ARGUMENT)
    write(root, {'experiments/home.json': namespace('home', 'hero', 'moved', 'größer')})
    await eventually(async () => expect(await call({teamID: 'moved', userID: '7'})).toEqual(HERO))
    const asked = performance.now()
    child.kill('SIGTERM')
    expect(await once(child, 'exit')).toEqual([0, null])
    // Had the idle connection been left open, it would have been cut at the ten-second deadline.
    expect(performance.now() - asked).toBeLessThan(9000)
  })

  it('asks for a key, as its JSON route does, and is counted', async () => {
    const {call, get, post} = await serveBoth(folder(FILES), {
      EXPERIMENT_API_KEYS: 'app',
      EXPERIMENT_ADMIN_KEYS: 'boss',
    })
    const user = {teamID: 'web', userID: '7'}
    const answers = await Promise.all([undefined, 'wrong', 'app'].map((key) => call(user, key)))
    expect(answers).toEqual([status.UNAUTHENTICATED, status.UNAUTHENTICATED, HERO])
    const asJson = (body, key = 'app') => post('/api/v1/get-namespaces', body, {'X-Api-Key': key})
    expect(await (await asJson(user)).json()).toEqual({experiments: HERO})
    const refused = [asJson(user, 'wrong'), asJson({teamID: 'web'}), asJson({...user, teamID: []})]
    expect((await Promise.all(refused)).map((answer) => answer.status)).toEqual([403, 400, 400])
    const metrics = await (await get('/metrics', {'X-Api-Key': 'boss'})).text()
    expect(metrics).toContain('experiment_requests_total{route="grpc",status="200"} 1')
    expect(metrics).toContain('experiment_requests_total{route="grpc",status="403"} 2')
  })

  it.each([
    ['--grpc-port', '--port'],
    ['--port', '--grpc-port'],
  ])('exits, with nothing listening, if %s is busy', async (busy, free) => {
    const holder = createServer().listen(0, '127.0.0.1')
    onTestFinished(() => void holder.close())
    await once(holder, 'listening')
    const {port} = holder.address() as {port: number}
    const {stderr} = await cli(folder(FILES), ['serve', busy, String(port), free, '0'])
    expect(stderr).toContain(`Cannot listen on 127.0.0.1:${port}: something else is listening there.`)
    expect(stderr).toContain(`with ${busy} or`)
    expect(stderr).not.toContain('Listening on')
  })
})
