import type {Metric} from '../../core/model/measures.js'
import {holm} from '../../stats/chi-squared.js'
import type {Contrast} from '../../stats/contrast.js'
import {upperQuantile} from '../../stats/normal.js'
import {ALPHA, sequentialZ} from '../../stats/sequential.js'
import type {Judgement, MetricVariation} from './result.js'

/** The terms on which the data is looked at. */
export interface Look {
  /** This is the one planned look. */
  final: boolean
  /** The participants planned, in all. */
  planned: number | undefined
  /** How many variants are compared with the control, and so share alpha. */
  comparisons: number
}

type Better = Metric['better']

const dailyZ = ({users}: Contrast, {comparisons, planned}: Look): number =>
  sequentialZ(users, ALPHA / Math.max(1, comparisons), planned)

const sideOf = ({difference}: Contrast, better: Better): 'better' | 'worse' =>
  difference > 0 === (better === 'higher') ? 'better' : 'worse'

function judgeDaily(contrast: Contrast, better: Better, look: Look): Judgement {
  const z = dailyZ(contrast, look)
  const differs = contrast.exceeds(z)
  const overruled = differs && !contrast.supports(z)
  return {
    interval: contrast.liftWithin(z),
    overruled,
    finding: differs && !overruled ? sideOf(contrast, better) : 'unclear',
  }
}

function judgeOnce(contrasts: (Contrast | null)[], better: Better): (Judgement | null)[] {
  const ps = contrasts.map((contrast) => contrast?.p ?? null)
  const passes = holm(ps).map((p) => p !== null && p < ALPHA)
  return contrasts.map((contrast, i) => {
    if (!contrast) return null
    // Holm divides alpha among the tests that are left when this one's turn comes.
    const left = ps.filter((p, j) => p !== null && (!passes[j] || p >= (contrast.p ?? 1))).length
    const z = upperQuantile(ALPHA / Math.max(1, left) / 2)
    const overruled = contrast.sparse && (passes[i] ? !contrast.supports(z) : contrast.exceeds(z))
    return {
      interval: contrast.liftWithin(z),
      overruled,
      finding: passes[i] && !overruled ? sideOf(contrast, better) : 'unclear',
    }
  })
}

/** What each contrast shows. A null, such as the control's, stays null. */
export function judge(contrasts: (Contrast | null)[], better: Better, look: Look): (Judgement | null)[] {
  return look.final
    ? judgeOnce(contrasts, better)
    : contrasts.map((contrast) => contrast && judgeDaily(contrast, better, look))
}

/** Where the sequential interval lies against the margin. */
export function guardrailOf(
  contrast: Contrast | null,
  better: Better,
  margin: number,
  look: Look,
): NonNullable<MetricVariation['guardrail']> {
  if (!contrast) return 'undecided'
  const {interval, overruled, finding} = judgeDaily(contrast, better, look)
  // From nothing or to nothing, any harm that is shown is beyond a relative margin.
  if (!interval) return ({better: 'held', worse: 'breached', unclear: 'undecided'} as const)[finding]
  const [leastHarm, mostHarm] = better === 'lower' ? interval : [-interval[1], -interval[0]]
  if (leastHarm > margin) return overruled ? 'undecided' : 'breached'
  // An interval that rests on a handful of events proves no safety either.
  return mostHarm <= margin && !(contrast.sparse && overruled) ? 'held' : 'undecided'
}
