// A report's tables, for every format but CSV.
import {showValue} from '../../core/base/json-value.js'
import {formatCount, formatPercent, listOf} from '../../core/base/words.js'
import {NONE, signed, span} from '../../results/report/figures.js'
import type {Effect, Judgement, MetricResult, MetricVariation, Report, Variation} from '../../results/report/result.js'
import {type Breakdown, describeMeasure, goalIsMetric, meanOf, type Measure} from './measures.js'
import {amountOr, intervalName, judgedSpan, nameOf, OVERRULED_NOTE, percentOr, pOr} from './wording.js'

export interface Table {
  title: string
  remark?: string
  header: string[]
  rows: string[][]
  /** How many columns are text, before the figures. By default, one. */
  textColumns?: number
  note?: string | undefined
}

const noteOn = (rows: {judged: Judgement | null}[]): string | undefined =>
  rows.some(({judged}) => judged?.overruled) ? OVERRULED_NOTE : undefined

const meanName = ({type}: Measure): string => (type === 'conversion' ? 'Rate' : 'Mean')

export function goalTables(report: Report): Table[] {
  const {variations} = report
  const table = (title: string, header: string[], rows: Variation[], cells: (row: Variation) => string[]): Table => ({
    title,
    header: ['Variant', ...header],
    rows: rows.map((row) => [nameOf(row), ...cells(row)]),
  })
  const conversion = table('Conversion', ['Users', 'Completed', 'Rate', '95% interval'], variations, (row) => [
    formatCount(row.total_participant_count),
    formatCount(row.total_completion_count),
    percentOr(row.rate),
    span(row.rate_ci, formatPercent),
  ])
  // Where the goal is a metric, the lift that counts is in that metric's table.
  const compared = goalIsMetric(report) ? [] : variations.filter((row) => !row.is_control)
  const lifts = table(
    'Lift over the control',
    ['Lift', '95% interval', intervalName(report), 'Adj. p'],
    compared,
    (row) => [signed(row.lift), span(row.lift_ci, signed), judgedSpan(row.judged), pOr(row.p_adjusted)],
  )
  const valued = variations.some(({mean}) => mean !== null) ? variations : []
  const values = table('Value per participant', ['Mean', 'p'], valued, (row) => [amountOr(row.mean), pOr(row.mean_p)])
  return [conversion, {...lifts, note: noteOn(compared)}, values].filter(({rows}) => rows.length > 0)
}

function findingOf({judged, guardrail}: MetricVariation): string {
  if (guardrail === null) return judged?.finding ?? NONE
  return guardrail === 'breached' || !judged || judged.finding === 'unclear'
    ? guardrail
    : `${guardrail}, ${judged.finding}`
}

/** With `roomy`, also the columns that a terminal has no room for. */
export function metricTable(report: Report, metric: MetricResult, roomy: boolean): Table {
  const {name, type, is_goal, margin, variations} = metric
  const differenceOf = ({difference}: MetricVariation): string =>
    type === 'conversion'
      ? signed(difference).replace('%', ' pt')
      : ((difference ?? 0) > 0 ? '+' : '') + amountOr(difference)
  return {
    title: `${is_goal ? 'Goal' : 'Metric'} ${name}`,
    remark: describeMeasure(metric),
    header: [
      ...['Variant', 'Users', meanName(metric), 'Lift', intervalName(report)],
      ...(roomy ? ['Difference', 'Adj. p', 'Chance to win'] : []),
      margin === null ? 'Finding' : 'Guardrail',
    ],
    rows: variations.map((row) => [
      ...[nameOf(row), formatCount(row.n), meanOf(metric, row.mean), signed(row.lift), judgedSpan(row.judged)],
      ...(roomy ? [differenceOf(row), pOr(row.p_adjusted), chanceOf(row)] : []),
      report.srm.ok || row.is_control ? findingOf(row) : 'untrusted',
    ]),
    note: noteOn(variations),
  }
}

/** A chance is never rounded to a certainty. */
function chanceOf({chance_to_win: chance}: MetricVariation): string {
  if (chance === null) return NONE
  return chance > 0.999 ? '>99.9%' : chance < 0.001 ? '<0.1%' : formatPercent(chance)
}

export function effectTable({factor, levels}: Effect): Table {
  return {
    title: `Main effect of ${factor}`,
    header: ['Level', 'Users', 'Rate', 'Lift', 'Sequential 95%', 'Adj. p'],
    rows: levels.map((level) => [
      showValue(level.value),
      formatCount(level.total_participant_count),
      percentOr(level.rate),
      signed(level.lift),
      span(level.sequential_ci, signed),
      pOr(level.p_adjusted),
    ]),
  }
}

export function segmentTable(report: Report, by: string, measure: Measure): Table {
  return {
    title: `${measure.name} by ${by}`,
    remark: 'exploratory',
    header: ['Segment', 'Variant', 'Users', meanName(measure), 'Lift', intervalName(report)],
    textColumns: 2,
    rows: measure.variations.map((row) => [
      row.segment!,
      nameOf(row),
      formatCount(row.n),
      meanOf(measure, row.mean),
      signed(row.lift),
      judgedSpan(row.judged),
    ]),
    note: noteOn(measure.variations),
  }
}

export function describeMismatches({by, mismatched}: Breakdown): string[] {
  return mismatched.length > 0 ? [`Sample ratio: MISMATCH where ${by} is ${listOf(mismatched, 'or')}.`] : []
}
