import type {DataRecord} from '../../../project/tables/records.js'

/** Text files hold only text. Parquet's numbers and times are left as they are until text is asked for. */
export type Kind = 'text' | 'integer' | 'double' | 'time'

export interface PartColumn {
  name: string
  kind: Kind
  sql: string
}

/** How DuckDB reads a file. */
export interface Scan {
  path: string
  /** What to put after FROM, for this file and any that are read in the same way. */
  from: (paths: string) => string
  columns: PartColumn[]
}

/** One of a table's files. */
export interface Part {
  name: string
  scan: Scan
  /** The names that occur together: a header, or each set of keys in JSON Lines. */
  shapes: (readonly string[])[]
  sample: DataRecord[]
  /** Where a row lies, counted from 1. */
  place(row: number): Promise<string>
  /** Turns to a cleaned copy, or says what is wrong with the file. Absent where there is nothing to clean. */
  clean?: (() => Promise<void>) | undefined
  warning?: string | undefined
}

export const SAMPLE_ROWS = 1000

export function asText(sql: string, kind: Kind): string {
  if (kind === 'text') return sql
  if (kind === 'time') return `strftime(${sql}, '%Y-%m-%dT%H:%M:%S.%gZ')`
  if (kind === 'integer') return `CAST(${sql} AS VARCHAR)`
  // Data frames store whole numbers as doubles once one is missing. Past 2^53 the digits are lost, and the text shows it.
  return `CASE WHEN ${sql} <> trunc(${sql}) THEN CAST(${sql} AS VARCHAR)
    WHEN abs(${sql}) < 9007199254740992 THEN CAST(CAST(${sql} AS BIGINT) AS VARCHAR) ELSE printf('%.15E', ${sql}) END`
}
