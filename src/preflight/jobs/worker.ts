import {parentPort, workerData} from 'node:worker_threads'
import {provideFlagLibraries} from '../../core/flags/libraries.js'
import {preferSha1} from '../../core/runtimes/hashing/sha1.js'
import {flagLibraries} from '../../project/flag-libraries.js'
import {importOperators} from '../../project/formats/operators.js'
import {simdSha1} from '../../project/sha1/simd.js'
import {type Order, Shift} from './jobs.js'

async function work(order: Order): Promise<void> {
  for (const project of order.projects) {
    if (project.operatorsFile) project.operators = await importOperators(project.operatorsFile)
  }
  const shift = new Shift(order)
  while (shift.advance());
  parentPort!.postMessage({counts: shift.job.counts(), failure: shift.failure})
}

preferSha1(simdSha1)
provideFlagLibraries(flagLibraries)
void work(workerData as Order)
