// The goal and the metrics in one shape, so that each is shown in the same way.
import type {Judgement, MetricResult, MetricVariation, Report, Segment} from '../../results/report/result.js'
import {amountOr, percentOr, segmentName} from './wording.js'

export interface Reading extends Pick<MetricVariation, 'variation_pk' | 'is_control' | 'n' | 'mean' | 'lift'> {
  judged: Judgement | null
  guardrail?: MetricVariation['guardrail']
  /** The name of the segment that it is about, if any. */
  segment?: string
}

export interface Measure extends Omit<MetricResult, 'variations'> {
  variations: Reading[]
}

const TYPES: Record<MetricResult['type'], string> = {
  conversion: 'conversion',
  count: 'count per user',
  sum: 'sum per user',
  average: 'average per event',
}

export const goalIsMetric = ({metrics}: Report): boolean => metrics.some(({is_goal}) => is_goal)

/** The goal first, and then the other metrics: of everyone, or of one segment. */
export function measuresOf(report: Report, {variations, metrics}: Report | Segment = report): Measure[] {
  if (goalIsMetric(report)) return metrics.toSorted((a, b) => +b.is_goal - +a.is_goal)
  const goal: Measure = {
    name: report.goal ?? 'any event',
    type: 'conversion',
    better: 'higher',
    is_goal: true,
    margin: null,
    adjusted: false,
    variations: variations.map((row) => ({...row, n: row.total_participant_count, mean: row.rate})),
  }
  return [goal, ...metrics]
}

export interface Breakdown {
  by: string
  /** Each with the readings of all the segments. */
  measures: Measure[]
  /** The segments whose sample ratio fails. */
  mismatched: string[]
}

/** The segments, by attribute. */
export function breakdownsOf(report: Report): Breakdown[] {
  return [...new Set(report.segments.map(({by}) => by))].map((by) => {
    const segments = report.segments.filter((segment) => segment.by === by)
    const readings = ({name, is_goal}: Measure): Reading[] =>
      segments.flatMap((segment) => {
        const own = measuresOf(report, segment).find((each) => each.name === name && each.is_goal === is_goal)
        return own?.variations.map((row) => ({...row, segment: segmentName(segment)})) ?? []
      })
    return {
      by,
      measures: measuresOf(report).map((measure) => ({...measure, variations: readings(measure)})),
      mismatched: segments.filter(({srm}) => !srm.ok).map(segmentName),
    }
  })
}

export const meanOf = ({type}: Measure, mean: number | null): string =>
  type === 'conversion' ? percentOr(mean) : amountOr(mean)

export function describeMeasure({type, better, margin, adjusted}: Measure): string {
  const guardrail = margin !== null && `guardrail ${amountOr(100 * margin)}%`
  return [TYPES[type], adjusted && 'CUPED', `${better} is better`, guardrail].filter(Boolean).join(', ')
}
