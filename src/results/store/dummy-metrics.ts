// Metrics for dummy data. They follow from the seeded counts, so they repeat with the seed, and a metric added later has them too.
import type {Metric} from '../../core/model/measures.js'
import {binomial} from '../../stats/binomial.js'
import {upperQuantile} from '../../stats/normal.js'
import {RandomStream} from '../../stats/random.js'
import type {DayCount, MetricSums} from './store.js'

const REPEATS = 0.4
/** The standard deviation of an amount, over its mean. */
const SPREAD = 0.8
const CORRELATION_WITH_EARLIER = 0.5

/** One variant's sums on one day. Events other than the goal are as likely in every variant. */
export function dummySums(count: DayCount, metric: Metric, goal: string | undefined): MetricSums {
  const {variant, day, participants: n, completions} = count
  const {name, event, type, cap, cuped} = metric
  const usual = new RandomStream(0, event)
  const random = new RandomStream(day, JSON.stringify([event, variant, n, completions]))
  const noise = (draw: number): number => upperQuantile(random.fraction(draw))

  const active = event === goal ? completions : binomial(n, 0.05 + 0.25 * usual.fraction(0), random.fraction(0))
  const twice = binomial(active, REPEATS, random.fraction(1))
  const [events, eventSquares] = [active + twice, active + 3 * twice]
  const sums = {metric: name, variant, n, active, y: active, yy: active, x: 0, xx: 0, xy: 0}
  if (active === 0) return sums

  const most = cap && !cap.percentile ? cap.at : Infinity
  if (type === 'count') {
    const [one, two] = [Math.min(1, most), Math.min(2, most)]
    sums.y = (active - twice) * one + twice * two
    sums.yy = (active - twice) * one ** 2 + twice * two ** 2
  } else if (type !== 'conversion') {
    const typical = 10 + 40 * usual.fraction(1)
    const amount = Math.min(most / 4, typical) * Math.exp((SPREAD * noise(2)) / Math.sqrt(events) / 2)
    sums.y = Math.min(events * amount, active * most)
    const each = sums.y / events
    sums.yy = Math.min(each ** 2 * (eventSquares + (active > 1 ? events * (SPREAD / 2) ** 2 : 0)), sums.y * most)
    if (type === 'average') return {...sums, x: events, xx: eventSquares, xy: each * eventSquares}
  }
  if (!cuped) return sums

  // What came before the exposure has the same mean in every variant.
  const scatter = Math.max(0, sums.yy - sums.y ** 2 / n)
  const x = n + noise(3) * Math.sqrt(n * (1 - CORRELATION_WITH_EARLIER ** 2))
  const xy = (x * sums.y) / n + CORRELATION_WITH_EARLIER * Math.sqrt(scatter * (n - 1))
  return {...sums, x, xx: x ** 2 / n + n - 1, xy}
}
