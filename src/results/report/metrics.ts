import type {Metric} from '../../core/model/measures.js'
import {holm, sum} from '../../stats/chi-squared.js'
import {type Contrast, contrastOfMeans, contrastOfRates} from '../../stats/contrast.js'
import {
  addSums,
  adjustedSample,
  chanceBelow,
  errorOfDifference,
  ratioSample,
  type Sums,
  thetaOf,
} from '../../stats/means.js'
import {type Proportion, Z} from '../../stats/proportions.js'
import {ALPHA, sequentialZ} from '../../stats/sequential.js'
import {type Sample, sampleOf} from '../../stats/welch.js'
import type {MetricSums} from '../store/store.js'
import {guardrailOf, judge, type Look} from './judgement.js'
import type {MetricResult, MetricVariation} from './result.js'

/** An average learns its variance only from the participants who have events, and fewer than this cannot tell it. */
const LEAST_ACTIVE = 20

export const canBeAdjusted = ({type}: Metric): boolean => type === 'count' || type === 'sum'

/** CUPED's coefficient, from the sums of all participants. Undefined if the metric is not to be adjusted. */
export function thetaFor(metric: Metric, rows: MetricSums[]): number | undefined {
  if (metric.cuped === undefined || !canBeAdjusted(metric)) return undefined
  return thetaOf(addSums(rows.filter((row) => row.metric === metric.name)))
}

/** One arm's sums, in any number of parts. */
export interface ArmSums {
  name: string
  parts: (Sums & {active: number})[]
}

function samplesOf({type}: Metric, arms: Sums[], theta: number | undefined): (Sample | undefined)[] {
  const all = addSums(arms)
  return arms.map((sums) => {
    if (sums.n === 0) return undefined
    if (type === 'average') return sums.x > 0 ? ratioSample(sums) : undefined
    return theta === undefined ? sampleOf(sums.n, sums.y, sums.yy) : adjustedSample(sums, theta, all.x / all.n)
  })
}

const proportionOf = ({n, y}: Sums): Proportion => ({participants: n, completions: y})

/** A goal that nobody in one arm reached has no lift to bound, and may be a fault in the tracking. */
export const unlessUnbounded = (contrast: Contrast | null, {final}: Look): Contrast | null =>
  final || contrast?.liftWithin(Z) ? contrast : null

/** Compares each arm with the one at `controlIndex`. */
export function measure(
  metric: Metric,
  arms: ArmSums[],
  controlIndex: number,
  look: Look,
  {isGoal = false, theta}: {isGoal?: boolean; theta?: number | undefined} = {},
): MetricResult {
  const {name, type, better, guardrail: margin = null} = metric
  const sums = arms.map(({parts}) => addSums(parts))
  const samples = samplesOf(metric, sums, theta)
  const control = samples[controlIndex]
  const isSparse = (i: number): boolean =>
    type === 'average' && sum(arms[i]!.parts.map(({active}) => active)) < LEAST_ACTIVE
  const contrasts = samples.map((sample, i) => {
    if (!control || !sample || i === controlIndex) return null
    return type === 'conversion'
      ? contrastOfRates(proportionOf(sums[controlIndex]!), proportionOf(sums[i]!))
      : contrastOfMeans(control, sample, isSparse(i) || isSparse(controlIndex))
  })
  const adjusted = holm(contrasts.map((contrast) => contrast?.p ?? null))
  const judged = judge(
    contrasts.map((contrast) => (isGoal && type === 'conversion' ? unlessUnbounded(contrast, look) : contrast)),
    better,
    look,
  )
  const variations = samples.map((sample, i): MetricVariation => {
    const contrast = contrasts[i] ?? null
    const compared = control && sample && i !== controlIndex
    const difference = compared ? sample.mean - control.mean : null
    const error = compared ? errorOfDifference(control, sample) : null
    const tested = difference !== null && error !== null
    return {
      variation_pk: arms[i]!.name,
      is_control: i === controlIndex,
      n: sums[i]!.n,
      mean: sample?.mean ?? null,
      difference,
      difference_ci: tested ? [difference - Z * error, difference + Z * error] : null,
      lift: difference !== null && control?.mean ? difference / Math.abs(control.mean) : null,
      lift_ci: contrast?.liftWithin(Z) ?? null,
      p: contrast?.p ?? null,
      p_adjusted: adjusted[i] ?? null,
      sequential_ci: contrast?.liftWithin(sequentialZ(contrast.users, ALPHA, look.planned)) ?? null,
      chance_to_win: tested ? chanceBelow((better === 'higher' ? difference : -difference) / error) : null,
      guardrail: margin === null || i === controlIndex ? null : guardrailOf(contrast, better, margin, look),
      judged: judged[i] ?? null,
    }
  })
  return {name, type, better, is_goal: isGoal, margin, adjusted: theta !== undefined, variations}
}
