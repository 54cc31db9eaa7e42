import type {Table} from '../table.js'
import type {Address} from './address.js'
import {sampleOf} from './cells.js'
import {connect} from './clickhouse-link.js'
import {clickHouseCells, type Column, dialect, identifier} from './clickhouse-sql.js'

export async function openClickHouseTable(address: Address, parts: string[]): Promise<Table> {
  const {query, close} = await connect(address)
  const table = parts.map(identifier).join('.')
  const described = await query(`DESCRIBE TABLE ${table}`).catch(async (error: unknown) => {
    await close()
    throw error
  })
  const readable = described.filter((row) => row.default_type !== 'EPHEMERAL')
  const columns = readable.map(({name}) => String(name))

  // An alias hides the column of its name in its whole SELECT, so columns get names that no alias has.
  // The subquery also brings the shards' rows together before anything is grouped or joined.
  let prefix = 'raw_'
  while (columns.some((name) => name.startsWith(prefix))) prefix += '_'
  const renamed = new Map<string, Column>(
    columns.map((name, i) => [name, {sql: `${prefix}${i}`, type: String(readable[i]!.type)}]),
  )
  const from = `(SELECT ${[...renamed].map(([name, {sql}]) => `${identifier(name)} AS ${sql}`).join(', ')} FROM ${table})`
  const cells = clickHouseCells(renamed)
  return {
    name: parts.join('.'),
    from,
    columns,
    dialect,
    query,
    ...cells,
    sample: () => sampleOf(query, from, columns, (column) => cells.text({column})),
    close,
  }
}
