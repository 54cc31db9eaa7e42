import {readBundle} from '../../core/bundle/read.js'
import type {CustomOperators} from '../../core/model/operator.js'
import {type ConnectionOptions, request} from '../shared/connection.js'
import {Outbox} from '../shared/outbox.js'
import {Poller} from '../shared/poller.js'
import type {ExperimentEvent, Names} from '../shared/reader.js'
import {callSafely, reporter} from '../shared/report.js'
import {type ClientStorage, Shelf} from '../shared/storage.js'
import {unproxied} from '../shared/unproxied.js'
import {Edition} from './edition.js'
import {ExperimentUser, type Host} from './user.js'

export interface ExperimentsOptions extends Omit<ConnectionOptions, 'url'> {
  /** What `experiment bundle` wrote, parsed or as text. */
  bundle?: unknown
  /** Where `experiment serve` listens. It is polled for the bundle, and events are sent there. */
  url?: string | undefined
  operators?: CustomOperators
  /** Told of each exposure and event. */
  onEvent?: (event: ExperimentEvent) => unknown
  /** Told of failures, which are otherwise silent. */
  onError?: (error: unknown) => void
  /** For waiting events: `localStorage` in a browser, and nothing in Node, unless given. */
  storage?: ClientStorage
  /** A minute by default. */
  refreshMs?: number
  /** Past this many waiting events, 100,000 by default, new ones are dropped and reported. */
  maxQueuedEvents?: number
}

/** Kept off the class, so that they are no part of what apps see. */
export const hosts = new WeakMap<object, Host>()

/** A project that is evaluated in process, for any number of users. */
export class Experiments<N extends Names = Names> {
  private readonly host: Host
  private readonly poller: Poller | undefined
  private readonly outbox: Outbox | undefined

  constructor(options: ExperimentsOptions) {
    const {bundle, url, operators, onEvent, storage} = options
    const {refreshMs = 60_000, retryMs = 1000, flushMs = 2000, maxQueuedEvents = 100_000} = options
    const report = reporter(options.onError)
    // Lost events must be heard of, even where nobody listens for errors.
    let warned = options.onError !== undefined
    const host: Host = (this.host = {
      edition: undefined,
      report,
      emit: (event) => {
        const taken = this.outbox?.add(event) ?? true
        if (!taken && !warned)
          globalThis.console?.warn('experiment-ops: Too many events are waiting, so one was dropped.')
        warned ||= !taken
        callSafely(onEvent, event, report)
        return taken
      },
    })
    hosts.set(this, host)
    const accept = (json: unknown): void => {
      const {project, labels} = readBundle(json, operators)
      host.edition = unproxied(new Edition(project, labels))
    }
    if (bundle !== undefined)
      callSafely(() => accept(typeof bundle === 'string' ? JSON.parse(bundle) : bundle), 0, report)
    else if (!url) report(new Error('There is no "bundle" or "url".'))
    if (!url) return
    const settings = {...options, url, refreshMs, retryMs, flushMs, maxQueuedEvents}
    this.outbox = new Outbox(settings, new Shelf(`experiment-ops-sdk:${url}`, report, storage), report)
    this.poller = new Poller(
      {name: 'bundle', request: (etag) => request(settings, '/v1/bundle', {etag}), accept},
      settings,
      report,
    )
  }

  /** One user. It is cheap to make one for each request, and there is nothing to close. */
  for(id: string | number | bigint, context?: object | null): ExperimentUser<N> {
    return new ExperimentUser(this.host, id, context)
  }

  /** Waits for the first fetch to end, or for the timeout, and says whether it succeeded. With no `url`, whether the bundle is good. */
  async ready(timeoutMs?: number): Promise<boolean> {
    return this.poller?.ready(timeoutMs) ?? this.host.edition !== undefined
  }

  /** Fetches now. Says whether that succeeded, and never rejects. */
  async refresh(): Promise<boolean> {
    return this.poller?.refresh() ?? false
  }

  /** Sends waiting events now. Says whether all were delivered, and never rejects. */
  async flush(): Promise<boolean> {
    return this.outbox?.flush() ?? true
  }

  /** Stops the timers, after one more try at sending events. */
  async close(): Promise<boolean> {
    this.poller?.stop()
    return this.outbox?.close() ?? true
  }
}
