// SQL that runs on ClickHouse 18.16 and on current ones. Newer functions are used only for newer types.
import type {Dialect} from '../../metrics/engine.js'
import type {Cell, Table} from '../table.js'
import {ISO_TIME, keysOf, NUMBER, unixMilliseconds} from './cells.js'

export interface Column {
  sql: string
  type: string
}

export const identifier = (name: string): string => `\`${name.replace(/[`\\]/g, '\\$&')}\``
const literal = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`

export const dialect: Dialect = {
  literal,
  double: (sql) => `toFloat64(${sql})`,
  quotient: (sql, divisor) => `intDiv(${sql}, ${divisor})`,
}

const STRING = String.raw`"(?:[^"\\]|\\.)*"`
const DEEPEST_JSON = 16

/** A pattern for JSON in which every bracket is closed. */
function balanced(depth: number): string {
  return `(?:[^]["{}]|${STRING}${depth > 0 ? `|[[{]${balanced(depth - 1)}[]}]` : ''})*`
}

/** A pattern for a key, in each way that JSON writers spell it. */
function keyPattern(key: string): string {
  const plain = JSON.stringify(key)
  const ascii = plain.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
  const spellings = new Set([plain, ascii].flatMap((each) => [each, each.replaceAll('/', '\\/')]))
  return `(?:${[...spellings].map((each) => each.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|')})`
}

/** Names a value, so that long SQL is written once. */
const withValue = (name: string, value: string, body: string): string => `arrayMap(${name} -> ${body}, [${value}])[1]`

/** 18.16 has no JSON parser, and its `visitParam` functions take a key from any depth, so a pattern finds the value. */
function jsonText(json: string, keys: string[]): string {
  const steps = keys.map((key) => String.raw`\s*\{${balanced(DEEPEST_JSON)}${keyPattern(key)}\s*:`)
  const pattern = String.raw`^${steps.join('')}\s*(${STRING}|[-+.\w]+)`
  return withValue(
    'token',
    `extract(${json}, ${literal(pattern)})`,
    `multiIf(token = 'null', '', substring(token, 1, 1) = '"', visitParamExtractString(concat('{"v":', token, '}'), 'v'), token)`,
  )
}

const numberIn = (text: string): string =>
  `toFloat64OrNull(if(match(${text}, '${NUMBER}'), replaceRegexpOne(${text}, '^[+]', ''), ''))`

/** SQL for the cells of a table with these columns. */
export function clickHouseCells(columns: ReadonlyMap<string, Column>): Pick<Table, 'text' | 'number' | 'time'> {
  function columnOf({column}: Cell): Column {
    const {sql, type} = columns.get(column)!
    const inner = /^LowCardinality\((.*)\)$/s.exec(type)?.[1]
    return {
      sql: inner ? `CAST(${sql} AS ${inner})` : sql,
      type: (inner ?? type).replace(/^Nullable\((.*)\)$/s, '$1'),
    }
  }
  const typeOf = (cell: Cell): string => (cell.path === undefined ? columnOf(cell).type : 'String')

  /** Never NULL: what is absent is empty. */
  function written(cell: Cell): string {
    const [{sql, type}, {path}] = [columnOf(cell), cell]
    const whole = /^(?:Map|Tuple|JSON|Object)\b/.test(type)
      ? `ifNull(toJSONString(${sql}), '')`
      : `ifNull(toString(${sql}${type.startsWith('DateTime') ? ", 'UTC'" : ''}), '')`
    if (path === undefined) return whole
    if (/^Map\((?:LowCardinality\()?String\b/.test(type) && !path.includes('.'))
      return `if(mapContains(${sql}, ${literal(path)}), ifNull(toString(${sql}[${literal(path)}]), ''), '')`
    const ways = keysOf(path).map((keys) => jsonText(whole, keys))
    return ways.length > 1 ? `arrayFirst(way -> way != '', [${ways.join(', ')}])` : ways[0]!
  }
  const trimmed = (cell: Cell): string => `replaceRegexpAll(${written(cell)}, '^ +| +$', '')`

  function number(cell: Cell): string {
    const {sql} = columnOf(cell)
    if (/^(?:U?Int\d|Decimal)/.test(typeOf(cell))) return `toFloat64(${sql})`
    if (typeOf(cell) === 'Float64') return `if(isFinite(ifNull(${sql}, 0)), ${sql}, NULL)`
    const digits = withValue(
      'word',
      `lower(${trimmed(cell)})`,
      `multiIf(word = 'true', '1', word = 'false', '0', match(word, '${NUMBER}'), replaceRegexpOne(word, '^[+]', ''), '')`,
    )
    return `toFloat64OrNull(${digits})`
  }

  function time(cell: Cell): string {
    const [{sql}, type] = [columnOf(cell), typeOf(cell)]
    if (type.startsWith('DateTime64')) return `toUnixTimestamp64Milli(${sql})`
    if (type.startsWith('DateTime')) return `(toInt64(${sql}) * 1000)`
    if (type.startsWith('Date')) return `(toInt64(${sql}) * 86400000)`
    if (/^(?:U?Int\d|Decimal|Float64)/.test(type)) return `toInt64(${unixMilliseconds(`ifNull(toFloat64(${sql}), 0)`)})`
    const seconds = `toInt64(parseDateTimeBestEffortOrNull(if(match(moment, '${ISO_TIME}'), replaceRegexpOne(moment, '[.][0-9]+', ''), 'none'), 'UTC'))`
    const fraction = `toInt64OrZero(substring(concat(extract(moment, '[.]([0-9]+)'), '000'), 1, 3))`
    const unix = withValue('unix', `ifNull(${numberIn('moment')}, 0)`, `toInt64(${unixMilliseconds('unix')})`)
    return withValue('moment', trimmed(cell), `ifNull(${seconds} * 1000 + ${fraction}, ${unix})`)
  }

  return {text: (cell) => `nullIf(${written(cell)}, '')`, number, time}
}
