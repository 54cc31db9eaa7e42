import {atMost, EXPERIMENT, here, race, roundsOr, show, write} from './measure.js'
import {threeDraws} from './workloads.js'

export default function (folder) {
  write(folder, {'three.planout': threeDraws()})
  const commands = {
    'node -e 0': ['-e', '0'],
    'simulate 100,000, three draws': [EXPERIMENT, 'simulate', 'three.planout', '--users', '100000'],
    'simulate 100,000, storefront': [EXPERIMENT, 'simulate', here('../examples/storefront'), '--users', '100000'],
    'lint storefront': [EXPERIMENT, 'lint', here('../examples/storefront')],
    'lint regional-launch': [EXPERIMENT, 'lint', here('../examples/regional-launch')],
  }
  const {'node -e 0': bare, ...ours} = race(commands, folder, roundsOr(11))
  show('node -e 0', `${(1000 * bare).toFixed(0)} ms`)
  for (const [name, seconds] of Object.entries(ours))
    show(
      name,
      `${(1000 * seconds).toFixed(0)} ms, ${(seconds / bare).toFixed(1)} x node -e 0`,
      atMost(seconds / bare, 6),
    )
}
