import {aggregate} from '../metrics/aggregate.js'
import type {Engine, Relation} from '../metrics/engine.js'
import {attributeKey} from './attributes.js'
import type {Connection, Database} from './database.js'
import {dummySums} from './dummy-metrics.js'
import type {Tally, TallyQuery} from './store.js'

async function tallyDummy(
  connection: Connection,
  experiment: string,
  {fromDay = 0, toDay = Infinity, label, goal, metrics = [], by = []}: TallyQuery,
): Promise<Tally> {
  const rows = await connection.query(
    'SELECT variant, day, participants, completions FROM experiment_dummy_days WHERE experiment = ?',
    [experiment],
  )
  const days = rows
    .map((row) => ({
      variant: row.variant as string,
      day: Number(row.day),
      participants: Number(row.participants),
      completions: Number(row.completions),
    }))
    .filter(({day}) => day >= fromDay && day <= toDay && label === undefined)
  const dummy = rows.length > 0
  return {
    dummy,
    days,
    values: [],
    multipleExposures: 0,
    kinds: [],
    metrics: metrics.flatMap((metric) => days.map((day) => dummySums(day, metric, goal))),
    ...(by.length > 0 && {segments: []}),
    ...(by.length > 0 && dummy && {warnings: ['Dummy data has no attributes to divide participants by.']}),
  }
}

/** An event that names no unit belongs to the one that its user's other events name. */
const UNIT = `COALESCE(unit_id, (SELECT MIN(unit_id) FROM experiment_events AS other
  WHERE other.experiment = own.experiment AND other.user_id = own.user_id AND other.unit_id IS NOT NULL), user_id)`

function relationOf(
  database: Database,
  experiment: string,
  hasUnits: boolean,
  {metrics = [], by = []}: TallyQuery,
): Relation {
  const {dialect} = database
  const covariates = metrics.flatMap(({cuped}) => (typeof cuped === 'string' ? cuped : []))
  const texts = new Map(by.map((name, i) => [name, `text_${i}`]))
  const numbers = new Map(covariates.map((name, i) => [name, `number_${i}`]))
  const part = (name: string, index: number): string => database.attribute(dialect.literal(attributeKey(name)), index)
  const columns = [
    `${hasUnits ? UNIT : 'user_id'} AS user_id, event, time, variant, label, value`,
    ...[...texts].map(([name, column]) => `${part(name, 0)} AS ${column}`),
    ...[...numbers].map(([name, column]) => `${dialect.double(part(name, 1))} AS ${column}`),
  ]
  return {
    layout: 'events',
    sql: `SELECT ${columns.join(', ')} FROM experiment_events AS own WHERE experiment = ${dialect.literal(experiment)}`,
    cheap: !hasUnits,
    indexed: !hasUnits,
    has: {user: true, time: true},
    texts,
    numbers,
  }
}

export async function tallyEvents(
  database: Database,
  connection: Connection,
  experiment: string,
  query: TallyQuery,
): Promise<Tally> {
  const has = async (condition: string): Promise<boolean> => {
    const sql = `SELECT 1 AS found FROM experiment_events WHERE experiment = ? AND ${condition} LIMIT 1`
    return (await connection.query(sql, [experiment])).length > 0
  }
  if (!(await has('1 = 1'))) return tallyDummy(connection, experiment, query)
  const relation = relationOf(database, experiment, await has('unit_id IS NOT NULL'), query)

  const kept: string[] = []
  const engine: Engine = {
    dialect: database.dialect,
    query: (sql) => connection.query(sql),
    async keep(sql) {
      const table = `kept_${kept.length}`
      await connection.execute(`CREATE TEMPORARY TABLE ${table} AS ${sql}`)
      kept.push(table)
      return table
    },
  }
  try {
    return await aggregate(engine, relation, query)
  } finally {
    for (const table of kept) await connection.execute(`DROP TABLE ${table}`).catch(() => {})
  }
}
