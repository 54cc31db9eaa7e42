import path from 'node:path'
import {runInNewContext} from 'node:vm'
import {build} from 'esbuild'
import {describe, expect, it, onTestFinished, vi} from 'vitest'
import {createClient} from '../../src/sdk/client/index.js'
import {cli} from '../support/cli.js'
import {folder, ROOT, write} from '../support/projects.js'
import {eventually, serve} from '../support/server.js'

const banner = (color, status = 'live') => ({
  'experiments/banner.yaml': {
    status,
    goal: 'buy',
    variants: [
      {name: 'control', weight: 0, params: {color: 'gray'}},
      {name: 'new', weight: 1, params: {color}},
    ],
  },
})
const PROJECT = {
  ...banner('blue'),
  'controls.yaml': '- {name: Chat, type: bool, fallback: false}',
  'rules.yaml': `- {ID: pt, when: '(= locale "pt")', Config: {Chat: true}}`,
}

function memory() {
  const items = new Map()
  return {getItem: (key) => items.get(key), setItem: (key, value) => items.set(key, value)}
}

function client(options) {
  const created = createClient({
    user: '42',
    context: {locale: 'pt'},
    refreshMs: 50,
    retryMs: 20,
    flushMs: 10,
    ...options,
  })
  const heard = []
  for (const type of ['join', 'leave', 'change'])
    created.on(type, ({kind, name}) => heard.push(`${type} ${kind} ${name}`))
  onTestFinished(() => created.close())
  return Object.assign(created, {heard})
}

async function stop({child, exited}) {
  child.kill('SIGKILL')
  await exited
}

it('goes through a first start with no server, an outage, a change of label, and recovery', async () => {
  const root = folder(PROJECT)
  // A port that this test's own server has just left.
  const scout = await serve(root)
  await stop(scout)
  const options = {url: scout.url, fallback: cli(root, 'assign --fallback').json(), storage: memory()}
  const view = (each) => [each.source, each.control('Chat'), each.variant('banner'), each.param('banner', 'color')]

  const first = client(options)
  expect([await first.ready(5000), ...view(first)]).toEqual([false, 'fallback', false, null, 'gray'])

  const server = await serve(root, {port: scout.port})
  await eventually(() => expect(view(first)).toEqual(['fresh', true, 'new', 'blue']))
  expect(first.heard).toEqual(['join experiment banner', 'join rule pt'])

  await stop(server)
  first.expose('banner')
  first.track('buy', {value: 7})
  expect(await first.close()).toBe(false)
  const second = client(options)
  expect(view(second)).toEqual(['stored', true, 'new', 'blue'])

  write(root, banner('navy'))
  const {json} = await serve(root, {port: scout.port})
  await eventually(() =>
    expect([view(second), second.heard]).toEqual([['fresh', true, 'new', 'navy'], ['change experiment banner']]),
  )
  await eventually(async () =>
    expect((await json('/v1/reports/banner')).variations[1]).toMatchObject({total_participant_count: 1, mean: 7}),
  )

  write(root, banner('navy', 'draft'))
  await eventually(() => expect(second.heard.at(-1)).toBe('leave experiment banner'))
})

describe('with a server', () => {
  it('holds a new payload back until the next start', async () => {
    const options = {url: (await serve(folder(PROJECT))).url, storage: memory(), holdUntilRestart: true}
    const first = client(options)
    expect([await first.ready(), first.variant('banner')]).toEqual([true, null])
    const second = client(options)
    expect(second.variant('banner')).toBe('new')
    await eventually(() => expect(second.heard).toContain('join experiment banner'))
  })

  it('sends again when an acknowledgement is lost, and nothing counts twice', async () => {
    const {url, json} = await serve(folder(PROJECT))
    let losses = 2
    const lossy = async (address, init) => {
      const response = await fetch(address, init)
      if (address.endsWith('/events') && losses-- > 0) throw new Error('The connection dropped.')
      return response
    }
    const each = client({url, fetch: lossy})
    await each.ready()
    each.expose('banner')
    each.track('x'.repeat(5000))
    each.track('buy', {value: 7})
    await eventually(async () => expect(await each.flush()).toBe(true))
    expect((await json('/v1/reports/banner')).variations[1]).toMatchObject({total_participant_count: 1, mean: 7})
  })

  it('prefers overrides, and sends no events for them', async () => {
    const {url, json} = await serve(folder(PROJECT))
    const each = client({url})
    await each.ready()
    each.override({controls: {Chat: false}, experiments: {banner: {variant: 'control', params: {color: 'pink'}}}})
    each.expose('banner')
    await each.flush()
    expect([each.control('Chat'), each.variant('banner'), each.param('banner', 'color')]).toEqual([
      false,
      'control',
      'pink',
    ])
    expect((await json('/v1/reports/banner')).verdict).toBe('There is no data yet.')
  })
})

it('never throws, whatever storage and the network give', async () => {
  const storage = {
    getItem: () => '{"controls": 5',
    setItem() {
      throw new Error('The storage is full.')
    },
  }
  const each = client({
    url: 'unused',
    storage,
    fallback: {controls: {Size: 'big'}, experiments: {}},
    fetch: async () => new Response('<html>'),
  })
  expect([
    await each.ready(),
    each.control('Size', 25),
    each.control('constructor'),
    each.param('none', 'x', 1),
  ]).toEqual([false, 25, undefined, 1])
})

it('refreshes every ten minutes, and backs off on failure', async () => {
  vi.useFakeTimers()
  onTestFinished(() => void vi.useRealTimers())
  const times = []
  const answer = async () =>
    times.push(Date.now()) > 5
      ? {ok: true, text: async () => '{"controls": {}, "experiments": {}}', headers: new Headers()}
      : Promise.reject(new Error('down'))
  client({url: 'unused', fetch: answer, refreshMs: undefined, retryMs: undefined})
  await vi.advanceTimersByTimeAsync(1_300_000)
  const waits = times.slice(1).map((time, i) => (time - times[i]) / 1000)
  waits.slice(0, 5).forEach((wait, i) => expect(wait >= 0.74 * 2 ** i && wait <= 2 ** i).toBe(true))
  expect(waits.slice(5)).toEqual([600, 600])
})

it('bundles for a browser, and runs with only what a browser has', async () => {
  const {outputFiles} = await build({
    entryPoints: [path.join(ROOT, 'dist/src/sdk/client/index.js')],
    bundle: true,
    write: false,
    platform: 'browser',
    globalName: 'library',
  })
  const localStorage = {
    getItem: (key) => (key.endsWith(':payload') ? '{"controls": {"Chat": true}, "experiments": {}}' : null),
  }
  const browser = {window: {localStorage}, fetch: () => new Promise(() => {}), AbortSignal}
  expect(
    runInNewContext(`${outputFiles[0].text}; library.createClient({url: '', user: '1'}).control('Chat')`, browser),
  ).toBe(true)
})
