import {afterEach, expect, it, vi} from 'vitest'
import {Outbox} from '../../src/sdk/shared/outbox.js'
import {Shelf} from '../../src/sdk/shared/storage.js'

afterEach(() => void vi.unstubAllGlobals())

const event = (name) => ({experiment: 'e', user: '用户', event: name, variant: 'a', label: 'e'})

function start(answer, maxQueuedEvents = 5000) {
  const [requests, errors] = [[], []]
  const fetch = (_, init) => {
    const {events} = JSON.parse(init.body)
    requests.push({...init, events})
    return answer(events)
  }
  const report = (error) => void errors.push(error.message)
  const options = {url: 'unused', apiKey: 'key', fetch, flushMs: 1e6, retryMs: 1e6, refreshMs: 1e6, maxQueuedEvents}
  return {requests, errors, outbox: new Outbox(options, new Shelf('test', report), report)}
}

it('sends within 64 KB when the page is hidden, past a flush that hangs, and afterwards too', async () => {
  const document = Object.assign(new EventTarget(), {visibilityState: 'visible'})
  vi.stubGlobal('document', document)
  const {outbox, requests} = start(() => new Promise(() => {}))
  for (let i = 0; i < 1000; i++) outbox.add(event('seen'))
  void outbox.flush()
  await Promise.resolve()
  outbox.add(event('click'))
  document.visibilityState = 'hidden'
  document.dispatchEvent(new Event('visibilitychange'))
  outbox.add(event('late'))
  await Promise.resolve()
  const kept = requests.filter(({keepalive}) => keepalive)
  expect(kept.map(({events, headers}) => [events.at(-1).event, headers['X-Api-Key']])).toEqual([
    ['click', 'key'],
    ['late', 'key'],
  ])
  expect(Buffer.byteLength(kept.map(({body}) => body).join(''))).toBeLessThan(65_536)
})

it('delivers each event once, and says so when it had no room for some', async () => {
  const {outbox, requests, errors} = start(async (events) => Response.json({accepted: events.length}), 2000)
  for (let i = 0; i < 2003; i++) outbox.add(event('buy'))
  expect([await outbox.flush(), await outbox.close(), errors.length]).toEqual([false, true, 3])
  const ids = requests.flatMap(({events}) => events.map(({id}) => id))
  expect([ids.length, new Set(ids).size]).toEqual([2000, 2000])
})

it('counts an event of a user whom the server now forces as delivered', async () => {
  const {outbox} = start(async () => Response.json({accepted: 0, forced: 1}))
  outbox.add(event('buy'))
  expect(await outbox.close()).toBe(true)
})
