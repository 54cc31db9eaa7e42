import {escapeControls} from '../../core/base/words.js'
import type {Report} from '../../results/report/result.js'

type Cell = string | number | boolean | null | undefined

function formatCell(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '')
  // A spreadsheet would run text that starts like a formula.
  const inert = /^[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell
  // A quoted cell can hold tabs and line breaks. A terminal would obey the other controls.
  const text = inert.replace(/[^\t\n]+/g, escapeControls)
  return /[",;\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text
}

/** One row for each variant. */
export function reportCsv({experiment, runtime, dummy, srm, variations}: Report): string {
  const rowOf = (row: Partial<Report['variations'][number]>): Record<string, Cell> => {
    const ends = (key: 'rate_ci' | 'lift_ci' | 'sequential_ci'): Record<string, Cell> => ({
      [`${key}_low`]: row[key]?.[0],
      [`${key}_high`]: row[key]?.[1],
    })
    const {
      variation_pk,
      is_control,
      is_winner,
      total_participant_count,
      total_completion_count,
      rate,
      lift,
      p,
      p_adjusted,
      mean,
      mean_p,
    } = row
    const counts = {variation_pk, is_control, is_winner, total_participant_count, total_completion_count}
    const figures = {
      rate,
      ...ends('rate_ci'),
      lift,
      ...ends('lift_ci'),
      p,
      p_adjusted,
      ...ends('sequential_ci'),
      mean,
      mean_p,
    }
    return {experiment, data: dummy ? 'dummy' : 'real', ...counts, ...figures, srm_p: srm.p, srm_ok: srm.ok, runtime}
  }
  const lines = [Object.keys(rowOf({})), ...variations.map((row) => Object.values(rowOf(row)))]
  return lines.map((cells) => `${cells.map(formatCell).join(',')}\n`).join('')
}
