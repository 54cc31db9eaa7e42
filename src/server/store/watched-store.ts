import {setTimeout} from 'node:timers/promises'
import {messageOf} from '../../core/base/errors.js'
import {disk} from '../../project/disk/files.js'
import {isMissing, isModule, isPostgres} from '../../results/store/open.js'
import {type StoredEvent, StoreError} from '../../results/store/store.js'
import {Subprocess} from '../subprocess.js'
import type {ReportOrder} from '../worker.js'

/** A store that keeps a write or a check waiting for this long counts as failing. */
const SILENCE_MS = 3500
const CHECK_EVERY_MS = 250
const CLOSING_MS = 3000
/** How long a team's own store has to load, and to close. */
const OWN_STORE_SECONDS = 20

const after = (milliseconds: number): Promise<void> => setTimeout(milliseconds, undefined, {ref: false})

type Use = 'write' | 'check' | 'report'

/** The store as the server uses it: from two processes, so that a long report holds no event up, and with an eye on its health. */
export class WatchedStore {
  onChange: (failure: string | undefined) => void = () => {}
  private readonly writer = new Subprocess()
  private readonly reporter: Subprocess
  /** Kept apart, since a full disk fails only writes, and a damaged page perhaps only one report. */
  private readonly failures = new Map<Use, string>()
  private checking: Promise<void> | undefined
  private reports: Promise<unknown> = Promise.resolve()
  private failedReport: ReportOrder | undefined
  private closed = false

  constructor(private readonly location: string) {
    // A team's own store may keep events in memory, so it is loaded only once.
    this.reporter = isModule(location) ? this.writer : new Subprocess()
  }

  /** Loads a team's own store, so that a broken one stops the server from starting. Gives what to warn of. */
  async open(): Promise<string[]> {
    if (!isModule(this.location)) return []
    const name = `The store ${disk.display(this.location)}`
    const lacking = await this.inTime('load', this.writer.call('lacking', this.location))
    if (lacking.length === 2) throw new StoreError(`${name} has neither record() nor tally(), which a server needs.`)
    return lacking.map(
      (method) => `${name} has no method ${method}(), so ${method === 'record' ? 'events' : 'reports'} are refused.`,
    )
  }

  get failure(): string | undefined {
    return this.failures.values().next().value
  }

  record(events: StoredEvent[]): Promise<number> {
    return this.watch('write', this.writer.call('record', this.location, events))
  }

  /** Reports take turns, and one that is no longer `wanted` when its turn comes is not counted. */
  report(order: ReportOrder, wanted = (): boolean => true): Promise<string> {
    const result = this.reports.then(async () => {
      if (!wanted()) throw new StoreError('Nobody is waiting for the report.')
      try {
        return await this.reporter.call('report', this.location, order)
      } catch (error) {
        if (error instanceof StoreError) {
          this.failedReport = order
          this.note('report', error.message)
        }
        throw error
      }
    })
    this.reports = result.catch(() => {})
    return result
  }

  /** Brings `failure` up to date, as far as that can be done in a few seconds. */
  async check(): Promise<void> {
    if (!this.checking) {
      const checking = (this.checking = this.probe().catch(() => {}))
      void checking.then(() => after(CHECK_EVERY_MS)).then(() => (this.checking = undefined))
    }
    await Promise.race([this.checking, after(SILENCE_MS + 100)])
  }

  async close(): Promise<void> {
    this.closed = true
    if (isModule(this.location)) {
      try {
        if (this.writer.started) await this.inTime('close', this.writer.call('close', this.location))
      } finally {
        this.writer.stop()
      }
      return
    }
    this.reporter.stop()
    // A report that was cut short may have kept events in SQLite's log. A last look at the file moves them over.
    const tidy = this.reporter.started && !isPostgres(this.location) && !isMissing(this.location)
    if (tidy || this.writer.started) {
      const last = tidy ? this.writer.call('check', this.location).catch(() => {}) : Promise.resolve()
      await Promise.race([last.then(() => this.writer.call('close', this.location)).catch(() => {}), after(CLOSING_MS)])
    }
    this.writer.stop()
  }

  private inTime<T>(verb: string, work: Promise<T>): Promise<T> {
    const late = after(1000 * OWN_STORE_SECONDS).then(() => {
      throw new StoreError(`The store ${disk.display(this.location)} did not ${verb} in ${OWN_STORE_SECONDS} seconds.`)
    })
    return Promise.race([work, late])
  }

  private async probe(): Promise<void> {
    // A file is made by the first event, not by a look at it.
    const looked = (async () => (isMissing(this.location) ? undefined : this.writer.call('check', this.location)))()
    await this.watch('check', looked)
    const order = this.failedReport
    if (!order) return
    this.failedReport = undefined
    await this.report(order)
    this.note('report', undefined)
  }

  private async watch<T>(use: 'write' | 'check', work: Promise<T>): Promise<T> {
    const silence = globalThis.setTimeout(() => this.note('check', 'The store does not answer.'), SILENCE_MS)
    try {
      const result = await work
      // If checks were failing too, the fault was one that they can see, and it has passed.
      if (use === 'write' || this.failures.has('check')) this.note('write', undefined)
      this.note('check', undefined)
      return result
    } catch (error) {
      this.note(use, messageOf(error))
      throw error
    } finally {
      clearTimeout(silence)
    }
  }

  private note(use: Use, failure: string | undefined): void {
    const before = this.failure
    if (failure === undefined) this.failures.delete(use)
    else this.failures.set(use, failure)
    if (this.failure !== before && !this.closed) this.onChange(this.failure)
  }
}
