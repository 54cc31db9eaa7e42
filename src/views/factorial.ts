import {cellAt, cellCount} from '../authoring/factorial.js'
import {showValue} from '../core/base/json-value.js'
import {formatCount, formatPercent, plural} from '../core/base/words.js'
import type {Factor} from '../core/model/project.js'
import {errorStyle} from './layout/style.js'
import {table} from './layout/table.js'
import {paragraph} from './layout/text.js'

const MOST_ROWS = 32
const MOST_COLUMNS = 7

export function factorialView(factors: Factor[]): string {
  const cells = cellCount(factors)
  const shown = Array.from({length: Math.min(cells, MOST_ROWS)}, (_, i) => cellAt(factors, i).map(showValue))
  const names = factors.map(({name}) => name)
  const listing =
    factors.length <= MOST_COLUMNS
      ? table(
          shown.map((row, i) => [String(i + 1), ...row]),
          {header: ['', ...names], align: 'r'.padEnd(names.length + 1, 'l'), paintHeader: errorStyle.bold},
        )
      : table(
          shown.map((row, i) => [String(i + 1), row.map((level, j) => `${names[j]}=${level}`).join(', ')]),
          {align: 'rl'},
        )
  const summary = `${plural(cells, 'cell')} (${factors.map(({levels}) => levels.length).join(' x ')}), each with ${formatPercent(1 / cells)} of the users.`
  return paragraph(summary) + listing + (cells > MOST_ROWS ? `  and ${formatCount(cells - MOST_ROWS)} more\n` : '')
}
