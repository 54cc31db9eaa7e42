import {type ConnectionOptions, request} from './connection.js'
import {type Page, watchPage} from './page.js'
import {isRecord} from './payload.js'
import type {ExperimentEvent} from './reader.js'
import type {Report} from './report.js'
import {Schedule} from './schedule.js'
import {unproxied} from './unproxied.js'
import type {Shelf} from './storage.js'

type Queued = ExperimentEvent & {id: string; time: string}

export interface OutboxOptions extends ConnectionOptions {
  flushMs: number
  retryMs: number
  refreshMs: number
  maxQueuedEvents: number
}

/** Browsers let 64 KB of requests outlive a page. One batch leaves room for what is tracked at the last moment. */
const KEEPALIVE_BYTES = 60_000
const BATCH_BYTES = 48_000
/** So many events are worth sending without waiting for more. */
const PLENTY = 250

const bytesOf = (event: Queued): number => JSON.stringify(event).replace(/[^ -~]/g, '...').length + 1

/** As many from `start` on as fit. */
function fitting(events: Queued[], start: number, room: number): Queued[] {
  let end = start
  while (end < events.length && (room -= bytesOf(events[end]!)) >= 0) end++
  return events.slice(start, end)
}

/** `crypto.randomUUID` is missing on pages that are not served over HTTPS, and `crypto` in some embedded engines. */
function randomId(): string {
  const bytes = new Uint8Array(16).map(() => 256 * Math.random())
  globalThis.crypto?.getRandomValues(bytes)
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('')
}

/** Events wait here, and in storage, until the server says that it has them. Each has an ID, so sending twice is harmless. */
export class Outbox {
  readonly #queue: Set<Queued>
  /** On their way in a request that outlives the page. */
  readonly #leaving = new Set<Queued>()
  #sending = Promise.resolve(true)
  #aboutToLeave = false
  #flushes = 0
  #dropped = false
  #closed = false
  #idPrefix: string | undefined
  #added = 0
  readonly #schedule: Schedule
  readonly #page: Page
  readonly #options: OutboxOptions
  readonly #shelf: Shelf
  readonly #report: Report

  constructor(options: OutboxOptions, shelf: Shelf, report: Report) {
    this.#options = options
    this.#shelf = shelf
    this.#report = report
    this.#schedule = new Schedule(() => this.#send(), options.retryMs, options.refreshMs)
    this.#page = watchPage(() => this.#sendBeforeLeaving())
    this.#queue = new Set(this.#stored())
    unproxied(this)
    this.#plan()
  }

  /** Says whether there was room. */
  add(event: ExperimentEvent): boolean {
    if (this.#queue.size >= this.#options.maxQueuedEvents) {
      this.#dropped = true
      this.#report(new Error('Too many events are waiting, so one was dropped.'))
      return false
    }
    const queued = {...event, id: `${(this.#idPrefix ??= randomId())}-${this.#added++}`, time: new Date().toISOString()}
    this.#queue.add(queued)
    // Another tab may have stored events of its own, so the store is edited and not overwritten.
    this.#shelf.write('events', [...this.#stored(), queued])
    if (this.#closed) this.#report(new Error('An event came after close(), and is waiting for flush().'))
    else if (this.#page.away() && !this.#aboutToLeave) {
      this.#aboutToLeave = true
      // Deferred, so that the events of one call share a request.
      void Promise.resolve().then(() => this.#sendBeforeLeaving())
    }
    if (!this.#schedule.pending || [1, PLENTY].includes(this.#queue.size)) this.#plan()
    return true
  }

  /** Whether everything was delivered, with nothing dropped for want of room since the last call. */
  async flush(): Promise<boolean> {
    const dropped = this.#dropped
    this.#dropped = false
    return (await this.#send()) && !dropped
  }

  close(): Promise<boolean> {
    this.#closed = true
    this.#schedule.stop()
    return this.flush().finally(() => this.#page.stop())
  }

  #plan(): void {
    const queue = this.#queue
    const schedule = this.#schedule
    if (queue.size > 0 && this.#flushes === 0 && !(schedule.failing && schedule.pending))
      schedule.after(queue.size >= PLENTY ? 0 : this.#options.flushMs)
  }

  #stored(): Queued[] {
    const stored = this.#shelf.read('events')
    return Array.isArray(stored) ? (stored.filter(isRecord) as unknown as Queued[]) : []
  }

  #send(): Promise<boolean> {
    this.#flushes++
    return (this.#sending = this.#sending.then(async () => {
      // Only what waits now, or a busy app's flush would never end.
      const waiting = [...this.#queue]
      let delivered = true
      for (let start = 0; delivered && start < waiting.length;) {
        const batch = fitting(waiting, start, BATCH_BYTES)
        if (batch.length === 0) batch.push(waiting[start]!)
        start += batch.length
        delivered = await this.#deliver(batch, false)
      }
      this.#flushes--
      this.#plan()
      return delivered
    }))
  }

  /** An ordinary request dies with the page, so this does not wait for one, and sends its events too. The newest go first. */
  #sendBeforeLeaving(): void {
    const leaving = this.#leaving
    this.#aboutToLeave = false
    const room = [...leaving].reduce((left, event) => left - bytesOf(event), KEEPALIVE_BYTES)
    const waiting = [...this.#queue].filter((event) => !leaving.has(event) && bytesOf(event) <= BATCH_BYTES)
    const batch = fitting(waiting.reverse(), 0, Math.min(room, BATCH_BYTES)).reverse()
    if (batch.length === 0) return
    for (const event of batch) leaving.add(event)
    void this.#deliver(batch, true).then((delivered) => {
      for (const event of batch) leaving.delete(event)
      if (delivered && this.#page.away()) this.#sendBeforeLeaving()
    })
  }

  /** Sends a batch until each of its events is stored or refused. */
  async #deliver(batch: Queued[], keepalive: boolean): Promise<boolean> {
    let retryAfter = 0
    try {
      for (let events; (events = batch.filter((event) => this.#queue.has(event))).length > 0;) {
        const response = await request(this.#options, '/v1/events', {body: {events}, keepalive})
        const {status} = response
        retryAfter = 1000 * Number(response.headers.get('Retry-After')) || 0
        const answer = (await response.json().catch(() => undefined)) as
          {accepted?: number; forced?: number; index?: number; error?: string} | undefined
        const tooLarge = status === 413 && events.length === 1
        const refused = tooLarge ? events[0] : status === 400 ? events[answer?.index ?? -1] : undefined
        // Only this server's own acknowledgement counts: a proxy's 200 has stored nothing.
        if (!refused && answer?.accepted !== events.length - (answer?.forced ?? 0))
          throw new Error(`Sending events failed with status ${status}.`)
        if (refused) this.#report(new Error(`The server refused an event, which was dropped: ${answer?.error}`))
        this.#remove(refused ? [refused] : events)
      }
      this.#schedule.succeeded()
      return true
    } catch (error) {
      this.#report(error)
      this.#schedule.failed(retryAfter)
      return false
    }
  }

  #remove(events: Queued[]): void {
    for (const event of events) this.#queue.delete(event)
    const ids = new Set(events.map(({id}) => id))
    this.#shelf.write(
      'events',
      this.#stored().filter(({id}) => !ids.has(id)),
    )
  }
}
