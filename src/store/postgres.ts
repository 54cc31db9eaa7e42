import pg from 'pg'
import {messageOf, UserError} from '../source/errors.js'
import type {Connection, Database, Row} from './database.js'
import {migrate} from './migrations.js'
import {StoreError} from './store.js'

const CONNECT_TIMEOUT_MS = 5000

/** The URL without its credentials or options. */
function describe(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined
  return parsed ? `The store postgres://${parsed.host}${parsed.pathname}` : 'The PostgreSQL store'
}

function connect(client: pg.PoolClient): Connection {
  const run = (sql: string, parameters: unknown[] = []): Promise<pg.QueryResult<Row>> => {
    let count = 0
    return client.query<Row>(
      sql.replaceAll('?', () => `$${++count}`),
      parameters,
    )
  }
  return {
    query: async (...args) => (await run(...args)).rows,
    execute: async (...args) => (await run(...args)).rowCount ?? 0,
  }
}

/** `patienceMs` is how long to wait for a lock that another process holds. */
export async function openPostgres(url: string, patienceMs: number): Promise<Database> {
  const name = describe(url)
  const pool = new pg.Pool({
    connectionString: url,
    max: 4,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
  })
  // A connection that breaks fails its next query, which is where that is reported.
  const ignore = (): void => {}
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore))
  const database: Database = {
    name,
    begin: `BEGIN; SET LOCAL lock_timeout = ${patienceMs}`,
    migrationLock: "SELECT pg_advisory_xact_lock(hashtext('experiment_schema'))",
    clustered: '',
    // The database may be shared, so only this tool's tables count.
    listTables: `SELECT tablename AS name FROM pg_tables WHERE schemaname = current_schema()
      AND tablename IN ('experiment_schema', 'experiment_events', 'experiment_dummy_days')`,
    async session(work) {
      let client: pg.PoolClient | undefined
      try {
        client = await pool.connect()
        const result = await work(connect(client))
        client.release()
        return result
      } catch (error) {
        client?.release(true)
        const cause = messageOf(error instanceof AggregateError ? error.errors[0] : error)
        throw error instanceof UserError ? error : new StoreError(`${name} cannot be used: ${cause}.`)
      }
    },
    close: () => pool.end(),
  }
  try {
    await database.session((connection) => migrate(database, connection))
    return database
  } catch (error) {
    await pool.end()
    throw error
  }
}
