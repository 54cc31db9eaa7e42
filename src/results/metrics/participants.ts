// From rows to one row for each participant.
import {UserError} from '../../core/base/errors.js'
import {DAY} from '../../core/base/time.js'
import {quote} from '../../core/base/words.js'
import type {Metric} from '../../core/model/measures.js'
import {EXPOSURE} from '../store/store.js'
import type {Contents, Scope} from './scope.js'
import {allOf, selectList, when} from './sql.js'

const CUPED_PERIOD = 14 * DAY

/** How one event shows in a row. */
interface Occurrence {
  /** Whether the row makes a conversion. */
  converts: string
  /** Whether it adds to a total. */
  counts: string
  times: string
  value: string
}

/** How the rows of one participant become one. */
interface Fold {
  least(sql: string): string
  greatest(sql: string): string
  sum(sql: string): string
}

const GROUPED: Fold = {least: (sql) => `MIN(${sql})`, greatest: (sql) => `MAX(${sql})`, sum: (sql) => `SUM(${sql})`}
const SINGLE: Fold = {least: (sql) => sql, greatest: (sql) => sql, sum: (sql) => sql}

function columnFor(name: string, columns: ReadonlyMap<string, string>): string {
  const column = columns.get(name)
  if (column === undefined) throw new UserError(`The data has no column ${quote(name)}.`)
  return column
}

/** Without a name, any event but an exposure. */
function occurrenceOf(name: string | undefined, {relation, dialect}: Scope): Occurrence {
  if (relation.layout === 'events') {
    const is = allOf(`event <> '${EXPOSURE}'`, name !== undefined && `event = ${dialect.literal(name)}`)
    return {converts: is, counts: is, times: '1', value: 'value'}
  }
  if (name === undefined) return {converts: '1 = 0', counts: '1 = 0', times: '0', value: '0'}
  const cell = columnFor(name, relation.numbers)
  return {converts: `${cell} <> 0`, counts: `${cell} IS NOT NULL`, times: cell, value: cell}
}

/** `a` is whether there was an event, and `y` and `x` are as in `MetricSums`, before any cap. */
function metricColumns(metric: Metric, scope: Scope, fold: Fold, atFirst: (sql: string) => string): string[] {
  const {type, window, cuped} = metric
  const {converts, counts, times, value} = occurrenceOf(metric.event, scope)
  const ofEvents = scope.relation.layout === 'events'
  const after = ofEvents && allOf('time >= since', window !== undefined && `time < since + ${window}`)
  const any = (period: string | false): string => fold.greatest(when(allOf(converts, period), '1', '0'))
  const sum = (sql: string, period: string | false): string => fold.sum(when(allOf(counts, period), sql, '0'))
  const total = (period: string | false): string =>
    type === 'conversion' ? any(period) : sum(type === 'count' ? times : `COALESCE(${value}, 0)`, period)
  const companion = (): string => {
    if (type === 'average') return sum('1', after)
    if (typeof cuped === 'string') return `COALESCE(${atFirst(columnFor(cuped, scope.relation.numbers))}, 0)`
    return cuped && ofEvents ? total(`time < since AND time >= since - ${CUPED_PERIOD}`) : '0'
  }
  const active = type === 'average' ? fold.greatest(when(allOf(counts, after), '1', '0')) : any(after)
  return [active, scope.dialect.double(total(after)), scope.dialect.double(companion())]
}

/** Each row that matters, beside its user's first exposure. */
function joined(scope: Scope, cell: string, withExposures: boolean): string {
  const {rows, relation, query, dialect, time, isExposure, isInTime, from} = scope
  const label = query.label === undefined ? undefined : `label = ${dialect.literal(query.label)}`
  const exposes = allOf(isExposure, label)
  const named = [query.goal, ...(query.metrics ?? []).map(({event}) => event)]
  const others =
    relation.layout === 'events'
      ? allOf(
          `(${[...new Set(named)].map((name) => `(${occurrenceOf(name, scope).counts})`).join(' OR ')})`,
          label && `(label IS NULL OR ${label})`,
        )
      : '1 = 0'
  const columns = new Set([
    ...['user_id', 'label'],
    ...(relation.has.time ? ['time'] : []),
    ...(relation.layout === 'events' ? ['event', 'value'] : []),
    ...relation.texts.values(),
    ...relation.numbers.values(),
  ])
  const matters = withExposures ? `((${exposes}) OR (${others}))` : others
  const happened = `(SELECT ${[...columns].join(', ')} FROM ${rows} WHERE ${allOf(isInTime, matters)}) AS happened`
  const exposed = `(SELECT user_id, MIN(${time}) AS since, ${when(`MIN(${cell}) = MAX(${cell})`, `MIN(${cell})`)} AS only_variant
  FROM ${rows} WHERE ${allOf(exposes, isInTime)}
  GROUP BY user_id${from === undefined ? '' : ` HAVING MIN(time) >= ${from}`}) AS exposed`
  const both = withExposures ? `${happened}\nINNER JOIN ${exposed}` : `${exposed}\nLEFT JOIN ${happened}`
  return `${both} USING (user_id)\nGROUP BY user_id`
}

/**
 * A SELECT of `arm` (NULL after several variants), `entered`, `first_label`, the goal's `done` and `total`,
 * `a0`, `y0` and `x0` for the first metric and so on, and `s0` for the first attribute to divide by and so on.
 */
export function participantsSql(scope: Scope, {cell, onlyLabel}: Pick<Contents, 'cell' | 'onlyLabel'>): string {
  const {relation, query, dialect, rows, time, isExposure, isInTime, from} = scope
  const grouped = relation.has.user
  const fold = grouped ? GROUPED : SINGLE
  // Of several first exposures at one moment, the least value counts.
  const atFirst = (sql: string): string => (grouped ? `MIN(${when(`${isExposure} AND ${time} = since`, sql)})` : sql)
  const textAtFirst = (sql: string): string => atFirst(dialect.bytewise?.(sql) ?? sql)
  const goal = occurrenceOf(query.goal, scope)
  const ofEvents = relation.layout === 'events'
  const after = ofEvents && 'time >= since'
  // Where the exposures have nothing more to tell, an index lets the join leave them out, which is a third faster.
  const withExposures = !relation.indexed || onlyLabel === undefined || relation.texts.size + relation.numbers.size > 0
  const sameLabel = typeof onlyLabel === 'string' ? dialect.literal(onlyLabel) : 'CAST(NULL AS TEXT)'
  const entered = grouped ? 'since' : time
  const columns: Record<string, string> = {
    arm: grouped ? 'MIN(only_variant)' : cell,
    entered: fold.least(entered),
    first_label: withExposures ? textAtFirst('label') : sameLabel,
    done: fold.least(when(allOf(goal.converts, after), time)),
    total: fold.sum(when(allOf(goal.counts, after), dialect.double(goal.value))),
    ...(!ofEvents && {
      row_count: fold.sum('1'),
      amounts: fold.sum(when(`${goal.value} <> 0 AND ${goal.value} <> 1`, '1', '0')),
    }),
  }
  query.metrics?.forEach((metric, i) => {
    const [a, y, x] = metricColumns(metric, scope, fold, atFirst)
    Object.assign(columns, {[`a${i}`]: a, [`y${i}`]: y, [`x${i}`]: x})
  })
  query.by?.forEach((name, i) => (columns[`s${i}`] = textAtFirst(columnFor(name, relation.texts))))
  const kept = allOf(
    isInTime,
    from !== undefined && `time >= ${from}`,
    query.label !== undefined && `label = ${dialect.literal(query.label)}`,
  )
  return `SELECT ${selectList(columns)}\nFROM ${grouped ? joined(scope, cell, withExposures) : `${rows} WHERE ${kept}`}`
}
