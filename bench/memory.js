import {atMost, EXPERIMENT, runWithMemory, show, whole, write} from './measure.js'
import {threeDraws} from './workloads.js'

export default function (folder) {
  write(folder, {'three.planout': threeDraws()})
  for (const workers of [1, 2]) {
    for (const users of [1e6, 1e7, 1e8]) {
      const {megabytes, seconds} = runWithMemory(
        [EXPERIMENT, 'simulate', 'three.planout', '--users', String(users), '--workers', String(workers)],
        folder,
      )
      show(
        `${whole(users)} users, --workers ${workers}`,
        `${whole(megabytes)} MB at peak, ${seconds.toFixed(1)} s`,
        atMost(megabytes, 200),
      )
    }
  }
}
