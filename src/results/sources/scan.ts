// The one pass over a table that reads its cells and finds out what they hold.
import {UserError} from '../../core/base/errors.js'
import {formatCount} from '../../core/base/words.js'
import type {Engine} from '../metrics/engine.js'
import {type CellSql, type Fault, faultsOf} from './faults.js'
import {headerOf, type Layout} from './layout.js'
import type {Cell, Table} from './table.js'

/** The rows that agree in all of these. */
export interface Group {
  experiment: string | null
  event: string | null
  variant: string | null
  label: string | null
  /** What each of the watched columns holds. */
  watched: (string | null)[]
  fault: Fault | undefined
  rows: number
  /** The paths into JSON that reach something. */
  reached: Cell[]
}

export interface Scan {
  /** What to put after FROM, to read the cells by `sql`. */
  from: string
  sql: CellSql
  groups: Group[]
  /** Every path into JSON that was read. */
  paths: Cell[]
}

const MOST_GROUPS = 200_000
const GROUPED = ['experiment', 'event', 'variant', 'label'] as const

/** `watched` are columns whose values are wanted, and `inputs` those that a computed variant would need. */
export async function scan(
  table: Table,
  engine: Engine,
  layout: Layout,
  watched: Cell[],
  inputs: Cell[],
): Promise<Scan> {
  // The aliases are not the fields' names, since in ClickHouse an alias hides the column that it is named after.
  const aliases = new Map<string, string>()
  const sql: CellSql = (kind, cell) => {
    const read = table[kind](cell)
    if (!aliases.has(read)) aliases.set(read, `cell_${aliases.size + 1}_${kind}`)
    return aliases.get(read)!
  }
  const {time, value, ...named} = layout.fields
  const texts = [...Object.values(named), ...(layout.person && !named.event ? [layout.person] : [])]
  const needed = [
    ...[...texts, ...layout.texts.values(), ...watched, ...inputs].map((cell) => [cell, sql('text', cell)] as const),
    ...[...layout.numbers.values(), ...(value ? [value] : [])].map((cell) => [cell, sql('number', cell)] as const),
    ...(time ? [[time, sql('time', time)] as const] : []),
  ]
  const faults = faultsOf(layout)
  const cases = faults.map((fault, i) => `WHEN ${fault.when(sql)} THEN ${i + 1}`)
  const select = [
    `SELECT ${[...new Set(needed.map(([, alias]) => alias))].join(', ')},`,
    `  CASE ${cases.join('\n    ')} ELSE 0 END AS row_fault`,
    `FROM (SELECT ${[...aliases].map(([read, alias]) => `${read} AS ${alias}`).join(',\n    ')}`,
    `  FROM ${table.from}) AS cells`,
  ].join('\n')
  const from = (await engine.keep?.(select)) ?? `(${select}) AS checked`

  const paths = needed.filter(([cell]) => cell.path !== undefined)
  const keys = [...GROUPED.flatMap((field) => named[field] ?? []), ...watched].map((cell) => sql('text', cell))
  const grouping = [...new Set(keys), 'row_fault'].join(', ')
  const counts = ['COUNT(*) AS row_count', ...paths.map(([, alias], i) => `COUNT(${alias}) AS reached_${i}`)]
  const rows = await engine.query(
    `SELECT ${grouping}, ${counts.join(', ')}\nFROM ${from}\nGROUP BY ${grouping} LIMIT ${MOST_GROUPS}`,
  )
  if (rows.length === MOST_GROUPS)
    throw new UserError(
      `${table.name} has ${formatCount(MOST_GROUPS)} or more combinations of experiment, event, variant and label.`,
      `Check that these columns hold names and not IDs: ${[...GROUPED.flatMap((field) => named[field] ?? []), ...watched].map(headerOf).join(', ')}.`,
    )
  const groups = rows.map((row): Group => {
    const text = (cell: Cell | undefined): string | null => (cell ? (row[sql('text', cell)] as string | null) : null)
    return {
      experiment: text(named.experiment),
      event: text(named.event),
      variant: text(named.variant),
      label: text(named.label),
      watched: watched.map(text),
      fault: faults[Number(row.row_fault) - 1],
      rows: Number(row.row_count),
      reached: paths.filter((_, i) => Number(row[`reached_${i}`]) > 0).map(([cell]) => cell),
    }
  })
  return {from, sql, groups, paths: paths.map(([cell]) => cell)}
}
