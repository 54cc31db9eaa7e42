import {messageOf} from '../../core/base/errors.js'
import {type Store, type StoredEvent, StoreError} from '../../results/store/store.js'

/** Past either, the store is behind, and the sender is told to come back. */
const MOST_WAITING = 50_000
const LONGEST_WAIT_MS = 4000

interface Waiting {
  events: StoredEvent[]
  settle(error?: Error): void
}

/** Writes the events of many requests in one transaction, so that they share the wait for the disk. */
export class EventWriter {
  private readonly waiting = new Set<Waiting>()
  private count = 0
  private writing = false

  constructor(private readonly store: Pick<Store, 'record'>) {}

  /** Resolves only once the events are stored. */
  write(events: StoredEvent[]): Promise<void> {
    const behind = (): Error => new StoreError('The store is behind.')
    if (this.count > MOST_WAITING) return Promise.reject(behind())
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        if (this.waiting.delete(request)) this.count -= events.length
        reject(behind())
      }, LONGEST_WAIT_MS)
      const request: Waiting = {
        events,
        settle(error) {
          clearTimeout(timer)
          if (error) reject(error)
          else resolve()
        },
      }
      this.waiting.add(request)
      this.count += events.length
      if (!this.writing) void this.drain()
    })
  }

  private async drain(): Promise<void> {
    for (this.writing = true; this.waiting.size > 0;) {
      const batch = [...this.waiting]
      this.waiting.clear()
      this.count = 0
      const failure = await this.store.record(batch.flatMap(({events}) => events)).then(() => undefined, messageOf)
      for (const request of batch) request.settle(failure === undefined ? undefined : new StoreError(failure))
    }
    this.writing = false
  }
}
