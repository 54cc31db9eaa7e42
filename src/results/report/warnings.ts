import {closest} from '../../core/base/suggest.js'
import {formatCount, formatP, plural, quote} from '../../core/base/words.js'
import type {Metric} from '../../core/model/measures.js'
import {sum} from '../../stats/chi-squared.js'
import {ALPHA} from '../../stats/sequential.js'
import {EXPOSURE, type Tally} from '../store/store.js'
import {names} from './figures.js'
import type {Analysis} from './group.js'
import {canBeAdjusted, thetaFor} from './metrics.js'
import type {Report} from './result.js'

export function eventWarnings(
  tally: Tally,
  goal: string | undefined,
  metrics: Metric[],
  strangers: string[],
): string[] {
  const kinds = [...new Set(tally.kinds.map(({event}) => event))].filter((event) => event !== EXPOSURE).sort()
  const nearMisses =
    goal !== undefined && kinds.includes(goal)
      ? kinds.filter(
          (kind) =>
            kind !== goal &&
            !metrics.some(({event}) => event === kind) &&
            closest(kind.normalize('NFKC'), [goal, EXPOSURE]),
        )
      : []
  return [
    goal === undefined &&
      kinds.length > 1 &&
      `There is no "goal", so several kinds of event count as completions: ${names(kinds)}.`,
    goal !== undefined &&
      kinds.length > 0 &&
      !kinds.includes(goal) &&
      `No event is the goal, ${quote(goal)}. There are only ${names(kinds)}.`,
    nearMisses.length > 0 &&
      `${names(nearMisses)} may be misspelt, and ${nearMisses.length > 1 ? 'count' : 'counts'} as neither an exposure nor the goal.`,
    !tally.dummy &&
      kinds.length > 0 &&
      !tally.kinds.some(({event}) => event === EXPOSURE) &&
      `No event is an "${EXPOSURE}", so nobody is a participant.`,
    strangers.length > 0 && `The data has ${names(strangers)}, which the experiment no longer has.`,
    tally.multipleExposures > 0 &&
      `${plural(tally.multipleExposures, 'user')} saw several variants and ${tally.multipleExposures > 1 ? 'are' : 'is'} left out.`,
  ].filter((warning) => typeof warning === 'string')
}

export function metricWarnings({days, metrics: rows}: Tally, metrics: Metric[]): string[] {
  if (metrics.length === 0 || days.length === 0) return []
  if (!rows)
    return [
      `This store sums no metrics, so the report has only the goal's event, without ${names(metrics.map(({name}) => name))}.`,
    ]
  return metrics.flatMap((metric) => {
    const name = quote(metric.name)
    const own = rows.filter((row) => row.metric === metric.name)
    if (metric.window !== undefined && own.every(({n}) => n === 0))
      return `The window of ${name} is still open for every participant, so it has no figures yet.`
    if (own.every(({active}) => active === 0))
      return `No participant has the event ${quote(metric.event)}, so the metric ${name} shows nothing.`
    if (metric.cuped === undefined || thetaFor(metric, rows) !== undefined) return []
    if (!canBeAdjusted(metric)) return `${name} is not adjusted, since CUPED applies only to a count or a sum.`
    return metric.cuped === true
      ? `${name} is not adjusted by CUPED, since there is nothing earlier to go by in the 14 days before exposure.`
      : `${name} is not adjusted by CUPED, since ${quote(metric.cuped)} is empty or the same for every participant.`
  })
}

/** Where a figure could be read as saying more than it does. */
export function figureWarnings(
  {srm, variations, value}: Analysis,
  {final, sample_size}: Pick<Report, 'final' | 'sample_size'>,
): string[] {
  const users = sum(variations.map((row) => row.total_participant_count))
  const overstated = variations.flatMap(({variation_pk, mean_p}, i) => {
    const p = value?.variations[i]?.p ?? null
    return mean_p !== null && mean_p < ALPHA && p !== null && p >= ALPHA
      ? `Do not rely on the mean_p of ${quote(variation_pk)} (${formatP(mean_p)}): Welch's test overstates the evidence when a small arm has skewed values. The test that the verdict goes by gives p ${formatP(p)}.`
      : []
  })
  return [
    srm.by_day?.ok === false &&
      `The variants' shares differ from day to day (p ${formatP(srm.by_day.p)}), so a difference between them may be the calendar's. If the weights changed, report on one period with --from and --to.`,
    final &&
      users < (sample_size ?? 0) &&
      `--final declares the one planned look, but there are only ${formatCount(users)} of the ${formatCount(sample_size!)} participants planned. Stopping early on a good result makes false alarms likelier.`,
    ...overstated,
  ].filter((warning) => typeof warning === 'string')
}
