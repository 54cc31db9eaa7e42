// In one process and by CPU time, in turns, since each round is too short to time as a whole process.
import {readFileSync} from 'node:fs'
import path from 'node:path'
import {gzipSync} from 'node:zlib'
import {GrowthBookClient} from '@growthbook/growthbook'
import {buildSync} from 'esbuild'
import {createExperiments} from '../dist/src/sdk/index.js'
import {atLeast, atMost, EXPERIMENT, here, median, roundsOr, run, show, whole, write} from './measure.js'

const USERS = 50_000
const ROUNDS = roundsOr(11)

const THREE = [
  {key: 'color', variations: ['red', 'green', 'blue'], weights: [1 / 3, 1 / 3, 1 / 3], hashVersion: 2},
  {key: 'copy', variations: ['a', 'b', 'c'], weights: [0.2, 0.5, 0.3], hashVersion: 2},
  {key: 'offer', variations: ['none', 'some'], weights: [0.7, 0.3], hashVersion: 2},
]

function start(folder, name, experiments) {
  const root = path.join(folder, name)
  for (const {key, variations, weights} of experiments) {
    const variants = variations.map((variant, i) => ({name: variant, weight: weights[i]}))
    write(root, {[`experiments/${key}.yaml`]: JSON.stringify({variants})})
  }
  run([EXPERIMENT, 'bundle', '-o', 'bundle.json'], root)
  return createExperiments({bundle: readFileSync(path.join(root, 'bundle.json'), 'utf8')})
}

/** Median users for a second of CPU time, by name. */
function rates(readers) {
  const rounds = Object.keys(readers).map(() => [])
  for (let round = 0; round < ROUNDS; round++) {
    Object.values(readers).forEach((read, i) => {
      const started = process.cpuUsage()
      for (let n = round * USERS; n < (round + 1) * USERS; n++)
        if (!read(String(n))) throw new Error(`The user ${n} got no variant.`)
      const {user, system} = process.cpuUsage(started)
      rounds[i].push((1e6 * USERS) / (user + system))
    })
  }
  return Object.fromEntries(Object.keys(readers).map((name, i) => [name, median(rounds[i])]))
}

function gzippedSize(entry) {
  const {outputFiles} = buildSync({entryPoints: [here(entry)], bundle: true, minify: true, format: 'esm', write: false})
  return gzipSync(outputFiles[0].contents).length
}

export default function sdk(folder) {
  const others = Array.from({length: 299}, (_, i) => ({...THREE[1], key: `other${i}`}))
  const three = start(folder, 'three', THREE)
  const alone = start(folder, 'alone', [THREE[1]])
  const among = start(folder, 'among', [...others, THREE[1]])
  const growthBook = new GrowthBookClient()
  const rate = rates({
    peer(id) {
      const user = {attributes: {id}}
      return THREE.every((experiment) => growthBook.runInlineExperiment(experiment, user).inExperiment)
    },
    three(id) {
      const user = three.for(id)
      return THREE.every(({key}) => user.variant(key))
    },
    alone: (id) => alone.for(id).variant('copy'),
    among: (id) => among.for(id).variant('copy'),
  })
  const [speed, cost, size] = [rate.three / rate.peer, rate.alone / rate.among, gzippedSize('../dist/src/sdk/index.js')]
  show('GrowthBookClient, 3 experiments', `${whole(rate.peer)} users/s`)
  show('SDK, 3 experiments', `${whole(rate.three)} users/s, ${speed.toFixed(2)} times`, atLeast(speed, 1.5))
  show('one experiment alone', `${whole(rate.alone)} users/s`)
  show('one experiment of 300', `${whole(rate.among)} users/s, ${cost.toFixed(2)} times the cost`, atMost(cost, 2))
  show('minified and gzipped', `${whole(size)} bytes`, atMost(size, 25_000))
  show('the client alone', `${whole(gzippedSize('../dist/src/sdk/client/index.js'))} bytes`)
}
