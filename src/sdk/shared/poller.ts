import {REQUEST_TIMEOUT_MS} from './connection.js'
import type {Report} from './report.js'
import {Schedule} from './schedule.js'

interface Source {
  /** For messages. */
  name: string
  request(etag: string | null): Promise<Response>
  /** Throws if the answer cannot be used. */
  accept(json: unknown): void
}

/** Fetches one document now and then again, more slowly while that fails. */
export class Poller {
  private etag: string | null = null
  private succeeded = false
  private fetching: Promise<boolean> | undefined
  private readonly first: Promise<boolean>
  private readonly schedule: Schedule

  constructor(
    private readonly source: Source,
    private readonly timing: {retryMs: number; refreshMs: number},
    private readonly report: Report,
  ) {
    this.schedule = new Schedule(() => this.refresh(), timing.retryMs, timing.refreshMs)
    this.first = this.refresh()
  }

  ready(timeoutMs = REQUEST_TIMEOUT_MS): Promise<boolean> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => resolve(false), timeoutMs)
      void this.first.then(() => {
        clearTimeout(timer)
        resolve(this.succeeded)
      })
    })
  }

  refresh(): Promise<boolean> {
    return (this.fetching ??= this.poll().finally(() => (this.fetching = undefined)))
  }

  stop(): void {
    this.schedule.stop()
  }

  private async poll(): Promise<boolean> {
    const {source, schedule} = this
    try {
      const response = await source.request(this.etag)
      if (response.status !== 304 || !this.etag) {
        const text = await response.text()
        if (!response.ok)
          throw new Error(`Fetching the ${source.name} failed with status ${response.status}: ${text.slice(0, 200)}`)
        source.accept(JSON.parse(text))
        this.etag = response.headers.get('ETag')
      }
      schedule.succeeded()
      schedule.after(this.timing.refreshMs)
      return (this.succeeded = true)
    } catch (error) {
      this.report(error)
      schedule.failed()
      return false
    }
  }
}
