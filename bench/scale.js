import {atMost, EXPERIMENT, runWithMemory, show, whole, write} from './measure.js'
import {manyExperiments, within} from './workloads.js'

const SIZES = [30, 300, 3000]

function simulate(folder, size, flags) {
  const result = runWithMemory([EXPERIMENT, 'simulate', String(size), '--json', ...flags], folder)
  const failed = JSON.parse(result.stdout).pairs.filter(({ok}) => !ok)
  const found = failed.map(({a, b}) => `${a} ${b}`).join() === 'e1.variant e28.variant'
  const figure = `${result.seconds.toFixed(1)} s (${result.cpuSeconds.toFixed(1)} s of CPU), ${whole(result.megabytes)} MB at peak`
  show(`${whole(size)} experiments ${flags.join(' ')}`, figure, atMost(result.megabytes, 1000))
  show('  the shared salt', '', ['found, and nothing else', found])
  return result.cpuSeconds
}

export default function (folder) {
  let previous
  for (const size of SIZES) {
    write(folder, within(size, manyExperiments(size)))
    const seconds = simulate(folder, size, ['--workers', '1'])
    if (previous)
      show('  against a tenth as many', `${(seconds / previous).toFixed(1)} x`, atMost(seconds / previous, 15))
    previous = seconds
  }
  simulate(folder, SIZES.at(-1), [])
}
