import {type ConnectionOptions, request} from '../shared/connection.js'
import {Outbox} from '../shared/outbox.js'
import {type ExperimentState, isPayload, lookUp, type Payload, type Value} from '../shared/payload.js'
import {Poller} from '../shared/poller.js'
import {type ExperimentEvent, type Names, Reader} from '../shared/reader.js'
import {callSafely, reporter} from '../shared/report.js'
import {type ClientStorage, Shelf} from '../shared/storage.js'
import {type Change, changesBetween, type ChangeType} from './changes.js'

export interface ClientOptions extends ConnectionOptions {
  user: string
  context?: Record<string, Value>
  /** From `experiment assign --fallback`. */
  fallback?: Payload
  /** `localStorage` in a browser, and nothing in Node, unless given. */
  storage?: ClientStorage
  /** Keeps a fetched payload for the next start, so that nothing changes under the user. */
  holdUntilRestart?: boolean
  /** Ten minutes by default. */
  refreshMs?: number
  /** Told of failures, which are otherwise silent. */
  onError?: (error: unknown) => void
}

const MOST_QUEUED = 5000

/** One user's view of the project, as a server gives it. */
export class ExperimentClient<N extends Names = Names> extends Reader<N> {
  /** Where the values come from now. */
  source: 'fresh' | 'stored' | 'fallback' = 'fallback'
  private payload: Payload | undefined
  private readonly fallback: Payload | undefined
  private readonly listeners = new Set<{type: ChangeType; listener: (change: Change) => void}>()
  private readonly shelf: Shelf
  private readonly poller: Poller
  private readonly outbox: Outbox

  constructor(private readonly options: ClientOptions) {
    super(reporter(options.onError))
    const {url, user, storage, fallback, refreshMs = 600_000, retryMs = 1000, flushMs = 2000} = options
    const settings = {...options, refreshMs, retryMs, flushMs, maxQueuedEvents: MOST_QUEUED}
    this.fallback = isPayload(fallback) ? fallback : undefined
    this.shelf = new Shelf(`experiment-ops:${url}:${user}`, this.report, storage)
    this.outbox = new Outbox(settings, this.shelf, this.report)
    const [stored, held] = [this.shelf.read('payload'), this.shelf.read('held')]
    if (isPayload(stored)) [this.payload, this.source] = [stored, 'stored']
    if (isPayload(held)) this.adopt(held, 'stored')
    this.poller = new Poller(
      {
        name: 'payload',
        request: (etag) => request(options, '/v1/config', {body: {user, context: options.context}, etag}),
        accept: (payload) => this.accept(payload),
      },
      settings,
      this.report,
    )
  }

  /** Waits for the first fetch to end, or for the timeout. Says whether it succeeded, and never rejects. */
  ready(timeoutMs?: number): Promise<boolean> {
    return this.poller.ready(timeoutMs)
  }

  /** Returns a function that stops listening. */
  on(type: ChangeType, listener: (change: Change) => void): () => void {
    const entry = {type, listener}
    this.listeners.add(entry)
    return () => void this.listeners.delete(entry)
  }

  /** Fetches now. Says whether that succeeded, and never rejects. */
  refresh(): Promise<boolean> {
    return this.poller.refresh()
  }

  /** Sends waiting events now. Says whether all were delivered, and never rejects. */
  flush(): Promise<boolean> {
    return this.outbox.flush()
  }

  /** Stops the timers, after one more try at sending events. */
  close(): Promise<boolean> {
    this.poller.stop()
    return this.outbox.close()
  }

  protected controlValue(name: string): Value | undefined {
    const value = lookUp(this.payload?.controls, name)
    return value === undefined ? lookUp(this.fallback?.controls, name) : value
  }

  protected entry(name: string): ExperimentState | undefined {
    const own = lookUp(this.payload?.experiments, name)
    const resting = own ? undefined : lookUp(this.fallback?.experiments, name)
    // A fallback is for nobody in particular, so it makes no events.
    return own ?? (resting && {...resting, enrolled: false})
  }

  protected entryNames(event: string): string[] {
    if (!this.payload) throw new Error(`The event "${event}" was dropped, since no payload has arrived yet.`)
    return Object.keys(this.payload.experiments)
  }

  protected emit(event: Omit<ExperimentEvent, 'user'>): boolean {
    return this.outbox.add({...event, user: this.options.user})
  }

  private accept(payload: unknown): void {
    if (!isPayload(payload)) throw new Error('Fetching the payload failed: the answer is not a payload.')
    if (this.options.holdUntilRestart) this.shelf.write('held', payload)
    else this.adopt(payload, 'fresh')
  }

  private adopt(payload: Payload, source: 'fresh' | 'stored'): void {
    const changes = changesBetween(this.payload, payload)
    ;[this.payload, this.source] = [payload, source]
    this.shelf.write('payload', payload)
    this.shelf.write('held', null)
    // Deferred, so that listeners added straight after the constructor hear of a payload that was held.
    void Promise.resolve().then(() => {
      for (const change of changes) {
        for (const {type, listener} of this.listeners)
          if (type === change.type) callSafely(listener, change, this.report)
      }
    })
  }
}
