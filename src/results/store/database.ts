import type {Dialect} from '../metrics/engine.js'

export type Parameter = string | number | null
export type Row = Record<string, unknown>

/** One connection. SQL is written with `?` for parameters. */
export interface Connection {
  query(sql: string, parameters?: Parameter[]): Promise<Row[]>
  /** Gives the number of rows changed. */
  execute(sql: string, parameters?: Parameter[]): Promise<number>
}

/** The little in which SQLite and PostgreSQL differ. */
export interface Database {
  /** For messages. It holds no password. */
  name: string
  dialect: Dialect
  /** SQL for one item of an exposure's attribute. `key` is SQL too. */
  attribute(key: string, index: number): string
  /** Starts a transaction that will write. */
  begin: string
  /** Keeps other processes from migrating at the same time, until the transaction ends. */
  migrationLock?: string
  /** Follows a table's definition, to keep its rows in the order of their key. */
  clustered: string
  /** Gives a row, with `name`, for each table that bears on whether this is a store. */
  listTables: string
  /** Lends a connection that nobody else uses meanwhile. Failures come out as `StoreError`s. */
  session<T>(work: (connection: Connection) => Promise<T>): Promise<T>
  close(): Promise<void>
}

export async function inTransaction<T>(database: Database, connection: Connection, work: () => Promise<T>): Promise<T> {
  await connection.execute(database.begin)
  try {
    const result = await work()
    await connection.execute('COMMIT')
    return result
  } catch (error) {
    // The first error is the one to report, and it may have ended the transaction already.
    await connection.execute('ROLLBACK').catch(() => {})
    throw error
  }
}
