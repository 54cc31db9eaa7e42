// From one row for each participant to sums.
import {DAY} from '../../core/base/time.js'
import type {Metric} from '../../core/model/measures.js'
import type {SegmentTally} from '../store/store.js'
import type {Engine, Row} from './engine.js'
import type {Scope} from './scope.js'
import {allOf, selectList, when} from './sql.js'

/** A metric, with what had to be asked of the data first. */
export interface Measure {
  metric: Metric
  /** Whether a participant's window has closed. */
  isClosed: string | false
  cap: number | undefined
}

export const hasPercentileCap = ({type, cap}: Metric): boolean => type !== 'conversion' && cap?.percentile === true

/** By nearest rank. Undefined if there is nobody. */
async function percentile(engine: Engine, column: string, among: string, share: number): Promise<number | undefined> {
  const [counted] = await engine.query(`SELECT COUNT(*) AS users FROM ${among}`)
  const users = Number(counted?.users ?? 0)
  if (users === 0) return undefined
  // 0.07 * 100 is a little over 7 in floating point.
  const rank = Math.max(1, Math.ceil(Number((share * users).toPrecision(14))))
  const [row] = await engine.query(
    `SELECT ${column} FROM ${among} ORDER BY ${column} DESC LIMIT 1 OFFSET ${users - rank}`,
  )
  return row && Number(row[column])
}

/** `last` is the data's last moment, if it has times. */
export async function measuresOf(
  engine: Engine,
  participants: string,
  metrics: Metric[],
  last: number | undefined,
): Promise<Measure[]> {
  const measures: Measure[] = []
  for (const [i, metric] of metrics.entries()) {
    const {window, cap, type} = metric
    const isClosed = window !== undefined && last !== undefined && `entered <= ${last - window}`
    const among = `${participants} WHERE ${allOf('arm IS NOT NULL', isClosed)}`
    const limit = hasPercentileCap(metric) ? await percentile(engine, `y${i}`, among, cap!.at / 100) : cap?.at
    measures.push({metric, isClosed, cap: type === 'conversion' ? undefined : limit})
  }
  return measures
}

const SUMS = ['n', 'active', 'y', 'yy', 'x', 'xx', 'xy'] as const
type Sums<T> = Record<(typeof SUMS)[number], T>

function termsOf({metric, cap}: Measure, i: number, {dialect}: Scope): Sums<string> {
  const limit = cap === undefined ? undefined : dialect.double(cap.toExponential())
  const capped = (sql: string): string => (limit === undefined ? sql : when(`${sql} > ${limit}`, limit, sql))
  const y = capped(`y${i}`)
  const x = metric.cuped === true && metric.type !== 'average' ? capped(`x${i}`) : `x${i}`
  return {n: '1', active: `a${i}`, y, yy: `${y} * ${y}`, x, xx: `${x} * ${x}`, xy: `${x} * ${y}`}
}

/** One row for each variant, label, day of first exposure and day of completion, and for each value of `segment`. */
export function sumsSql(scope: Scope, participants: string, measures: Measure[], segment?: string): string {
  const {dialect, relation} = scope
  const keys = {
    ...(segment !== undefined && {segment_value: segment}),
    exposed_on: dialect.quotient('entered', DAY),
    done_on: dialect.quotient('done', DAY),
  }
  const sums: Record<string, string> = {
    users: 'COUNT(*)',
    goal_sum: 'SUM(total)',
    goal_squares: 'SUM(total * total)',
    ...(relation.layout === 'participants' && {all_rows: 'SUM(row_count)', all_amounts: 'SUM(amounts)'}),
  }
  measures.forEach((measure, i) => {
    for (const [name, term] of Object.entries(termsOf(measure, i, scope)))
      sums[`m${i}_${name}`] = `SUM(${measure.isClosed ? when(measure.isClosed, term, '0') : term})`
  })
  const groups = ['arm', 'first_label', ...Object.keys(keys)].join(', ')
  return `SELECT arm, first_label, ${selectList({...keys, ...sums})}\nFROM ${participants}\nGROUP BY ${groups} ORDER BY ${groups}`
}

export type Counts = Required<Pick<SegmentTally, 'days' | 'values' | 'metrics'>>

/** Reads the rows of `sumsSql`, but for those of users who saw several variants. */
export function countsOf(rows: Row[], metrics: Metric[], withValues: boolean): Counts {
  const counts: Counts = {days: [], values: [], metrics: []}
  for (const row of rows) {
    if (row.arm === null) continue
    const [variant, label, users] = [row.arm as string, row.first_label as string | null, Number(row.users)]
    counts.days.push({variant, label, day: Number(row.exposed_on), participants: users, completions: 0})
    if (row.done_on !== null)
      counts.days.push({variant, label, day: Number(row.done_on), participants: 0, completions: users})
    if (withValues && row.goal_sum !== null)
      counts.values.push({variant, sum: Number(row.goal_sum), squares: Number(row.goal_squares)})
    metrics.forEach(({name}, i) => {
      const sums = Object.fromEntries(SUMS.map((key) => [key, Number(row[`m${i}_${key}`])])) as Sums<number>
      counts.metrics.push({metric: name, variant, ...sums})
    })
  }
  return counts
}
