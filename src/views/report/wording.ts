// How a report's figures read, in every format.
import {showValue} from '../../core/base/json-value.js'
import {formatCount, formatP, formatPercent} from '../../core/base/words.js'
import {NONE, signed, span} from '../../results/report/figures.js'
import type {Comparison, Effect, Report, Variation} from '../../results/report/result.js'

export const DUMMY_NOTICE = 'DUMMY DATA: these figures were made up, and say nothing about real users.'

export const percentOr = (share: number | null): string => (share === null ? NONE : formatPercent(share))
const pOr = (p: number | null): string => (p === null ? NONE : formatP(p))

export function nameOf({variation_pk, is_control, is_winner}: Variation): string {
  const roles = [is_control && variation_pk !== 'control' && 'control', is_winner && 'winner'].filter(Boolean)
  return (variation_pk || 'everyone') + (roles.length > 0 ? ` (${roles.join(', ')})` : '')
}

export function describeSrm({srm}: Report): string {
  if (srm.p === null) return 'Sample ratio: not checked, for lack of users or of fixed weights.'
  return srm.ok ? `Sample ratio: as configured (p ${formatP(srm.p)}).` : `Sample ratio: MISMATCH (p ${formatP(srm.p)}).`
}

export interface Table {
  title: string
  header: string[]
  /** The first column is text, and the others figures. */
  rows: string[][]
}

function effectTable({factor, levels}: Effect): Table {
  const cells = (level: Comparison): string[] => [
    formatCount(level.total_participant_count),
    percentOr(level.rate),
    signed(level.lift),
    span(level.sequential_ci, signed),
    pOr(level.p_adjusted),
  ]
  return {
    title: `Main effect of ${factor}`,
    header: ['Level', 'Users', 'Rate', 'Lift', 'Sequential 95%', 'Adj. p'],
    rows: levels.map((level) => [showValue(level.value), ...cells(level)]),
  }
}

export function tablesOf({variations, effects}: Report): Table[] {
  const table = (title: string, header: string[], rows: Variation[], cells: (row: Variation) => string[]): Table[] =>
    rows.length > 0
      ? [{title, header: ['Variant', ...header], rows: rows.map((row) => [nameOf(row), ...cells(row)])}]
      : []
  const hasValues = variations.some(({mean}) => mean !== null)
  return [
    ...table('Conversion', ['Users', 'Completed', 'Rate', '95% interval'], variations, (row) => [
      formatCount(row.total_participant_count),
      formatCount(row.total_completion_count),
      percentOr(row.rate),
      span(row.rate_ci, formatPercent),
    ]),
    ...table(
      'Lift over the control',
      ['Lift', '95% interval', 'Sequential 95%', 'Adj. p'],
      variations.filter((row) => !row.is_control),
      (row) => [signed(row.lift), span(row.lift_ci, signed), span(row.sequential_ci, signed), pOr(row.p_adjusted)],
    ),
    ...table('Value per participant', ['Mean', 'p'], hasValues ? variations : [], (row) => [
      row.mean === null ? NONE : String(Number(row.mean.toPrecision(5))),
      pOr(row.mean_p),
    ]),
    ...effects.map(effectTable),
  ]
}
