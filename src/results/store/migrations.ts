import {type Connection, type Database, inTransaction} from './database.js'
import {StoreError} from './store.js'

/** A store's version is the number of these that it has had. Only ever append. */
const MIGRATIONS: ((database: Database) => string[])[] = [
  ({clustered}) => [
    'CREATE TABLE experiment_schema (version INTEGER NOT NULL)',
    'INSERT INTO experiment_schema VALUES (0)',
    `CREATE TABLE experiment_events (
      experiment TEXT NOT NULL, user_id TEXT NOT NULL, row_key TEXT NOT NULL, occurrence BIGINT NOT NULL,
      event TEXT NOT NULL, time BIGINT NOT NULL, variant TEXT, label TEXT, value DOUBLE PRECISION, sender_id TEXT,
      PRIMARY KEY (experiment, user_id, row_key, occurrence)) ${clustered}`,
    'CREATE UNIQUE INDEX experiment_events_sender_id ON experiment_events (experiment, sender_id) WHERE sender_id IS NOT NULL',
    `CREATE TABLE experiment_dummy_days (
      experiment TEXT NOT NULL, variant TEXT NOT NULL, day BIGINT NOT NULL,
      participants BIGINT NOT NULL, completions BIGINT NOT NULL)`,
  ],
  () => [
    'ALTER TABLE experiment_events ADD COLUMN attributes TEXT',
    'ALTER TABLE experiment_events ADD COLUMN unit_id TEXT',
    'CREATE INDEX experiment_events_unit_id ON experiment_events (experiment, user_id, unit_id) WHERE unit_id IS NOT NULL',
  ],
]

/** Only reads, so that a file that is not ours to use is left untouched. */
export async function versionOf(database: Database, connection: Connection): Promise<number> {
  const tables = (await connection.query(database.listTables)).map(({name}) => name)
  if (tables.length === 0) return 0
  const [row] = tables.includes('experiment_schema')
    ? await connection.query('SELECT version FROM experiment_schema')
    : []
  const version = Number(row?.version)
  if (!(version >= 1))
    throw new StoreError(
      `${database.name} is not a store of this tool, or is damaged. It was not touched.`,
      'Name another with --store.',
    )
  if (version <= MIGRATIONS.length) return version
  throw new StoreError(
    `${database.name} has format version ${version}, which is newer than this tool's ${MIGRATIONS.length}. It was not touched.`,
    'Upgrade the tool.',
  )
}

export async function migrate(database: Database, connection: Connection): Promise<void> {
  if ((await versionOf(database, connection)) === MIGRATIONS.length) return
  await inTransaction(database, connection, async () => {
    if (database.migrationLock) await connection.query(database.migrationLock)
    // Another process may have got here first.
    const pending = MIGRATIONS.slice(await versionOf(database, connection))
    for (const sql of pending.flatMap((migration) => migration(database))) await connection.execute(sql)
    await connection.execute('UPDATE experiment_schema SET version = ?', [MIGRATIONS.length])
  })
}
