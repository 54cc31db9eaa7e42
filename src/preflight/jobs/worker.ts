import {parentPort, workerData} from 'node:worker_threads'
import {importOperators} from '../../project/formats/operators.js'
import {type Order, Shift} from './jobs.js'

async function work(order: Order): Promise<void> {
  for (const project of order.projects) {
    if (project.operatorsFile) project.operators = await importOperators(project.operatorsFile)
  }
  const shift = new Shift(order)
  while (shift.advance());
  parentPort!.postMessage({counts: shift.job.counts(), failure: shift.failure})
}

void work(workerData as Order)
