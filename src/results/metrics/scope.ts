// Which rows a query takes in, and what they hold.
import {groupBy} from '../../core/base/collections.js'
import {UserError} from '../../core/base/errors.js'
import {DAY} from '../../core/base/time.js'
import {cellKey} from '../../core/planout/analysis/cells.js'
import {EXPOSURE, type Tally, type TallyQuery} from '../store/store.js'
import type {Dialect, Engine, Relation} from './engine.js'
import {allOf, when} from './sql.js'

const MOST_KINDS = 1000
const MOST_COMBINATIONS = 20_000

export interface Scope {
  dialect: Dialect
  relation: Relation
  query: TallyQuery
  /** What to put after FROM to read the relation. */
  rows: string
  time: string
  /** Conditions on a row. */
  isExposure: string
  isInTime: string | false
  /** The moment before which a first exposure leaves its user out. */
  from: number | undefined
}

export function scopeOf(dialect: Dialect, relation: Relation, query: TallyQuery, rows: string): Scope {
  const {fromDay, toDay} = query
  if (!relation.has.time && (fromDay ?? toDay) !== undefined)
    throw new UserError('The data has no times, so --from and --to cannot apply.', 'Add --column time=HEADER.')
  return {
    dialect,
    relation,
    query,
    rows,
    time: relation.has.time ? 'time' : '0',
    isExposure: relation.layout === 'events' ? `event = '${EXPOSURE}'` : '1 = 1',
    isInTime: toDay !== undefined && `time < ${(toDay + 1) * DAY}`,
    from: fromDay === undefined ? undefined : fromDay * DAY,
  }
}

export interface Contents extends Pick<Tally, 'kinds' | 'labelled'> {
  /** A row's variant. A cell has several names once its factors have been reordered, and is counted under one. */
  cell: string
  /** The label of every exposure, if they all have the same or none. */
  onlyLabel: string | null | undefined
}

function cellOf(variants: string[], {dialect}: Scope): string {
  const cells = [...new Set(variants)].filter((name) => /=.*,.*=/s.test(name)).sort()
  const branches = [...groupBy(cells, cellKey).values()].flatMap(([first, ...others]) =>
    others.map((name) => `WHEN variant = ${dialect.literal(name)} THEN ${dialect.literal(first!)}`),
  )
  return branches.length === 0 ? 'variant' : `CASE ${branches.join(' ')} ELSE variant END`
}

function distinct<T>(items: T[]): T[] {
  const byText = new Map(items.map((item) => [JSON.stringify(item), item]))
  return [...byText.keys()]
    .sort()
    .slice(0, MOST_KINDS)
    .map((text) => byText.get(text)!)
}

export async function contentsOf(engine: Engine, scope: Scope): Promise<Contents> {
  const {rows, relation, isExposure, isInTime, from} = scope
  const list = (where: string): Promise<unknown[]> =>
    engine.query(`SELECT DISTINCT ${relation.layout === 'events' ? 'event' : `'${EXPOSURE}'`} AS kind, label,
  ${when(isExposure, 'variant')} AS shown, ${when(from === undefined ? '1 = 1' : `time >= ${from}`, '1', '0')} AS recent
FROM ${rows} WHERE ${where} LIMIT ${MOST_COMBINATIONS}`)
  let found = await list(allOf(isInTime))
  // Countless kinds of event must not crowd out the exposures.
  if (found.length === MOST_COMBINATIONS) found = [...(await list(allOf(isInTime, isExposure))), ...found]
  const all = found as {kind: string; label: string | null; shown: string | null; recent: unknown}[]
  const recent = all.filter((row) => Number(row.recent) === 1)
  const kindsWhere = (exposes: boolean): Tally['kinds'] =>
    distinct(recent.filter(({kind}) => (kind === EXPOSURE) === exposes).map(({kind, label}) => ({event: kind, label})))
  const labelled = recent.flatMap(({shown, label}) => (shown === null || label === null ? [] : {variant: shown, label}))
  const labels = [...new Set(all.filter(({kind}) => kind === EXPOSURE).map(({label}) => label))]
  return {
    onlyLabel: labels.length === 1 && all.length < MOST_COMBINATIONS ? labels[0] : undefined,
    kinds: [...kindsWhere(true), ...kindsWhere(false)],
    ...(new Set(recent.flatMap(({label}) => label ?? [])).size > 1 && {labelled: distinct(labelled)}),
    cell: cellOf(
      all.flatMap(({shown}) => shown ?? []),
      scope,
    ),
  }
}

export async function lastMoment(engine: Engine, {rows, isInTime}: Scope): Promise<number> {
  const [row] = await engine.query(`SELECT MAX(time) AS latest FROM ${rows} WHERE ${allOf(isInTime)}`)
  return Number(row?.latest ?? 0)
}
