import assert from 'node:assert'
import {atMost, EXPERIMENT, median, race, roundsOr, runWithMemory, show, whole, write} from './measure.js'

const EVENTS = 1_000_000
const ROUNDS = roundsOr(1)

/** Four exposures to each purchase, over 30 days, with the users out of order and the variants left to be computed. */
function events() {
  const lines = Array.from({length: EVENTS}, (_, i) => {
    const buys = i % 5 === 4
    const n = buys ? i - 1 : i
    const time = new Date(Date.UTC(2026, 2, 1) + i * 2500).toISOString()
    return `user-${(n * 7919) % 1_000_003},${buys ? 'purchase' : 'exposure'},${time},${buys ? 5 + (i % 90) : ''}\n`
  })
  return `user,event,time,value\n${lines.join('')}`
}

export default function (folder) {
  write(folder, {
    'experiments/banner.yaml': 'goal: purchase\nvariants: [control, blue, pink]\n',
    'events.csv': events(),
  })
  const rounds = (args) =>
    Array.from({length: ROUNDS}, (_, i) => runWithMemory([EXPERIMENT, ...args, '--store', `${i}.db`], folder))
  const imports = rounds(['data', 'banner', '--import', 'events.csv'])
  const reports = rounds(['report', 'banner', '--json'])
  assert.equal(
    JSON.parse(reports[0].stdout).variations.reduce((sum, row) => sum + row.total_participant_count, 0),
    0.8 * EVENTS,
  )
  for (const [name, runs, limit] of [
    ['import', imports, 30],
    ['report', reports, 5],
  ]) {
    const [seconds, megabytes] = [
      median(runs.map((each) => each.seconds)),
      Math.max(...runs.map((each) => each.megabytes)),
    ]
    show(`${name} of ${whole(EVENTS)} events`, `${seconds.toFixed(1)} s, ${whole(megabytes)} MB at peak`, [
      `${atMost(seconds, limit)[0]} s, 300 MB`,
      seconds <= limit && megabytes <= 300,
    ])
  }

  const seed = (days, each) => [
    EXPERIMENT,
    'data',
    'banner',
    '--days',
    String(days),
    '--min',
    String(each),
    '--max',
    String(each),
    '--store',
    `seed-${days}.db`,
  ]
  const seconds = race({few: seed(100, 100), many: seed(100, 1e8), long: seed(10_000, 100)}, folder, roundsOr(3))
  show('seeding 100 days of 100', `${seconds.few.toFixed(2)} s`)
  show('seeding 100 days of 100,000,000', `${seconds.many.toFixed(2)} s, ${(seconds.many / seconds.few).toFixed(1)} x`)
  show('seeding 10,000 days of 100', `${seconds.long.toFixed(2)} s, ${(seconds.long / seconds.few).toFixed(1)} x`)
}
