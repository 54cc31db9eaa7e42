import assert from 'node:assert'
import {atLeast, EXPERIMENT, here, median, roundsOr, runWithMemory, show, whole, write} from './measure.js'

const USERS = 10_000_000
const ROUNDS = roundsOr(3)

/** One 50/50 split, whose variants are named as their values. */
const FILES = {
  flagd: {
    flags: {
      search: {
        state: 'ENABLED',
        variants: {old: 'old', new: 'new'},
        defaultVariant: 'old',
        targeting: {
          fractional: [
            ['old', 50],
            ['new', 50],
          ],
        },
      },
    },
  },
  growthbook: {
    features: {
      search: {
        defaultValue: 'old',
        rules: [{variations: ['old', 'new'], weights: [0.5, 0.5], hashVersion: 2, meta: [{key: 'old'}, {key: 'new'}]}],
      },
    },
  },
}

export default function (folder) {
  for (const [system, content] of Object.entries(FILES)) {
    const file = `${system}.json`
    write(folder, {[file]: JSON.stringify(content)})
    const rounds = Array.from({length: ROUNDS}, () => ({
      theirs: runWithMemory([here('peers/flag.cjs'), system, file, String(USERS)], folder),
      ours: runWithMemory([EXPERIMENT, 'simulate', file, '--users', String(USERS), '--workers', '1', '--json'], folder),
    }))
    // Both must do the same work for the ratio to mean anything.
    const [{served}] = JSON.parse(rounds[0].ours.stdout).experiments
    assert.deepEqual(
      Object.fromEntries(served.flatMap(({value, count}) => (count > 0 ? [[value, count]] : []))),
      JSON.parse(rounds[0].theirs.stdout),
    )
    const [theirs, ours] = ['theirs', 'ours'].map((who) => USERS / median(rounds.map((round) => round[who].cpuSeconds)))
    show(`${system}'s own evaluator`, `${whole(theirs)} users/s of CPU`)
    show(
      'simulate, 1 worker',
      `${whole(ours)} users/s of CPU, ${(ours / theirs).toFixed(1)} x`,
      atLeast(ours / theirs, 3),
    )
  }
}
