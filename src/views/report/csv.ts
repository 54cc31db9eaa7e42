import {escapeControls} from '../../core/base/words.js'
import type {Judgement, MetricResult, Report, Segment, Variation} from '../../results/report/result.js'
import type {Interval} from '../../stats/proportions.js'

type Cell = string | number | boolean | null | undefined
type Cells = Record<string, Cell>

function formatCell(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '')
  // A spreadsheet would run text that starts like a formula.
  const inert = /^[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell
  // A quoted cell can hold tabs and line breaks. A terminal would obey the other controls.
  const text = inert.replace(/[^\t\n]+/g, escapeControls)
  return /[",;\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text
}

const ends = (name: string, interval?: Interval | null): Cells => ({
  [`${name}_low`]: interval?.[0],
  [`${name}_high`]: interval?.[1],
})

const judgedCells = (judged?: Judgement | null): Cells => ({
  ...ends('verdict_ci', judged?.interval),
  too_few_events: judged?.overruled,
  finding: judged?.finding,
})

function goalCells(row: Partial<Variation>): Cells {
  const {variation_pk, is_control, is_winner, total_participant_count, total_completion_count} = row
  return {
    ...{variation_pk, is_control, is_winner, total_participant_count, total_completion_count},
    rate: row.rate,
    ...ends('rate_ci', row.rate_ci),
    lift: row.lift,
    ...ends('lift_ci', row.lift_ci),
    p: row.p,
    p_adjusted: row.p_adjusted,
    ...ends('sequential_ci', row.sequential_ci),
    mean: row.mean,
    mean_p: row.mean_p,
  }
}

/** Columns such as `revenue.mean`. No other column has a dot, so no metric's name can clash with one. */
function metricCells(name: string, metrics: MetricResult[], variant: string | undefined): Cells {
  const row = metrics.find((metric) => metric.name === name)?.variations.find((each) => each.variation_pk === variant)
  const cells = {
    n: row?.n,
    mean: row?.mean,
    difference: row?.difference,
    ...ends('difference_ci', row?.difference_ci),
    lift: row?.lift,
    ...ends('lift_ci', row?.lift_ci),
    p: row?.p,
    p_adjusted: row?.p_adjusted,
    ...ends('sequential_ci', row?.sequential_ci),
    chance_to_win: row?.chance_to_win,
    ...judgedCells(row?.judged),
    guardrail: row?.guardrail,
  }
  return Object.fromEntries(Object.entries(cells).map(([key, cell]) => [`${name}.${key}`, cell]))
}

/** One row for each variant. Metrics only add columns at the end, so a script that reads by position still works.
 * Segments, which must be asked for, add rows below. */
export function reportCsv(report: Report): string {
  const {experiment, runtime, dummy, metrics, segments} = report
  const rowOf = (row: Partial<Variation>, segment?: Segment): Cells => {
    const group = segment ?? report
    const cells: Cells = {
      experiment,
      data: dummy ? 'dummy' : 'real',
      ...goalCells(row),
      srm_p: group.srm.p,
      srm_ok: group.srm.ok,
      runtime,
      ...(metrics.length + segments.length > 0 && judgedCells(row.judged)),
      ...(segments.length > 0 && {segment_by: segment?.by, segment_value: segment?.value, exploratory: !!segment}),
    }
    for (const {name} of metrics) Object.assign(cells, metricCells(name, group.metrics, row.variation_pk))
    return cells
  }
  const rows = [
    ...report.variations.map((row) => rowOf(row)),
    ...segments.flatMap((segment) => segment.variations.map((row) => rowOf(row, segment))),
  ]
  const lines = [Object.keys(rowOf({})), ...rows.map((row) => Object.values(row))]
  return lines.map((cells) => `${cells.map(formatCell).join(',')}\n`).join('')
}
