// What counts as a number or a time, and how a path is read, in every database alike.
import type {DataRecord} from '../../../project/tables/records.js'
import type {Row} from '../../metrics/engine.js'

const SAMPLE_ROWS = 1000

/** Short enough never to overflow a double. */
export const NUMBER = '^[+-]?([0-9]{1,99}([.][0-9]{0,99})?|[.][0-9]{1,99})([eE][+-]?[0-9]{1,2})?$'

// Only days that exist: for another, PostgreSQL would fail the whole query and ClickHouse would take the next month.
const MONTH_AND_DAY = '((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)'
const DATE = `((19[7-9]|20[0-9])[0-9]-${MONTH_AND_DAY}|(19|20)([02468][048]|[13579][26])-02-29)`
const CLOCK = '([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9]([.][0-9]{1,9})?)?'
export const ZONE = '(Z|UTC|GMT|[+-](0[0-9]|1[0-5])(:?[0-5][0-9])?)'
export const ISO_TIME = `^${DATE}([T ]${CLOCK}( ?${ZONE})?)?$`

/** SQL for the milliseconds of a Unix time, whose size tells seconds from milliseconds and microseconds. */
export function unixMilliseconds(double: string): string {
  return `CASE WHEN ${double} >= 1e8 AND ${double} < 1e10 THEN floor(${double} * 1000 + 0.5)
    WHEN ${double} >= 1e11 AND ${double} < 1e13 THEN floor(${double})
    WHEN ${double} >= 1e14 AND ${double} < 1e16 THEN floor(${double} / 1000) ELSE NULL END`
}

/** Every way to read a path as keys, since a key may hold a dot itself. */
export function keysOf(path: string): string[][] {
  const dots = [...path.matchAll(/\./g)].map(({index}) => index).reverse()
  return [[path], ...dots.flatMap((at) => keysOf(path.slice(at + 1)).map((rest) => [path.slice(0, at), ...rest]))]
}

/** Some rows of a table, with each cell as the text that the aggregation would see. */
export async function sampleOf(
  query: (sql: string) => Promise<Row[]>,
  from: string,
  columns: string[],
  text: (column: string) => string,
): Promise<DataRecord[]> {
  const cells = columns.map((column, i) => `${text(column)} AS cell_${i}`)
  const rows = await query(`SELECT ${cells.join(', ')} FROM ${from} LIMIT ${SAMPLE_ROWS}`)
  return rows.map((row, i) => ({
    line: i + 1,
    columns,
    values: columns.map((_, at) => row[`cell_${at}`] as string | null),
  }))
}
