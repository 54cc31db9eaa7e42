import path from 'node:path'
import {UserError} from '../../core/base/errors.js'
import type {Project} from '../../core/model/project.js'
import {disk} from '../../project/disk/files.js'
import {SqlStore} from './sql-store.js'
import type {Store} from './store.js'

const DEFAULT_STORE = '.experiment/data.db'
const PATIENCE_MS = 300_000

export const isPostgres = (location: string): boolean => /^postgres(?:ql)?:\/\//i.test(location)

export const isModule = (location: string): boolean => !isPostgres(location) && /\.mjs$/i.test(location)

/** `chosen`, else EXPERIMENT_STORE, else the project's `store`, which is relative to the project. */
export function storeLocation({root, settings}: Project, chosen?: string): string {
  const outside = chosen || process.env.EXPERIMENT_STORE
  const location = outside || (settings.store ?? DEFAULT_STORE)
  if (isPostgres(location)) return location
  const scheme = /^([a-z][\w+.-]+):\/\//i.exec(location)?.[1]
  if (scheme)
    throw new UserError(
      `A store cannot be a ${scheme}:// URL.`,
      'Give the path of a SQLite file, or a postgres:// URL.',
    )
  const file = path.resolve(outside ? '.' : root, location)
  if (!outside && isModule(file))
    throw new UserError(
      `"store" in experiment.yaml names the module ${disk.display(file)}, but a project is never executed.`,
      'Name it with --store or EXPERIMENT_STORE.',
    )
  return file
}

export function isMissing(location: string): boolean {
  return !isPostgres(location) && !disk.kind(location)
}

export interface OpenOptions {
  /** False treats a SQLite file that does not exist as empty, and does not make it. */
  create?: boolean
  /** How long to wait for another writer. */
  patienceMs?: number
  /** The methods that a team's own store must have. */
  needs?: (keyof Store)[]
}

/** Opens a SQLite file, a postgres:// URL or a team's own .mjs module, loading only the driver that it needs. */
export async function openStore(
  location: string,
  {create = true, patienceMs = PATIENCE_MS, needs}: OpenOptions = {},
): Promise<Store> {
  if (isModule(location)) return (await import('./own-store.js')).OwnStore.load(path.resolve(location), needs)
  if (isPostgres(location))
    return new SqlStore(await (await import('./postgres.js')).openPostgres(location, patienceMs))
  const {IN_MEMORY, openSqlite} = await import('./sqlite.js')
  return new SqlStore(await openSqlite(create || !isMissing(location) ? location : IN_MEMORY, patienceMs))
}

export async function withStore<T>(
  location: string,
  options: OpenOptions,
  work: (store: Store) => Promise<T>,
): Promise<T> {
  const store = await openStore(location, options)
  const result = await work(store).catch(async (error: unknown) => {
    // The first error is the one to report.
    await store.close().catch(() => {})
    throw error
  })
  await store.close()
  return result
}
