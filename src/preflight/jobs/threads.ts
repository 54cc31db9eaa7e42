import {availableParallelism} from 'node:os'
import {setImmediate} from 'node:timers/promises'
import {SourceError} from '../../core/base/errors.js'
import {findModule} from '../../project/disk/modules.js'
import type {PopulationOptions} from '../population/plan.js'
import {addCounts, type Counts, type Job} from './counts.js'
import {CHUNK_SIZE, type Failure, type Order, Shift} from './jobs.js'

/** A thread takes about a tenth of a second to start and warm up, so less work than this does not repay it. */
const WORTH_A_THREAD_MS = 400
/** Each thread costs some 15 MB, so more are used only when asked for. */
const USUAL_THREADS = 6
const BREATH_MS = 50

interface Outcome {
  counts: Counts
  failure: Failure | undefined
}

function startWorker(file: string, order: Order): Promise<Outcome> {
  const {Worker} = process.getBuiltinModule('node:worker_threads')
  const projects = order.projects.map((project) => ({...project, operators: {}, tests: []}))
  const worker = new Worker(file, {
    workerData: {...order, projects},
    execArgv: [],
  })
  return new Promise((resolve, reject) => worker.once('message', resolve).once('error', reject))
}

/** Runs a job over synthetic users. This thread starts at once, and calls others in if it looks long. */
export async function runInThreads(
  order: Order,
  {workers, onProgress}: PopulationOptions,
): Promise<{job: Job; counts: Counts}> {
  // Operators that were passed as functions cannot be sent to another thread.
  const portable = order.projects.every(
    ({operators, operatorsFile}) => operatorsFile ?? Object.keys(operators).length === 0,
  )
  const most = portable ? (workers ?? Math.min(availableParallelism(), USUAL_THREADS)) : 1
  // An app's bundle may have been deployed without it.
  const file = most > 1 ? findModule('#simulate-worker') : undefined
  const shift = new Shift(order)
  const helpers: Promise<Outcome>[] = []
  const claimed = (): number => Math.min(order.users, Number(Atomics.load(order.nextChunk, 0)) * CHUNK_SIZE)
  let [lastBreath, lastClaimed] = [performance.now(), 0]
  try {
    while (shift.advance()) {
      const elapsed = performance.now() - lastBreath
      if (elapsed < BREATH_MS) continue
      const remaining = ((order.users - claimed()) * elapsed) / (claimed() - lastClaimed)
      // The first breath is mostly the compiler warming up, and overstates what is left.
      const needed = Math.floor(remaining / WORTH_A_THREAD_MS / (lastClaimed === 0 ? 4 : 1))
      while (file && helpers.length < Math.min(most - 1, needed)) {
        helpers.push(startWorker(file, order))
        helpers.at(-1)!.catch(() => {})
      }
      onProgress?.(claimed(), order.users)
      await setImmediate()
      ;[lastBreath, lastClaimed] = [performance.now(), claimed()]
    }
  } finally {
    Atomics.store(order.nextChunk, 0, BigInt(order.users))
  }
  const others = await Promise.all(helpers)
  const [failure] = [shift, ...others].flatMap((outcome) => outcome.failure ?? []).sort((a, b) => a.chunk - b.chunk)
  if (failure) throw new SourceError(failure.problems)
  const counts = shift.job.counts()
  for (const other of others) addCounts(counts, other.counts)
  return {job: shift.job, counts}
}
