import {describe, expect, it} from 'vitest'
import {judge} from '../../src/results/report/judgement.js'
import {measure, thetaFor} from '../../src/results/report/metrics.js'
import {sampleRatio} from '../../src/results/report/sample-ratio.js'
import {binomial} from '../../src/stats/binomial.js'
import {contrastOfRates} from '../../src/stats/contrast.js'
import {upperQuantile} from '../../src/stats/normal.js'
import {sampleSize} from '../../src/stats/power.js'
import {randomFrom} from '../support/generators.js'

const DAILY = {final: false, planned: undefined, comparisons: 1}
const SPLITS = [0.5, 0.05, 0.01]

function shareOf(runs, seed, happens) {
  const source = randomFrom(seed)
  const random = () => Math.max(source(), 1e-12)
  return Array.from({length: runs}, () => happens(random)).filter(Boolean).length / runs
}
const inSixtyDays = (happens) => Array.from({length: 60}).some((_, day) => happens(day))
const differs = (judged) => judged !== null && judged.finding !== 'unclear'
const noSums = () => ({n: 0, active: 0, y: 0, yy: 0, x: 0, xx: 0, xy: 0})
const logNormal = (random, sigma) => Math.exp(sigma * upperQuantile(random()))

function add(sums, y, x) {
  sums.active += y > 0 ? 1 : 0
  sums.y += y
  sums.yy += y * y
  sums.x += x
  sums.xx += x * x
  sums.xy += x * y
}

function compare(metric, arms) {
  const full = {name: 'm', better: 'higher', ...metric}
  const theta = thetaFor(
    full,
    arms.map((sums) => ({...sums, metric: 'm'})),
  )
  return measure(
    full,
    arms.map((sums, i) => ({name: `${i}`, parts: [sums]})),
    0,
    DAILY,
    {theta},
  ).variations[1]
}

describe('60 daily looks at an A/A test raise at most 5 false alarms in 100', () => {
  it.each([0.001, 0.01, 0.1, 0.5, 0.9, 0.95, 0.99].flatMap((rate) => SPLITS.map((share) => [rate, share])))(
    'at a rate of %f, with a share of %f',
    (rate, share) => {
      for (const daily of [100, 5000]) {
        const alarms = shareOf(100, daily, (random) => {
          const arms = [0, 1].map(() => ({participants: 0, completions: 0}))
          return inSixtyDays(() => {
            const small = binomial(daily, share, random())
            for (const [i, users] of [daily - small, small].entries()) {
              arms[i].participants += users
              arms[i].completions += binomial(users, rate, random())
            }
            return differs(judge([contrastOfRates(...arms)], 'higher', DAILY)[0])
          })
        })
        expect(alarms).toBeLessThanOrEqual(0.05)
      }
    },
  )

  it.each(['sum', 'average'].flatMap((type) => SPLITS.map((share) => [type, share])))(
    'on the %s of heavy-tailed revenue, with a share of %f',
    (type, share) => {
      const alarms = shareOf(100, 1, (random) => {
        const arms = [noSums(), noSums()]
        return inSixtyDays(() => {
          const small = binomial(1000, share, random())
          for (const [i, users] of [1000 - small, small].entries()) {
            arms[i].n += users
            for (let buyers = binomial(users, 0.05, random()); buyers > 0; buyers--)
              add(arms[i], logNormal(random, 1.5), 1)
          }
          return differs(compare({type}, arms).judged)
        })
      })
      expect(alarms).toBeLessThanOrEqual(0.05)
    },
  )
})

it.each([
  [3, 0.5],
  [20, 0.01],
  [300, 0.01],
  [300, 0.5],
])('days with %i users, at a share of %f, are seldom taken for a mismatch', (daily, share) => {
  const split = {shares: [1 - share, share], armOf: ({variant}) => variant, eraOf: () => undefined, dated: true}
  const alarms = shareOf(500, 2, (random) => {
    const counts = Array.from({length: 60}, (_, day) => {
      const small = binomial(daily, share, random())
      return [daily - small, small].map((participants, variant) => ({variant, day, participants}))
    })
    return sampleRatio(counts.flat(), split).by_day?.ok === false
  })
  expect(alarms).toBeLessThan(0.005)
})

describe('the interval of the difference covers the truth about 95% of the time', () => {
  const orders = (random) => binomial(4, 0.25, random())
  // Each user is [y, x]; `more` is 0 in the control and 1 in the other arm.
  it.each([
    ['conversion', {type: 'conversion'}, 0.05, (random, more) => [Number(random() < 0.2 + 0.05 * more), 0]],
    ['count', {type: 'count'}, 0.2, (random, more) => [binomial(4, 0.25 + 0.05 * more, random()), 0]],
    ['sum', {type: 'sum'}, 0.3 * 2, (random, more) => [random() < 0.3 ? -(10 + 2 * more) * Math.log(random()) : 0, 0]],
    [
      'capped sum',
      {type: 'sum'},
      12 * (1 - Math.exp(-20 / 12)) - 10 * (1 - Math.exp(-20 / 10)),
      (random, more) => [Math.min(20, -(10 + 2 * more) * Math.log(random())), 0],
    ],
    [
      'average',
      {type: 'average'},
      2,
      (random, more, events = orders(random)) => [events * (10 * random() + 2 * more), events],
    ],
    [
      'CUPED',
      {type: 'sum', cuped: true},
      1,
      (random, more, before = 20 * random()) => [before + 5 * random() + more, before],
    ],
  ])('for the type %s', (_, metric, truth, draw) => {
    const coverage = shareOf(1500, 3, (random) => {
      const arms = [0, 1].map((more) => {
        const sums = noSums()
        for (; sums.n < 300; sums.n++) add(sums, ...draw(random, more))
        return sums
      })
      const [low, high] = compare(metric, arms).difference_ci
      return low <= truth && truth <= high
    })
    expect(Math.abs(coverage - 0.95)).toBeLessThan(0.02)
  })
})

it.each([
  {baseline: 0.1, mde: 0.05, variants: 2},
  {baseline: 0.02, mde: 0.5, variants: 3},
  {baseline: 0.5, mde: -0.1, variants: 2},
  {baseline: 0.95, mde: 0.03, variants: 2},
  {baseline: 0.01, mde: 2, variants: 2},
])('one look at the sequential size has the power asked for: %j', (options) => {
  const {baseline, mde, variants} = options
  const participants = sampleSize(options).sequential_per_variant
  const detected = shareOf(4000, 4, (random) => {
    const arms = [baseline, baseline * (1 + mde)].map((rate) => ({
      participants,
      completions: binomial(participants, rate, random()),
    }))
    return differs(judge([contrastOfRates(...arms)], 'higher', {...DAILY, comparisons: variants - 1})[0])
  })
  expect(Math.abs(detected - 0.8)).toBeLessThan(0.025)
})
