import {type Change, changesBetween, type ChangeType} from './changes.js'
import {Outbox} from './outbox.js'
import {type ExperimentState, fullName, isPayload, lookUp, type Payload, type Value} from './payload.js'
import {Schedule} from './schedule.js'
import {type ClientStorage, Shelf} from './storage.js'

export interface ClientOptions {
  /** Where `experiment serve` listens. */
  url: string
  user: string
  context?: Record<string, Value>
  apiKey?: string
  /** From `experiment assign --fallback`. */
  fallback?: Payload
  /** `localStorage` in a browser, and nothing in Node, unless given. */
  storage?: ClientStorage
  /** Keeps a fetched payload for the next start, so that nothing changes under the user. */
  holdUntilRestart?: boolean
  /** Ten minutes by default. */
  refreshMs?: number
  /** The first wait after a failure. It doubles, up to `refreshMs`. */
  retryMs?: number
  /** How long events gather before they are sent. */
  flushMs?: number
  /** Told of failures, which are otherwise silent. */
  onError?: (error: unknown) => void
  fetch?: typeof fetch
}

/** For debugging. An overridden experiment sends no events. */
export interface Overrides {
  controls?: Record<string, Value>
  experiments?: Record<string, {variant?: string; params?: Record<string, Value>}>
}

type Widened<T> = T extends boolean ? boolean : T extends number ? number : T extends string ? string : T

const REQUEST_TIMEOUT_MS = 10_000

/** The value, if there is one of the default's type. */
function like(value: Value | undefined, otherwise: Value | undefined): Value | undefined {
  const fits = otherwise === undefined || otherwise === null || (value !== null && typeof value === typeof otherwise)
  return value !== undefined && fits ? value : otherwise
}

/** One user's view of the project. Reading never throws and never waits. */
export class ExperimentClient {
  /** Where the values come from now. */
  source: 'fresh' | 'stored' | 'fallback' = 'fallback'
  private payload: Payload | undefined
  private readonly fallback: Payload | undefined
  private overrides: Overrides = {}
  private etag: string | null = null
  private fetching: Promise<boolean> | undefined
  private readonly firstFetch: Promise<boolean>
  private readonly exposed = new Set<string>()
  private readonly listeners = new Set<{type: ChangeType; listener: (change: Change) => void}>()
  private readonly shelf: Shelf
  private readonly schedule: Schedule
  private readonly outbox: Outbox
  private readonly refreshMs: number

  constructor(private readonly options: ClientOptions) {
    const {url, user, storage, fallback, refreshMs = 600_000, retryMs = 1000, flushMs = 2000} = options
    this.refreshMs = refreshMs
    this.fallback = isPayload(fallback) ? fallback : undefined
    this.shelf = new Shelf(`experiment-ops:${url}:${user}`, this.report, storage)
    this.schedule = new Schedule(() => this.refresh(), retryMs, refreshMs)
    this.outbox = new Outbox(
      (events) => this.post('/v1/events', {events}),
      this.shelf,
      {flushMs, retryMs, refreshMs},
      this.report,
    )
    const [stored, held] = [this.shelf.read('payload'), this.shelf.read('held')]
    if (isPayload(stored)) [this.payload, this.source] = [stored, 'stored']
    if (isPayload(held)) this.adopt(held, 'stored')
    this.firstFetch = this.refresh()
  }

  /** Waits for the first fetch to end, or for the timeout. Says whether it succeeded, and never rejects. */
  ready(timeoutMs = REQUEST_TIMEOUT_MS): Promise<boolean> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => resolve(false), timeoutMs)
      void this.firstFetch.then((fetched) => {
        clearTimeout(timer)
        resolve(fetched || this.source === 'fresh')
      })
    })
  }

  control(name: string): Value | undefined
  control<T extends Value>(name: string, otherwise: T): Widened<T>
  control(name: string, otherwise?: Value): Value | undefined {
    const layers = [this.overrides, this.payload, this.fallback]
    return like(
      layers.map((layer) => lookUp(layer?.controls, name)).find((value) => value !== undefined),
      otherwise,
    )
  }

  /** The user's own or forced variant, else the winner, else null. */
  variant(experiment: string): string | null {
    const state = this.state(experiment)
    return lookUp(this.overrides.experiments, experiment)?.variant ?? state?.variant ?? state?.winner ?? null
  }

  param(experiment: string, name: string): Value | undefined
  param<T extends Value>(experiment: string, name: string, otherwise: T): Widened<T>
  param(experiment: string, name: string, otherwise?: Value): Value | undefined {
    const override = lookUp(lookUp(this.overrides.experiments, experiment)?.params, name)
    return like(override === undefined ? lookUp(this.state(experiment)?.params, name) : override, otherwise)
  }

  /** Replaces the local overrides. With no argument, clears them. */
  override(overrides?: Overrides | null): void {
    this.overrides = overrides ?? {}
  }

  /** Records that the user saw the experiment. Repeats send nothing until its label changes. */
  expose(experiment: string): void {
    const state = this.state(experiment)
    const key = JSON.stringify([experiment, state?.label, state?.variant])
    if (!this.exposed.has(key) && this.send(experiment, 'exposure')) this.exposed.add(key)
  }

  /** Records an event, such as a goal, in one experiment or in all that the user is enrolled in. */
  track(event: string, {value, experiment}: {value?: number; experiment?: string} = {}): void {
    if (!this.payload)
      return this.report(new Error(`The event "${event}" was dropped, since no payload has arrived yet.`))
    if (value !== undefined && !Number.isFinite(value))
      return this.report(new Error(`The event "${event}" was dropped, since its value is not a number.`))
    for (const name of experiment === undefined ? Object.keys(this.payload?.experiments ?? {}) : [experiment])
      this.send(name, event, value)
  }

  /** Returns a function that stops listening. */
  on(type: ChangeType, listener: (change: Change) => void): () => void {
    const entry = {type, listener}
    this.listeners.add(entry)
    return () => void this.listeners.delete(entry)
  }

  /** Fetches now. Says whether that succeeded, and never rejects. */
  refresh(): Promise<boolean> {
    return (this.fetching ??= this.fetchPayload().finally(() => (this.fetching = undefined)))
  }

  /** Sends waiting events now. Says whether all were delivered, and never rejects. */
  flush(): Promise<boolean> {
    return this.outbox.flush()
  }

  /** Stops the timers, after one more try at sending events. */
  close(): Promise<boolean> {
    this.schedule.stop()
    this.outbox.stop()
    return this.flush()
  }

  private readonly report = (error: unknown): void => {
    try {
      this.options.onError?.(error)
    } catch {
      // There is nobody left to tell.
    }
  }

  private state(experiment: string): ExperimentState | undefined {
    return lookUp(this.payload?.experiments, experiment) ?? lookUp(this.fallback?.experiments, experiment)
  }

  private send(name: string, event: string, value?: number): boolean {
    const state = lookUp(this.payload?.experiments, name)
    if (!state?.enrolled || lookUp(this.overrides.experiments, name)) return false
    this.outbox.add({
      experiment: fullName(name, state),
      user: this.options.user,
      event,
      variant: state.variant,
      label: state.label ?? null,
      value,
    })
    return true
  }

  private async post(path: string, body: unknown, headers: Record<string, string> = {}): Promise<Response> {
    const {url, apiKey, fetch: send = fetch} = this.options
    return send(url.replace(/\/+$/, '') + path, {
      method: 'POST',
      headers: {'Content-Type': 'application/json', ...(apiKey && {'X-Api-Key': apiKey}), ...headers},
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS),
    })
  }

  private async fetchPayload(): Promise<boolean> {
    const {user, context, holdUntilRestart} = this.options
    try {
      const response = await this.post('/v1/config', {user, context}, this.etag ? {'If-None-Match': this.etag} : {})
      if (response.status !== 304) {
        const text = await response.text()
        const payload: unknown = response.ok ? JSON.parse(text) : undefined
        if (!isPayload(payload))
          throw new Error(`Fetching the payload failed with status ${response.status}: ${text.slice(0, 200)}`)
        this.etag = response.headers.get('ETag')
        if (holdUntilRestart) this.shelf.write('held', payload)
        else this.adopt(payload, 'fresh')
      }
      this.schedule.succeeded()
      this.schedule.after(this.refreshMs)
      return true
    } catch (error) {
      this.report(error)
      this.schedule.failed()
      return false
    }
  }

  private adopt(payload: Payload, source: 'fresh' | 'stored'): void {
    const changes = changesBetween(this.payload, payload)
    ;[this.payload, this.source] = [payload, source]
    this.shelf.write('payload', payload)
    this.shelf.write('held', null)
    // Deferred, so that listeners added straight after the constructor hear of a payload that was held.
    queueMicrotask(() => {
      for (const change of changes) {
        for (const {type, listener} of this.listeners) {
          try {
            if (type === change.type) listener(change)
          } catch (error) {
            this.report(error)
          }
        }
      }
    })
  }
}
