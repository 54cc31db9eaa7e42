import {createRequire} from 'node:module'
import {Worker} from 'node:worker_threads'
import type {OpenOptions} from '../store/open.js'
import {type Store, type StoredEvent, StoreError, type Tally, type TallyQuery} from '../store/store.js'

export type Call =
  | {method: 'record'; args: Parameters<Store['record']>}
  | {method: 'tally'; args: Parameters<Store['tally']>}
  | {method: 'close'}

export interface Reply {
  id: number
  result?: unknown
  error?: string
}

const CLOSING_MS = 3000

/** A store in a thread of its own. SQLite's driver blocks, and assignment must never wait for it. */
export class ThreadedStore implements Pick<Store, 'record' | 'tally' | 'close'> {
  private worker: Worker | undefined
  private readonly waiting = new Map<number, (reply: Omit<Reply, 'id'>) => void>()
  private calls = 0

  constructor(
    private readonly location: string,
    private readonly options: OpenOptions,
  ) {}

  record(events: StoredEvent[]): Promise<number> {
    return this.call({method: 'record', args: [events]})
  }

  tally(experiment: string, query: TallyQuery): Promise<Tally> {
    return this.call({method: 'tally', args: [experiment, query]})
  }

  async close(): Promise<void> {
    const {worker} = this
    if (!worker) return
    const impatience = setTimeout(() => void worker.terminate(), CLOSING_MS)
    await this.call({method: 'close'}).catch(() => {})
    clearTimeout(impatience)
    await worker.terminate()
  }

  private call<T>(call: Call): Promise<T> {
    const id = this.calls++
    return new Promise((resolve, reject) => {
      this.waiting.set(id, ({result, error}) =>
        error === undefined ? resolve(result as T) : reject(new StoreError(error)),
      )
      ;(this.worker ??= this.start()).postMessage({id, ...call})
    })
  }

  private start(): Worker {
    const {location, options, waiting} = this
    let cause = 'it was closed'
    return new Worker(createRequire(import.meta.url).resolve('#store-worker'), {
      workerData: {location, options},
      execArgv: [],
    })
      .on('message', ({id, ...reply}: Reply) => {
        waiting.get(id)?.(reply)
        waiting.delete(id)
      })
      .on('error', (error: Error) => (cause = error.message))
      .on('exit', () => {
        this.worker = undefined
        for (const settle of waiting.values()) settle({error: `The store's thread stopped: ${cause}.`})
        waiting.clear()
      })
  }
}
