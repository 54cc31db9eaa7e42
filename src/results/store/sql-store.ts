import {randomUUID} from 'node:crypto'
import {compareText} from '../../core/base/json-value.js'
import {attributesJson} from './attributes.js'
import {type Connection, type Database, inTransaction, type Parameter} from './database.js'
import type {DayCount, Store, StoredEvent, Tally, TallyQuery} from './store.js'
import {tallyEvents} from './tally.js'

const ROWS_PER_INSERT = 256
const CONTENT = 'experiment, user_id, event, time, variant, label, value, attributes, unit_id'

const contentOf = ({
  experiment,
  user,
  event,
  time,
  variant,
  label,
  value,
  attributes,
  unit,
}: StoredEvent): Parameter[] => [
  experiment,
  user,
  event,
  time,
  variant,
  label,
  value,
  attributesJson(attributes),
  unit ?? null,
]

async function insert(connection: Connection, target: string, rows: Parameter[][]): Promise<number> {
  let inserted = 0
  for (let first = 0; first < rows.length; first += ROWS_PER_INSERT) {
    const batch = rows.slice(first, first + ROWS_PER_INSERT)
    const marks = new Array<string>(batch.length).fill(`(${batch[0]!.map(() => '?').join(',')})`)
    inserted += await connection.execute(
      `INSERT INTO ${target} VALUES ${marks.join(',')} ON CONFLICT DO NOTHING`,
      ([] as Parameter[]).concat(...batch), // flat() is many times slower
    )
  }
  return inserted
}

/** Equal rows are told apart by their number. Numbering is slow, so it is left for the rows that have an equal. */
async function takeStaged(connection: Connection, count: number): Promise<number> {
  const key = 'experiment, user_id, row_key'
  const take = (occurrence: string, which: string): Promise<number> =>
    connection.execute(`
      INSERT INTO experiment_events (${CONTENT}, row_key, occurrence)
      SELECT ${CONTENT}, row_key, ${occurrence} FROM staged ${which} ON CONFLICT DO NOTHING`)
  const firsts = await take('1', `WHERE 1 = 1 ORDER BY ${key}`)
  if (firsts === count) return firsts
  const repeated = `WHERE (${key}) IN (SELECT ${key} FROM staged GROUP BY ${key} HAVING COUNT(*) > 1)`
  return firsts + (await take(`ROW_NUMBER() OVER (PARTITION BY ${key})`, repeated))
}

/** The store, in SQL that SQLite and PostgreSQL both run. */
export class SqlStore implements Store {
  constructor(private readonly database: Database) {}

  record(events: StoredEvent[]): Promise<number> {
    // In one order everywhere, so that two servers with the same events cannot deadlock.
    const rows = events
      .toSorted((a, b) => compareText(a.experiment, b.experiment) || compareText(a.key ?? '', b.key ?? ''))
      .map((event) => [...contentOf(event), event.key ?? randomUUID(), 0, event.key])
    return this.write((connection) =>
      insert(connection, `experiment_events (${CONTENT}, row_key, occurrence, sender_id)`, rows),
    )
  }

  /** Rows gather in a temporary table, so the store is locked only while it takes them in. */
  import(batches: AsyncIterable<StoredEvent[]>): Promise<number> {
    return this.database.session(async (connection) => {
      await connection.execute(
        `CREATE TEMPORARY TABLE staged AS SELECT ${CONTENT}, row_key FROM experiment_events WHERE 1 = 0`,
      )
      try {
        let pending: Parameter[][] = []
        let count = 0
        for await (const events of batches) {
          count += events.length
          pending = pending.concat(events.map((event) => [...contentOf(event), event.key]))
          await insert(connection, 'staged', pending.splice(0, pending.length - (pending.length % ROWS_PER_INSERT)))
        }
        await insert(connection, 'staged', pending)
        return await inTransaction(this.database, connection, () => takeStaged(connection, count))
      } finally {
        await connection.execute('DROP TABLE staged').catch(() => {})
      }
    })
  }

  async seed(experiment: string, days: DayCount[]): Promise<void> {
    await this.write(async (connection) => {
      // Any write to this row makes a second seeder wait, which would otherwise add its rows to these.
      await connection.execute('UPDATE experiment_schema SET version = version')
      await connection.execute('DELETE FROM experiment_dummy_days WHERE experiment = ?', [experiment])
      await insert(
        connection,
        'experiment_dummy_days',
        days.map(({variant, day, participants, completions}) => [experiment, variant, day, participants, completions]),
      )
    })
  }

  purge(experiment: string, all: boolean): Promise<{dummy: number; real: number}> {
    return this.write(async (connection) => ({
      dummy: await connection.execute('DELETE FROM experiment_dummy_days WHERE experiment = ?', [experiment]),
      real: all ? await connection.execute('DELETE FROM experiment_events WHERE experiment = ?', [experiment]) : 0,
    }))
  }

  tally(experiment: string, query: TallyQuery): Promise<Tally> {
    return this.database.session((connection) => tallyEvents(this.database, connection, experiment, query))
  }

  close(): Promise<void> {
    return this.database.close()
  }

  private write<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
    return this.database.session((connection) => inTransaction(this.database, connection, () => work(connection)))
  }
}
