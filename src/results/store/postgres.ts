import type Pg from 'pg'
import {messageOf, UserError} from '../../core/base/errors.js'
import {installedModule} from '../../project/disk/modules.js'
import {POSTGRES} from '../metrics/dialects.js'
import type {Database} from './database.js'
import {migrate} from './migrations.js'
import {Link} from './postgres-link.js'
import {StoreError} from './store.js'

/** The server ends a transaction whose client has vanished, so that its locks do not keep others out. */
const ABANDONED_MS = 15_000

/** The URL without its credentials or options. */
function describe(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined
  return parsed ? `The store postgres://${parsed.host}${parsed.pathname}` : 'The PostgreSQL store'
}

/** `patienceMs` is how long to wait for a lock that another process holds. */
export async function openPostgres(url: string, patienceMs: number): Promise<Database> {
  const name = describe(url)
  // The driver is CommonJS, and cannot load Node's own modules from inside an ES bundle.
  const link = new Link(installedModule<typeof Pg>('pg') ?? (await import('pg')).default, url)
  const database: Database = {
    name,
    dialect: POSTGRES,
    attribute: (key, index) => `(CAST(attributes AS JSON) -> ${key} ->> ${index})`,
    begin: `BEGIN; SET LOCAL lock_timeout = ${patienceMs}; SET LOCAL idle_in_transaction_session_timeout = ${ABANDONED_MS}`,
    migrationLock: "SELECT pg_advisory_xact_lock(hashtext('experiment_schema'))",
    clustered: '',
    // The database may be shared, so only this tool's tables count.
    listTables: `SELECT tablename AS name FROM pg_tables WHERE schemaname = current_schema()
      AND tablename IN ('experiment_schema', 'experiment_events', 'experiment_dummy_days')`,
    async session(work) {
      try {
        return await link.lend(work)
      } catch (error) {
        const cause = messageOf(error instanceof AggregateError ? error.errors[0] : error)
        throw error instanceof UserError ? error : new StoreError(`${name} cannot be used: ${cause}.`)
      }
    },
    close: () => link.close(),
  }
  try {
    await database.session((connection) => migrate(database, connection))
    return database
  } catch (error) {
    await link.close()
    throw error
  }
}
