import {isRecord} from './payload.js'
import {Schedule} from './schedule.js'
import type {Shelf} from './storage.js'

export interface OutgoingEvent {
  experiment: string
  user: string
  event: string
  variant: string | null
  label: string | null
  value?: number | undefined
}

type Queued = OutgoingEvent & {id: string; time: string}

const BATCH_SIZE = 100
const MOST_QUEUED = 5000

/** `crypto.randomUUID` is missing on pages that are not served over HTTPS. */
function randomId(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, '0')).join('')
}

/** Events wait here, and in storage, until the server says that it has them. Each has an ID, so sending twice is harmless. */
export class Outbox {
  private queue: Queued[]
  private sending = Promise.resolve(true)
  private readonly schedule: Schedule

  constructor(
    private readonly post: (events: Queued[]) => Promise<Response>,
    private readonly shelf: Shelf,
    private readonly timing: {flushMs: number; retryMs: number; refreshMs: number},
    private readonly onError: (error: unknown) => void,
  ) {
    this.schedule = new Schedule(() => this.flush(), timing.retryMs, timing.refreshMs)
    this.queue = this.stored()
    if (this.queue.length > 0) this.schedule.after(timing.flushMs)
  }

  add(event: OutgoingEvent): void {
    if (this.queue.length >= MOST_QUEUED)
      return this.onError(new Error('Too many events are waiting, so one was dropped.'))
    const queued = {...event, id: randomId(), time: new Date().toISOString()}
    this.queue.push(queued)
    // Another tab may have stored events of its own, so the store is edited and not overwritten.
    this.shelf.write('events', [...this.stored(), queued])
    if (!this.schedule.pending) this.schedule.after(this.timing.flushMs)
  }

  /** Whether everything was delivered. */
  flush(): Promise<boolean> {
    return (this.sending = this.sending.then(() => this.sendAll()))
  }

  stop(): void {
    this.schedule.stop()
  }

  private stored(): Queued[] {
    const stored = this.shelf.read('events')
    return Array.isArray(stored) ? (stored.filter(isRecord) as unknown as Queued[]) : []
  }

  private remove(events: Queued[]): void {
    const ids = new Set(events.map(({id}) => id))
    this.queue = this.queue.filter(({id}) => !ids.has(id))
    this.shelf.write(
      'events',
      this.stored().filter(({id}) => !ids.has(id)),
    )
  }

  private async sendAll(): Promise<boolean> {
    let retryAfter = 0
    try {
      while (this.queue.length > 0) {
        const batch = this.queue.slice(0, BATCH_SIZE)
        const response = await this.post(batch)
        retryAfter = 1000 * Number(response.headers.get('Retry-After')) || 0
        const answer = (await response.json().catch(() => undefined)) as
          {accepted?: number; index?: number; error?: string} | undefined
        const refused = response.status === 400 ? batch[answer?.index ?? -1] : undefined
        // Only this server's own acknowledgement counts: a proxy's 200 has stored nothing.
        if (!refused && answer?.accepted !== batch.length)
          throw new Error(`Sending events failed with status ${response.status}.`)
        if (refused) this.onError(new Error(`The server refused an event, which was dropped: ${answer?.error}`))
        this.remove(refused ? [refused] : batch)
      }
      this.schedule.succeeded()
      return true
    } catch (error) {
      this.onError(error)
      this.schedule.failed(retryAfter)
      return false
    }
  }
}
