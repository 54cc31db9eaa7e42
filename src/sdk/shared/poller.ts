import {REQUEST_TIMEOUT_MS} from './connection.js'
import type {Report} from './report.js'
import {Schedule} from './schedule.js'
import {unproxied} from './unproxied.js'

interface Source {
  /** For messages. */
  name: string
  request(etag: string | null): Promise<Response>
  /** Throws if the answer cannot be used. */
  accept(json: unknown): void
}

/** Fetches one document now and then again, more slowly while that fails. */
export class Poller {
  #etag: string | null = null
  #succeeded = false
  #fetching: Promise<boolean> | undefined
  readonly #first: Promise<boolean>
  readonly #schedule: Schedule
  readonly #source: Source
  readonly #timing: {retryMs: number; refreshMs: number}
  readonly #report: Report

  constructor(source: Source, timing: {retryMs: number; refreshMs: number}, report: Report) {
    this.#source = source
    this.#timing = timing
    this.#report = report
    this.#schedule = new Schedule(() => this.refresh(), timing.retryMs, timing.refreshMs)
    unproxied(this)
    this.#first = this.refresh()
  }

  ready(timeoutMs = REQUEST_TIMEOUT_MS): Promise<boolean> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => resolve(false), timeoutMs)
      void this.#first.then(() => {
        clearTimeout(timer)
        resolve(this.#succeeded)
      })
    })
  }

  refresh(): Promise<boolean> {
    return (this.#fetching ??= this.#poll().finally(() => (this.#fetching = undefined)))
  }

  stop(): void {
    this.#schedule.stop()
  }

  async #poll(): Promise<boolean> {
    const source = this.#source
    const schedule = this.#schedule
    try {
      const response = await source.request(this.#etag)
      if (response.status !== 304 || !this.#etag) {
        const text = await response.text()
        if (!response.ok)
          throw new Error(`Fetching the ${source.name} failed with status ${response.status}: ${text.slice(0, 200)}`)
        source.accept(JSON.parse(text))
        this.#etag = response.headers.get('ETag')
      }
      schedule.succeeded()
      schedule.after(this.#timing.refreshMs)
      return (this.#succeeded = true)
    } catch (error) {
      this.#report(error)
      schedule.failed()
      return false
    }
  }
}
