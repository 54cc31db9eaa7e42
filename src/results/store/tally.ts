import {groupBy} from '../../core/base/collections.js'
import {DAY} from '../../core/base/time.js'
import {cellKey} from '../../core/planout/analysis/cells.js'
import type {Connection, Parameter} from './database.js'
import {EXPOSURE, type Tally, type TallyQuery} from './store.js'

const LAST_DAY = 100_000_000
const MOST_KINDS = 1000

/** A stored name of a cell, and the name under which that cell is counted. */
type Alias = [stored: string, counted: string]

/** A cell is stored under several names once its factors have been reordered. */
async function aliasesOf(connection: Connection, experiment: string): Promise<Alias[]> {
  const rows = await connection.query(
    `SELECT DISTINCT variant FROM experiment_events WHERE experiment = ? AND event = '${EXPOSURE}' AND variant LIKE '%=%,%=%'`,
    [experiment],
  )
  const names = rows.map(({variant}) => variant as string).sort()
  return [...groupBy(names, cellKey).values()].flatMap(([first, ...others]) =>
    others.map((name): Alias => [name, first!]),
  )
}

/** One row for each variant, day of first exposure and day of completion. The variant is null for users who saw several. */
function cohortQuery(
  experiment: string,
  {goal, label}: TallyQuery,
  from: number,
  until: number,
  aliases: Alias[],
): [string, Parameter[]] {
  const aliased = aliases.length > 0
  const cell = aliased ? 'COALESCE(counted_as, variant)' : 'variant'
  const sql = `
    WITH ${aliased ? `aliases (stored_as, counted_as) AS (VALUES ${aliases.map(() => '(?, ?)').join(', ')}),` : ''}
    exposed AS (
      SELECT user_id, MIN(time) AS since, CASE WHEN MIN(${cell}) = MAX(${cell}) THEN MIN(${cell}) END AS variant
      FROM experiment_events ${aliased ? 'LEFT JOIN aliases ON stored_as = variant' : ''}
      WHERE experiment = ? AND event = '${EXPOSURE}' AND time < ? ${label === undefined ? '' : 'AND label = ?'}
      GROUP BY user_id HAVING MIN(time) >= ?
    ), users AS (
      SELECT MIN(exposed.variant) AS variant, MIN(since) AS since, MIN(goal.time) AS done, SUM(goal.value) AS total
      FROM exposed LEFT JOIN experiment_events goal
        ON goal.experiment = ? AND goal.user_id = exposed.user_id AND goal.time >= since AND goal.time < ?
        AND goal.event <> '${EXPOSURE}' ${goal === undefined ? '' : 'AND goal.event = ?'}
        ${label === undefined ? '' : 'AND (goal.label IS NULL OR goal.label = ?)'}
      GROUP BY exposed.user_id
    )
    SELECT variant, since / ${DAY} AS exposed_on, done / ${DAY} AS done_on,
      COUNT(*) AS users, SUM(total) AS sum, SUM(total * total) AS squares
    FROM users GROUP BY 1, 2, 3 ORDER BY 1, 2, 3`
  const parameters = [...aliases.flat(), experiment, until, label, from, experiment, until, goal, label]
  return [sql, parameters.filter((value) => value !== undefined)]
}

async function tallyDummy(
  connection: Connection,
  experiment: string,
  {fromDay = 0, toDay = LAST_DAY, label}: TallyQuery,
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
  return {dummy: rows.length > 0, days, values: [], multipleExposures: 0, kinds: []}
}

/** Counts in the database, so that memory does not grow with the number of events. */
export async function tallyEvents(connection: Connection, experiment: string, query: TallyQuery): Promise<Tally> {
  const real = await connection.query('SELECT 1 AS found FROM experiment_events WHERE experiment = ? LIMIT 1', [
    experiment,
  ])
  if (real.length === 0) return tallyDummy(connection, experiment, query)

  const [from, until] = [(query.fromDay ?? 0) * DAY, ((query.toDay ?? LAST_DAY) + 1) * DAY]
  const kinds = await connection.query(
    `SELECT DISTINCT event, label FROM experiment_events WHERE experiment = ? AND time >= ? AND time < ? LIMIT ${MOST_KINDS}`,
    [experiment, from, until],
  )
  const tally: Tally = {dummy: false, days: [], values: [], multipleExposures: 0, kinds: kinds as Tally['kinds']}
  if (new Set(tally.kinds.flatMap(({label}) => label ?? [])).size > 1) {
    tally.labelled = (await connection.query(
      `SELECT DISTINCT variant, label FROM experiment_events
      WHERE experiment = ? AND event = '${EXPOSURE}' AND label IS NOT NULL AND time >= ? AND time < ? LIMIT ${MOST_KINDS}`,
      [experiment, from, until],
    )) as NonNullable<Tally['labelled']>
  }
  const aliases = await aliasesOf(connection, experiment)
  for (const row of await connection.query(...cohortQuery(experiment, query, from, until, aliases))) {
    const [variant, users] = [row.variant as string | null, Number(row.users)]
    if (variant === null) {
      tally.multipleExposures += users
      continue
    }
    tally.days.push({variant, day: Number(row.exposed_on), participants: users, completions: 0})
    if (row.done_on !== null) tally.days.push({variant, day: Number(row.done_on), participants: 0, completions: users})
    if (row.sum !== null) tally.values.push({variant, sum: Number(row.sum), squares: Number(row.squares)})
  }
  return tally
}
