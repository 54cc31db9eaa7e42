import {pathToFileURL} from 'node:url'
import {messageOf, UserError} from '../../core/base/errors.js'
import {disk} from '../../project/disk/files.js'
import {ANSWERS, faultOf, SEEDABLE_TALLY} from './own-answers.js'
import {type Store, type StoredEvent, StoreError, type Tally, type TallyQuery, type DayCount} from './store.js'

const DOCS = 'docs/library.md describes the methods of a store.'

/** Node would exit in silence, and with success, once nothing is left that could settle `work`. */
function unlessAbandoned<T>(work: T | Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const abandon = (): void => reject(new Error('its promise never settled'))
    process.once('beforeExit', abandon)
    void Promise.resolve(work)
      .then(resolve, reject)
      .finally(() => process.off('beforeExit', abandon))
  })
}

/** A team's own store, whose faults come out as errors that name its file. */
export class OwnStore implements Store {
  private constructor(
    private readonly name: string,
    private readonly methods: Partial<Record<keyof Store, unknown>>,
  ) {}

  /** Runs the module. If it lacks one of `needs`, it is refused before anything is written. */
  static async load(file: string, needs: (keyof Store)[] = []): Promise<OwnStore> {
    const name = `The store ${disk.display(file)}`
    if (disk.kind(file) !== 'file') throw new StoreError(`There is no file ${disk.display(file)}.`)
    let exported: unknown
    try {
      const loading = import(/* webpackIgnore: true */ pathToFileURL(file).href) as Promise<{default?: unknown}>
      exported = await unlessAbandoned(loading.then((module) => module.default))
    } catch (error) {
      throw new StoreError(`${name} cannot be loaded: ${messageOf(error)}`)
    }
    if (typeof exported !== 'object' || exported === null)
      throw new StoreError(`${name} must have an object as its default export.`, DOCS)
    const store = new OwnStore(name, exported)
    const lacking = needs.find((method) => !store.has(method))
    if (!lacking) return store
    await store.close().catch(() => {})
    throw store.lacks(lacking)
  }

  has(method: keyof Store): boolean {
    return typeof this.methods[method] === 'function'
  }

  async record(events: StoredEvent[]): Promise<number> {
    return (await this.call<number | undefined>('record', events)) ?? events.length
  }

  async import(batches: AsyncIterable<StoredEvent[]>): Promise<number> {
    const reading: {done: boolean; failure?: unknown} = {done: false}
    async function* watched(): AsyncIterable<StoredEvent[]> {
      try {
        yield* batches
        reading.done = true
      } catch (error) {
        throw (reading.failure = error)
      }
    }
    // A bad row is the file's fault, whatever the store made of it.
    const stored = await this.call<number>('import', watched()).finally(() => {
      if (reading.failure instanceof Error) throw reading.failure
    })
    if (!reading.done) throw new StoreError(`${this.name} returned from import() before it had read every batch.`)
    return stored
  }

  seed(experiment: string, days: DayCount[]): Promise<void> {
    return this.call('seed', experiment, days)
  }

  purge(experiment: string, all: boolean): Promise<{dummy: number; real: number}> {
    return this.call('purge', experiment, all)
  }

  tally(experiment: string, query: TallyQuery): Promise<Tally> {
    return this.call('tally', experiment, query)
  }

  async close(): Promise<void> {
    if (this.has('close')) await this.call('close')
  }

  private lacks(method: keyof Store): UserError {
    return new StoreError(`${this.name} has no method ${method}(), which is needed for this.`, DOCS)
  }

  private async call<T>(method: keyof Store, ...args: unknown[]): Promise<T> {
    if (!this.has(method)) throw this.lacks(method)
    let answer: unknown
    try {
      answer = await unlessAbandoned((this.methods[method] as (...args: unknown[]) => unknown)(...args))
    } catch (error) {
      throw new StoreError(`${this.name} failed in ${method}(): ${messageOf(error)}`)
    }
    const shape = method === 'tally' && this.has('seed') ? SEEDABLE_TALLY : ANSWERS[method]
    const {data, error} = shape.safeParse(answer)
    if (error)
      throw new StoreError(`${this.name} gave a wrong answer to ${method}(): ${faultOf(error.issues[0]!)}.`, DOCS)
    return data as T
  }
}
