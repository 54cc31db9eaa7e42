import {parentPort, workerData} from 'node:worker_threads'
import {messageOf} from '../source/errors.js'
import {openStore, type OpenOptions} from '../store/open.js'
import type {Store} from '../store/store.js'
import type {Call, Reply} from './threaded-store.js'

const {location, options} = workerData as {location: string; options: OpenOptions}
let store: Store | undefined

async function answer(call: Call): Promise<unknown> {
  if (call.method === 'close') return store?.close()
  // Opened on first use, and again on each use until that works.
  store ??= await openStore(location, options)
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
