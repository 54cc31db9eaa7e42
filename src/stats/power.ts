import {UserError} from '../core/base/errors.js'
import {upperQuantile} from './normal.js'
import {gStatistic} from './proportions.js'
import {sequentialZ} from './sequential.js'

export interface PowerOptions {
  /** The control's rate. */
  baseline: number
  /** The smallest relative lift worth detecting. */
  mde: number
  variants?: number | undefined
  alpha?: number | undefined
  power?: number | undefined
  dailyUsers?: number | undefined
}

export interface SampleSize {
  per_variant: number
  total: number
  /** Null unless the daily users are given. */
  days: number | null
  /** The size at which one look by the verdict, which allows daily looks, has the same power. */
  sequential_per_variant: number
}

export const asPercent = (share: number): string => `${Number((100 * share).toPrecision(6))}%`

/** The two statistics that the verdict needs above the sequential `z`, for one user in each arm at these rates. */
const STATISTICS = [
  (a: number, b: number): number => Math.abs(Math.log(b / a)) / Math.sqrt((1 - a) / a + (1 - b) / b),
  (a: number, b: number): number =>
    Math.sqrt(gStatistic({participants: 1, completions: a}, {participants: 1, completions: b})),
]

/** Each statistic grows with the root of the size, and scatters by what its slopes make of the two rates' errors. */
function sequentialSize(a: number, b: number, alpha: number, power: number): number {
  const step = Math.min(Math.abs(b - a), a, b, 1 - a, 1 - b) / 100
  const sizes = STATISTICS.map((statistic) => {
    const slopeA = (statistic(a + step, b) - statistic(a - step, b)) / (2 * step)
    const slopeB = (statistic(a, b + step) - statistic(a, b - step)) / (2 * step)
    const scatter = Math.sqrt(slopeA ** 2 * a * (1 - a) + slopeB ** 2 * b * (1 - b))
    const suffices = (size: number): boolean =>
      Math.sqrt(size) * statistic(a, b) >= sequentialZ(2 * size, alpha) + upperQuantile(1 - power) * scatter
    let [low, high] = [0, Number.MAX_SAFE_INTEGER]
    while (high - low > 1) {
      const middle = low + Math.floor((high - low) / 2)
      if (suffices(middle)) high = middle
      else low = middle
    }
    return high
  })
  return Math.max(...sizes)
}

/** How many users a two-sided test needs, with alpha divided among the comparisons with the control. */
export function sampleSize({
  baseline,
  mde,
  variants = 2,
  alpha = 0.05,
  power = 0.8,
  dailyUsers,
}: PowerOptions): SampleSize {
  for (const [name, value] of Object.entries({baseline, alpha, power})) {
    if (!(value > 0 && value < 1))
      throw new UserError(`The ${name} must lie between 0 and 1, but is ${value}.`, 'Write ten percent as 0.1 or 10%.')
  }
  const lifted = baseline * (1 + mde)
  if (lifted === baseline) throw new UserError('No number of users can detect a lift of zero.')
  if (!(lifted > 0 && lifted < 1)) {
    const message = `A relative lift of ${asPercent(mde)} takes a rate of ${baseline} to ${Number(lifted.toPrecision(6))}, which is not between 0 and 1.`
    throw new UserError(message, 'The lift is relative: 5% takes 0.1 to 0.105.')
  }
  if (!Number.isInteger(variants) || variants < 2) throw new UserError('An experiment needs at least 2 variants.')
  if (power <= alpha) throw new UserError('The power must be above alpha, which a test reaches with no users at all.')
  if (dailyUsers !== undefined && !(dailyUsers > 0)) throw new UserError('The daily users must be above 0.')

  const mean = (baseline + lifted) / 2
  const underNull = upperQuantile(alpha / (variants - 1) / 2) * Math.sqrt(2 * mean * (1 - mean))
  const underLift = upperQuantile(1 - power) * Math.sqrt(baseline * (1 - baseline) + lifted * (1 - lifted))
  const each = Math.ceil((underNull + underLift) ** 2 / (lifted - baseline) ** 2)
  return {
    per_variant: each,
    total: each * variants,
    days: dailyUsers ? Math.ceil((each * variants) / dailyUsers) : null,
    sequential_per_variant: sequentialSize(baseline, lifted, alpha / (variants - 1), power),
  }
}
