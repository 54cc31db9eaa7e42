import {statSync} from 'node:fs'
import path from 'node:path'
import {parentPort, workerData} from 'node:worker_threads'
import {messageOf} from '../source/errors.js'
import {openStore, type OpenOptions} from '../store/open.js'
import type {Store} from '../store/store.js'
import type {Call, Reply} from './threaded-store.js'

const {location, options} = workerData as {location: string; options: OpenOptions}
let store: Store | undefined
let opened: number | undefined

/** A SQLite file that is deleted while open still takes writes, which nobody will ever read. */
const identity = (): number | undefined =>
  path.isAbsolute(location) ? statSync(location, {throwIfNoEntry: false})?.ino : undefined

async function answer(call: Call): Promise<unknown> {
  if (store && (call.method === 'close' || identity() !== opened)) {
    const closing = store.close()
    store = undefined
    await closing
  }
  if (call.method === 'close') return undefined
  // Opened on first use, and again on each use until that works.
  if (!store) [store, opened] = [await openStore(location, options), identity()]
  return call.method === 'record' ? store.record(...call.args) : store.tally(...call.args)
}

let queue = Promise.resolve()
parentPort!.on('message', (call: Call & {id: number}) => {
  const reply = (outcome: Omit<Reply, 'id'>): void => parentPort!.postMessage({id: call.id, ...outcome})
  queue = queue
    .then(() => answer(call))
    .then(
      (result) => reply({result}),
      (error: unknown) => reply({error: messageOf(error)}),
    )
})
