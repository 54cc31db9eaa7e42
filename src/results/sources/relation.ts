import {quote} from '../../core/base/words.js'
import type {Engine, Relation} from '../metrics/engine.js'
import {EXPOSURE, type TallyQuery} from '../store/store.js'
import {among, distinct, ownRows, type Reading, readTable, type Subject, withEvents} from './reading.js'
import {review} from './review.js'
import type {Cell, Table} from './table.js'
import {variantsOf} from './variants.js'

export interface Related {
  relation: Relation
  /** The names that the data gives. */
  experiments: string[]
  variants: string[]
  warnings: string[]
}

const NO_TEXT = "NULLIF('', '')"

const numbered = (cells: Map<string, Cell>, prefix: string): Map<string, string> =>
  new Map([...cells.keys()].map((name, i) => [name, `${prefix}_${i + 1}`]))

function eventColumns(reading: Reading, event: Cell): string[] {
  const {layout, exposures, engine, sql} = reading
  const [exposes] = withEvents(
    reading,
    exposures.filter((group) => group.event !== EXPOSURE),
    sql,
  )
  const {value} = layout.fields
  return [
    `${exposes ? `CASE WHEN ${exposes} THEN '${EXPOSURE}' ELSE ${sql('text', event)} END` : sql('text', event)} AS event`,
    `${value ? sql('number', value) : engine.dialect.double('NULLIF(0, 0)')} AS value`,
  ]
}

/** One experiment's rows of a table, checked and under the names that the aggregation knows. `engine` runs the SQL. */
export async function relate(table: Table, engine: Engine, subject: Subject, query: TallyQuery): Promise<Related> {
  const reading = await readTable(table, engine, subject, query)
  const warnings = await review(reading, query)
  const variants = await variantsOf(reading)
  const {layout, sql, from, own, exposures} = reading
  const {user, event, time, label} = layout.fields
  const [texts, numbers] = [numbered(layout.texts, 'text'), numbered(layout.numbers, 'number')]
  const columns = [
    ...(user ? [`${sql('text', user)} AS user_id`] : []),
    ...(time ? [`${sql('time', time)} AS time`] : []),
    ...(event ? eventColumns(reading, event) : []),
    `${variants.sql} AS variant`,
    `${label ? sql('text', label) : NO_TEXT} AS label`,
    ...[...layout.texts].map(([name, cell]) => `${sql('text', cell)} AS ${texts.get(name)}`),
    ...[...layout.numbers].map(([name, cell]) => `${sql('number', cell)} AS ${numbers.get(name)}`),
  ]

  const conditions = ownRows(reading, sql)
  const forced = subject.known?.reader.forcedUsers() ?? []
  if (forced.length > 0 && user) conditions.push(`${sql('text', user)} NOT ${among(engine, forced)}`)
  else if (forced.length > 0)
    warnings.push(`No column gives the user, so those in "force", such as ${quote(forced[0]!)}, could not be left out.`)
  let select = `SELECT ${columns.join(', ')}\nFROM ${from}`
  if (conditions.length > 0) select += `\nWHERE ${conditions.join(' AND ')}`
  if (variants.computed) {
    // Kept, so that no variant is computed twice.
    const computed = (await engine.keep?.(select)) ?? `(${select}) AS computed`
    select = `SELECT * FROM ${computed} WHERE variant IS NOT NULL${event ? ` OR event <> '${EXPOSURE}'` : ''}`
  }
  return {
    relation: {
      layout: event ? 'events' : 'participants',
      sql: select,
      cheap: engine.keep !== undefined,
      has: {user: Boolean(user), time: Boolean(time)},
      texts,
      numbers,
    },
    experiments: distinct(own.map(({experiment}) => experiment)),
    variants: distinct(exposures.map(({variant}) => variant)),
    warnings: [...(table.warnings ?? []), ...warnings, ...variants.warnings],
  }
}
