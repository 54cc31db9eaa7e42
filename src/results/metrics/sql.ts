// The SQL in this folder must run on ClickHouse 18 too: no WITH, window function or outer join, and no alias that is also a column's name.

export const when = (condition: string, then: string, otherwise = 'NULL'): string =>
  `CASE WHEN ${condition} THEN ${then} ELSE ${otherwise} END`

export const allOf = (...conditions: (string | false | undefined)[]): string =>
  conditions.filter(Boolean).join(' AND ') || '1 = 1'

export const selectList = (columns: Record<string, string>): string =>
  Object.entries(columns)
    .map(([alias, sql]) => `${sql} AS ${alias}`)
    .join(',\n  ')
