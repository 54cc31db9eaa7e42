import fs from 'node:fs'
import path from 'node:path'
import {setTimeout} from 'node:timers/promises'
import type Libsql from 'libsql'
import {codeOf, fileError, messageOf, UserError} from '../../core/base/errors.js'
import {disk} from '../../project/disk/files.js'
import {installedModule} from '../../project/disk/modules.js'
import {SQLITE} from '../metrics/dialects.js'
import type {Connection, Database, Parameter, Row} from './database.js'
import {migrate, versionOf} from './migrations.js'
import {StoreError} from './store.js'

export const IN_MEMORY = ':memory:'
const CHECKPOINT_PATIENCE_MS = 200

/** Makes the store's folder, and has git ignore the store if that folder is the store's own. */
function prepareFolder(file: string): void {
  const folder = path.dirname(file)
  try {
    const isOwn = fs.mkdirSync(folder, {recursive: true}) !== undefined || path.basename(folder) === '.experiment'
    const name = path.basename(file).replace(/[\\*?[\] ]/g, '\\$&')
    if (isOwn) fs.writeFileSync(path.join(folder, '.gitignore'), `/.gitignore\n/${name}*\n`, {flag: 'wx'})
  } catch (error) {
    if (codeOf(error) !== 'EEXIST' || !fs.statSync(folder).isDirectory())
      throw new StoreError(fileError('write', disk.display(file), error).message)
  }
}

function explain(error: unknown, name: string): unknown {
  if (error instanceof UserError) return error
  const cause = messageOf(error)
  if (/not a database|malformed|corrupt|no such (?:table|column)/i.test(cause)) {
    return new StoreError(
      `${name} is damaged (${cause}). It was not touched.`,
      'Restore it from a backup, or move it away to start afresh.',
    )
  }
  return new StoreError(`${name} cannot be used: ${cause}.`)
}

function connect(handle: Libsql.Database): Connection {
  const statements = new Map<string, Libsql.Statement>()
  const prepared = (sql: string, parameters?: Parameter[]): Libsql.Statement => {
    // A report's SQL holds its values, so there would be no end to the statements kept.
    if (!parameters) return handle.prepare(sql)
    if (!statements.has(sql)) statements.set(sql, handle.prepare(sql))
    return statements.get(sql)!
  }
  // The driver is synchronous; its exceptions become rejections.
  const promised = <T>(run: () => T): Promise<T> => new Promise((resolve) => resolve(run()))
  return {
    query: (sql, parameters) => promised(() => prepared(sql, parameters).all(parameters ?? []) as Row[]),
    execute: (sql, parameters) => promised(() => prepared(sql, parameters).run(parameters ?? []).changes),
  }
}

/** Changing the journal does not wait for other processes as statements do, so this does. */
async function useWriteAheadLog(handle: Libsql.Database, patienceMs: number): Promise<void> {
  for (const deadline = Date.now() + patienceMs; ; await setTimeout(20)) {
    try {
      return void handle.exec('PRAGMA journal_mode = WAL')
    } catch (error) {
      if (!/locked|busy/i.test(messageOf(error)) || Date.now() > deadline) throw error
    }
  }
}

/** Moves the log's events into the file itself, so that a copy of that file alone is whole. */
function emptyLog(handle: Libsql.Database): void {
  try {
    handle.exec(`PRAGMA busy_timeout = ${CHECKPOINT_PATIENCE_MS}; PRAGMA wal_checkpoint(TRUNCATE)`)
  } catch {
    // The events are safe in the log, and whoever closes the store next tries again.
  }
}

/** The driver is native code, which no bundle can hold. */
function driver(): typeof Libsql {
  const found = installedModule<typeof Libsql>('libsql')
  if (found) return found
  throw new StoreError(
    'The SQLite driver, libsql, is not installed.',
    'An app that is bundled needs experiment-ops or libsql in a node_modules folder beside the bundle.',
  )
}

/** `patienceMs` is how long to wait for another process that is writing. */
export async function openSqlite(file: string, patienceMs: number): Promise<Database> {
  const name = `The store ${disk.display(file)}`
  if (file !== IN_MEMORY) prepareFolder(file)
  let handle: Libsql.Database | undefined
  let queue: Promise<unknown> = Promise.resolve()
  try {
    // An absolute path cannot be taken for the URL of a remote database.
    handle = new (driver())(file === IN_MEMORY ? file : path.resolve(file))
    handle.exec(`PRAGMA busy_timeout = ${patienceMs}`)
    const connection = connect(handle)
    const database: Database = {
      name,
      dialect: SQLITE,
      // Not every key can be written in a JSON path.
      attribute: (key, index) =>
        `(SELECT json_extract(pair.value, '$[${index}]') FROM json_each(attributes) AS pair WHERE pair.key = ${key})`,
      begin: 'BEGIN IMMEDIATE',
      clustered: 'WITHOUT ROWID',
      listTables: "SELECT name FROM sqlite_master WHERE type = 'table'",
      session(work) {
        const result = queue
          .then(() => work(connection))
          .catch((error: unknown) => Promise.reject(explain(error, name) as Error))
        queue = result.catch(() => {})
        return result
      },
      close: () =>
        queue.then(() => {
          if (handle!.open) emptyLog(handle!)
          handle!.close()
        }),
    }
    await versionOf(database, connection)
    await useWriteAheadLog(handle, patienceMs)
    handle.exec('PRAGMA synchronous = FULL; PRAGMA temp_store = FILE; PRAGMA cache_size = -16000')
    await migrate(database, connection)
    return database
  } catch (error) {
    handle?.close()
    throw explain(error, name)
  }
}
