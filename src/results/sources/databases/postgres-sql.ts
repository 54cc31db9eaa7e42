import {POSTGRES} from '../../metrics/dialects.js'
import type {Cell, Table} from '../table.js'
import {ISO_TIME, keysOf, NUMBER, unixMilliseconds, ZONE} from './cells.js'

export const identifier = (name: string): string => `"${name.replaceAll('"', '""')}"`

const literal = (text: string): string => POSTGRES.literal(text)
const double = (sql: string): string => POSTGRES.double(sql)

const NUMERIC = /^(?:smallint|integer|bigint|numeric|double precision)$/
const milliseconds = (moment: string): string => `floor(EXTRACT(EPOCH FROM ${moment}) * 1000)`

/** SQL for the cells of a table whose columns have these types. */
export function postgresCells(types: ReadonlyMap<string, string>): Pick<Table, 'text' | 'number' | 'time'> {
  const typeOf = ({column, path}: Cell): string => (path === undefined ? (types.get(column) ?? '') : 'text')

  function json(column: string): string {
    const name = identifier(column)
    if (/^jsonb?$/.test(types.get(column) ?? '')) return name
    if (!/^(?:text|character)/.test(types.get(column) ?? '')) return `to_json(${name})`
    return `CAST(CASE WHEN ${name} ~ '^[[:space:]]*[{]' THEN ${name} END AS json)`
  }

  function text({column, path}: Cell): string {
    const ways =
      path === undefined
        ? [`CAST(${identifier(column)} AS text)`]
        : keysOf(path).map((keys) => `${json(column)} #>> ARRAY[${keys.map(literal).join(', ')}]`)
    // A column's own collation may take two IDs for one, and sorts slowly.
    return `(NULLIF(${ways.length > 1 ? `COALESCE(${ways.join(', ')})` : ways[0]}, '') COLLATE "C")`
  }

  function number(cell: Cell): string {
    if (NUMERIC.test(typeOf(cell))) {
      const value = double(identifier(cell.column))
      return `CASE WHEN abs(${value}) < 'Infinity' THEN ${value} END`
    }
    const written = `btrim(${text(cell)})`
    return `CASE WHEN ${written} ~ '${NUMBER}' THEN ${double(written)}
      WHEN lower(${written}) = 'true' THEN 1 WHEN lower(${written}) = 'false' THEN 0 END`
  }

  function time(cell: Cell): string {
    const [name, written] = [identifier(cell.column), `btrim(${text(cell)})`]
    if (/^(?:date$|timestamp)/.test(typeOf(cell)))
      return `CAST(CASE WHEN isfinite(${name}) THEN ${milliseconds(name)} END AS bigint)`
    if (NUMERIC.test(typeOf(cell))) return `CAST(${unixMilliseconds(double(name))} AS bigint)`
    const zoned = `${written} || CASE WHEN ${written} ~ ':.*${ZONE}$' THEN '' ELSE ' UTC' END`
    return `CAST(CASE WHEN ${written} ~ '${NUMBER}' THEN ${unixMilliseconds(double(written))}
      WHEN ${written} ~ '${ISO_TIME}' THEN ${milliseconds(`CAST(${zoned} AS timestamptz)`)} END AS bigint)`
  }

  return {text, number, time}
}
