import type Pg from 'pg'
import {UserError} from '../../../core/base/errors.js'
import {quote} from '../../../core/base/words.js'
import {installedModule} from '../../../project/disk/modules.js'
import {POSTGRES} from '../../metrics/dialects.js'
import type {Row} from '../../metrics/engine.js'
import {Link} from '../../store/postgres-link.js'
import type {Table} from '../table.js'
import {type Address, failure} from './address.js'
import {sampleOf} from './cells.js'
import {identifier, postgresCells} from './postgres-sql.js'

// Compiling long expressions takes the server longer than running them.
const BEGIN = "BEGIN READ ONLY; SET LOCAL TimeZone = 'UTC'; SET LOCAL DateStyle = 'ISO'; SET LOCAL jit = off"

export async function openPostgresTable(address: Address, parts: string[]): Promise<Table> {
  const link = new Link(installedModule<typeof Pg>('pg') ?? (await import('pg')).default, address.text)
  const query = (sql: string): Promise<Row[]> =>
    link
      .lend(async (connection) => {
        await connection.execute(BEGIN)
        const rows = await connection.query(sql)
        await connection.execute('ROLLBACK')
        return rows
      })
      .catch((error: unknown) => {
        throw failure(address, error)
      })

  const from = parts.map(identifier).join('.')
  try {
    const described = await query(`SELECT attname, format_type(COALESCE(NULLIF(typbasetype, 0), atttypid), NULL) AS type
      FROM pg_attribute JOIN pg_type ON pg_type.oid = atttypid
      WHERE attrelid = to_regclass(${POSTGRES.literal(from)}) AND attnum > 0 AND NOT attisdropped ORDER BY attnum`)
    if (described.length === 0)
      throw new UserError(
        `There is no table ${quote(parts.join('.'))} in ${address.name}.`,
        'Write TABLE or SCHEMA.TABLE, in the case in which the database keeps it.',
      )
    const types = new Map(described.map(({attname, type}) => [String(attname), String(type)]))
    const [columns, cells] = [[...types.keys()], postgresCells(types)]
    return {
      name: parts.join('.'),
      from,
      columns,
      dialect: POSTGRES,
      query,
      ...cells,
      sample: () => sampleOf(query, from, columns, (column) => cells.text({column})),
      close: () => link.close(),
    }
  } catch (error) {
    await link.close()
    throw error
  }
}
