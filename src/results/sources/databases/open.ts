import {UserError} from '../../../core/base/errors.js'
import type {Table, TableOptions} from '../table.js'
import {readAddress, readTableName} from './address.js'

/** Also true of a URL that is malformed or of another kind, whose password would else be printed as a file's name. */
export function isDatabaseUrl(from: string): boolean {
  return /:\/\/|^\s*(?:postgres(?:ql)?|clickhouses?)(?::|\/\/)|^[^/\\:]{2,}:.*@|password\s*=/is.test(from)
}

/** Opens a table or view of a PostgreSQL or ClickHouse to read, loading only the driver that it needs. */
export async function openDatabaseTable(url: string, {table}: TableOptions = {}): Promise<Table> {
  const address = readAddress(url)
  if (!table)
    throw new UserError(`No table is named to read in ${address.name}.`, 'Give --table, or `table` in `data`.')
  const parts = readTableName(table)
  return address.kind === 'postgres'
    ? (await import('./postgres.js')).openPostgresTable(address, parts)
    : (await import('./clickhouse.js')).openClickHouseTable(address, parts)
}
