import {statSync} from 'node:fs'
import {setImmediate} from 'node:timers/promises'
import {isModule, isPostgres, openStore} from '../../results/store/open.js'
import type {Store} from '../../results/store/store.js'

const PATIENCE = {patienceMs: 2000}

function identityOf(file: string): number | undefined {
  try {
    return statSync(file).ino
  } catch {
    return undefined
  }
}

/** The store that a worker has open. It is opened on first use, and again on each use until that works. */
export class HeldStore {
  private store: Store | undefined
  private isFile = false
  private identity: number | undefined

  async open(location: string): Promise<Store> {
    // A SQLite file that is moved or deleted while open still takes writes, which nobody will look for there.
    if (this.isFile && identityOf(location) !== this.identity) await this.releaseFile()
    if (!this.store) {
      this.isFile = !isPostgres(location) && !isModule(location)
      this.store = await openStore(location, PATIENCE)
      this.identity = identityOf(location)
    }
    return this.store
  }

  /** Closes a store of any kind, when the server stops. */
  async close(): Promise<void> {
    await this.releaseFile()
    const {store} = this
    this.store = undefined
    await store?.close()
  }

  /** Closes a SQLite file, which then holds every event itself. PostgreSQL's pool looks after its own connections. */
  async releaseFile(): Promise<void> {
    if (!this.isFile) return
    await this.store?.close()
    this.store = undefined
    this.isFile = false
    // The driver lets go of the file only when its statements are collected.
    await setImmediate()
    globalThis.gc?.()
    await setImmediate()
  }
}
