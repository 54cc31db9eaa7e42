import {describe, expect, it} from 'vitest'
import {sampleSize} from '../../src/index.js'
import {binomial} from '../../src/stats/binomial.js'
import {goodnessOfFit, holm} from '../../src/stats/chi-squared.js'
import {liftInterval, proportionsP, sequentialInterval, wilsonInterval} from '../../src/stats/proportions.js'
import {sampleOf, welchP} from '../../src/stats/welch.js'
import {randomFrom} from '../support/generators.js'

const arm = (completions, participants) => ({completions, participants})

describe('beside SciPy 1.10 and statsmodels 0.13', () => {
  it('agrees', () => {
    expect(wilsonInterval(arm(36, 150))).toEqual(
      [0.17869313331595332, 0.31429139375544646].map((end) => expect.closeTo(end, 12)),
    )
    expect(proportionsP(arm(36, 150), arm(67, 160))).toBeCloseTo(0.0008405191228960296, 14)
    expect(holm([0.01, null, 0.04, 0.03, 0.5])).toEqual([0.04, null, 0.09, 0.09, 0.5])
    expect(welchP(sampleOf(4, 40, 1000), sampleOf(5, 130, 5850))).toBeCloseTo(0.26688884220748593, 12)
    expect(sampleSize({baseline: 0.02, mde: 0.2, variants: 3, dailyUsers: 1000})).toMatchObject({
      per_variant: 25563,
      total: 76689,
      days: 77,
    })
  })

  it('keeps a very small p above zero', () => {
    expect(goodnessOfFit([900, 100], [0.5, 0.5]).p / 3.3414880386413873e-141).toBeCloseTo(1, 8)
  })

  it('gives null for what cannot be computed', () => {
    const constant = sampleOf(3, 29.97, 3 * 9.99 ** 2)
    expect([
      wilsonInterval(arm(0, 0)),
      liftInterval(arm(0, 9), arm(3, 9)),
      proportionsP(arm(9, 9), arm(5, 5)),
      welchP(constant, constant),
    ]).toEqual([null, null, null, null])
  })
})

describe('the promises', () => {
  /** Counts successes by jumping from each to the next, which is exact, and quick at low rates. */
  function trials(random, participants, rate) {
    let completions = -1
    for (let at = 0; at <= participants; completions++)
      at += Math.floor(Math.log(1 - random()) / Math.log(1 - rate)) + 1
    return arm(completions, participants)
  }
  const shareOf = (runs, seed, happens) => {
    const random = randomFrom(seed)
    return Array.from({length: runs}, () => happens(random)).filter(Boolean).length / runs
  }
  const holds = (interval, value) => interval[0] <= value && value <= interval[1]

  it.each([0.01, 0.1, 0.5])('intervals cover the truth about 95%% of the time at a rate of %f', (rate) => {
    const users = 100 / rate
    const rates = shareOf(4000, 1, (random) => holds(wilsonInterval(trials(random, users, rate)), rate))
    const lifts = shareOf(4000, 2, (random) =>
      holds(liftInterval(trials(random, users, rate), trials(random, users, 1.2 * rate)), 0.2),
    )
    for (const coverage of [rates, lifts]) expect(Math.abs(coverage - 0.95)).toBeLessThan(0.015)
  })

  it.each([0.01, 0.05, 0.2, 0.5])(
    '30 daily looks at a rate of %f raise under 5 false alarms in 100, where plain intervals raise far more',
    (rate) => {
      const alarms = (interval) =>
        shareOf(1000, 3, (random) => {
          const arms = [arm(0, 0), arm(0, 0)]
          return Array.from({length: 30}).some(() => {
            for (const each of arms)
              Object.assign(
                each,
                arm(each.completions + trials(random, 500, rate).completions, each.participants + 500),
              )
            const range = interval(...arms)
            return range !== null && !holds(range, 0)
          })
        })
      expect(alarms(sequentialInterval)).toBeLessThan(0.05)
      expect(alarms(liftInterval)).toBeGreaterThan(0.15)
    },
  )

  it.each([
    {baseline: 0.1, mde: 0.2, variants: 2, power: 0.8},
    {baseline: 0.02, mde: 0.5, variants: 3, power: 0.9},
    {baseline: 0.5, mde: -0.1, variants: 2, power: 0.8},
  ])('the sample size gives the stated power: %j', (options) => {
    const {baseline, mde, variants, power} = options
    const users = sampleSize(options).per_variant
    const detected = shareOf(
      3000,
      4,
      (random) =>
        proportionsP(trials(random, users, baseline), trials(random, users, baseline * (1 + mde))) <
        0.05 / (variants - 1),
    )
    expect(Math.abs(detected - power)).toBeLessThan(0.025)
  })

  it.each([
    [20, 0.25],
    [20, 0.9],
    [1e6, 1 / 3],
  ])('dummy completions are binomial for %i at %f', (n, p) => {
    const counts = Array.from({length: 5000}, (_, i) => binomial(n, p, (i + 0.5) / 5000))
    const mean = (values) => values.reduce((sum, value) => sum + value) / values.length
    expect(mean(counts) / (n * p)).toBeCloseTo(1, 2)
    expect(mean(counts.map((count) => (count - n * p) ** 2)) / (n * p * (1 - p))).toBeCloseTo(1, 1)
  })
})
