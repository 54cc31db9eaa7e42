import gammainc from '@stdlib/math-base-special-gammainc'

/** The usual floor for an expected count, under which the chi-squared approximation cannot be trusted. */
export const LEAST_EXPECTED = 5

export interface ChiSquared {
  statistic: number
  p: number
  /** The smallest expected count. */
  least: number
}

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0)

/** Computed directly, since `1 - cdf` is 0 for a large statistic. */
export function upperTail(statistic: number, freedom: number): number {
  return statistic === 0 ? 1 : gammainc(statistic / 2, freedom / 2, true, true)
}

function pearson(cells: [observed: number, expected: number][], freedom: number): ChiSquared {
  const statistic = sum(cells.map(([observed, expected]) => (observed - expected) ** 2 / expected))
  const least = cells.reduce((smallest, [, expected]) => Math.min(smallest, expected), Infinity)
  return {statistic, least, p: upperTail(statistic, freedom)}
}

/** Pearson's test of counts against shares. Groups with a share of zero are left out. */
export function goodnessOfFit(counts: readonly number[], shares: readonly number[]): ChiSquared | undefined {
  const groups = counts.map((count, i) => ({count, share: shares[i]!})).filter(({share}) => share > 0)
  const total = sum(groups.map(({count}) => count))
  if (groups.length < 2 || total === 0) return undefined
  return pearson(
    groups.map(({count, share}) => [count, total * share]),
    groups.length - 1,
  )
}

/** Pearson's test of independence, with no continuity correction. Empty rows and columns are left out. */
export function independence(table: readonly (readonly number[])[]): (ChiSquared & {cramersV: number}) | undefined {
  const rows = table.map((counts) => ({counts, total: sum(counts)})).filter(({total}) => total > 0)
  const columns = (table[0] ?? [])
    .map((_, j) => ({j, total: sum(rows.map(({counts}) => counts[j]!))}))
    .filter(({total}) => total > 0)
  if (rows.length < 2 || columns.length < 2) return undefined
  const total = sum(rows.map((row) => row.total))
  const cells = rows.flatMap((row) =>
    columns.map((column): [number, number] => [row.counts[column.j]!, (row.total * column.total) / total]),
  )
  const test = pearson(cells, (rows.length - 1) * (columns.length - 1))
  return {
    ...test,
    cramersV: Math.min(1, Math.sqrt(test.statistic / total / (Math.min(rows.length, columns.length) - 1))),
  }
}

/** Holm's correction. A null stays null, and does not count as a test. `unlisted` tests count, and are taken to pass. */
export function holm(ps: readonly (number | null)[], unlisted = 0): (number | null)[] {
  const order = ps.flatMap((p, index) => (p === null ? [] : [{p, index}])).sort((a, b) => a.p - b.p)
  const adjusted = [...ps]
  let highest = 0
  order.forEach(
    ({p, index}, rank) =>
      (adjusted[index] = highest = Math.max(highest, Math.min(1, p * (order.length + unlisted - rank)))),
  )
  return adjusted
}
