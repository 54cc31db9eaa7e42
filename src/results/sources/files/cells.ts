// Numbers and times in text. SQL reads the usual forms; the rest go to the readers that an import uses.
import {UserError} from '../../../core/base/errors.js'
import {parseEventTime} from '../../../core/base/time.js'
import {parseNumber} from '../../../core/base/written.js'
import type {DuckDb} from './duckdb.js'
import {asText, type Kind} from './part.js'

const LATEST_TIME = Date.UTC(2200, 0)

function readTime(text: string): number | undefined {
  const time = parseEventTime(text)
  return time >= 0 && time < LATEST_TIME ? time : undefined
}

function define(database: DuckDb, read: (text: string) => number | undefined): string {
  return database.define(([text]) => {
    try {
      return read(text!.trim())?.toString() ?? null
    } catch (error) {
      if (error instanceof UserError) return null
      throw error
    }
  })
}

export class CellReader {
  private readonly oddNumber: string
  private readonly oddTime: string

  constructor(database: DuckDb) {
    this.oddNumber = define(database, parseNumber)
    this.oddTime = define(database, readTime)
  }

  number(sql: string, kind: Kind): string {
    if (kind === 'integer') return `CAST(${sql} AS DOUBLE)`
    if (kind === 'double') return `CASE WHEN isfinite(${sql}) THEN ${sql} END`
    if (kind === 'time') return 'CAST(NULL AS DOUBLE)'
    return `CASE WHEN ${sql} IS NULL THEN NULL
      WHEN regexp_full_match(${sql}, '-?\\d{1,30}(\\.\\d+)?') THEN CAST(${sql} AS DOUBLE)
      WHEN lower(${sql}) = 'true' THEN 1 WHEN lower(${sql}) = 'false' THEN 0
      ELSE CAST(${this.oddNumber}([${sql}]) AS DOUBLE) END`
  }

  time(sql: string, kind: Kind): string {
    if (kind === 'time') return `CASE WHEN ${sql} >= '1970-01-01' AND ${sql} < '2200-01-01' THEN epoch_ms(${sql}) END`
    const text = asText(sql, kind)
    const isRecent = `${text} >= '1971' AND ${text} < '2199'`
    const moment = (type: string): string => `epoch_us(TRY_CAST(${text} AS ${type})) // 1000`
    const whole = `CAST(${text} AS BIGINT)`
    // LIKE is several times faster than a regular expression, and most times have one of these forms.
    const plain = ['T__:__:__Z', 'T__:__:__.___Z', ' __:__:__', ''].map((clock) => `${text} LIKE '____-__-__${clock}'`)
    return `CASE WHEN ${sql} IS NULL THEN NULL
      WHEN ${isRecent} AND (${plain.join(' OR ')}) THEN ${moment('TIMESTAMP')}
      WHEN regexp_full_match(${text}, '1\\d{9}(\\d{3}){0,2}')
        THEN CASE strlen(${text}) WHEN 10 THEN ${whole} * 1000 WHEN 13 THEN ${whole} ELSE ${whole} // 1000 END
      WHEN ${isRecent} AND regexp_full_match(${text},
        '\\d{4}-\\d\\d-\\d\\d[T ]([01]\\d|2[0-3]):\\d\\d:[0-5]\\d(\\.\\d{1,6})?(Z| UTC|[+-](0\\d|1[0-4])(:[0-5]\\d)?)?')
        THEN ${moment('TIMESTAMPTZ')}
      ELSE CAST(${this.oddTime}([${text}]) AS BIGINT) END`
  }
}
