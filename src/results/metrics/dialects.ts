import type {Dialect} from './engine.js'

const quoted = (text: string): string => `'${text.replaceAll("'", "''")}'`

export const SQLITE: Dialect = {
  literal: (text) => text.split('\0').map(quoted).join(' || char(0) || '),
  double: (sql) => `CAST(${sql} AS REAL)`,
  quotient: (sql, divisor) => `(${sql}) / ${divisor}`,
}

export const POSTGRES: Dialect = {
  // An escape string means the same whatever standard_conforming_strings is.
  literal: (text) => `E${quoted(text.replaceAll('\\', '\\\\').replaceAll('\0', '\\000'))}`,
  double: (sql) => `CAST(${sql} AS DOUBLE PRECISION)`,
  quotient: (sql, divisor) => `CAST(${sql} AS BIGINT) / ${divisor}`,
  bytewise: (sql) => `(${sql}) COLLATE "C"`,
}
