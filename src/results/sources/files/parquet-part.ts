import {messageOf, UserError} from '../../../core/base/errors.js'
import {Written} from '../../../core/base/written.js'
import {type DuckDb, identifier} from './duckdb.js'
import {asText, type Part, type PartColumn, SAMPLE_ROWS} from './part.js'
import {type DataFile, pathList} from './paths.js'

function columnOf(name: string, type: string): PartColumn {
  const sql = identifier(name)
  if (/[\])]$/.test(type) && !/^DECIMAL\([\d, ]+\)$/.test(type))
    return {name, kind: 'text', sql: `CAST(to_json(${sql}) AS VARCHAR)`}
  if (/^(?:U?(?:TINY|SMALL)INT|U?INTEGER|BIGINT)$/.test(type)) return {name, kind: 'integer', sql}
  if (type === 'DOUBLE') return {name, kind: 'double', sql}
  // By way of its digits, since 19.99 as a float is 19.9899997 as a double.
  if (type === 'FLOAT') return {name, kind: 'double', sql: `CAST(CAST(${sql} AS VARCHAR) AS DOUBLE)`}
  if (/^(?:DATE|TIMESTAMP)/.test(type)) return {name, kind: 'time', sql: `make_timestamp(epoch_us(${sql}))`}
  if (type === 'BLOB') return {name, kind: 'text', sql: `nullif(coalesce(try(decode(${sql})), hex(${sql})), '')`}
  return {name, kind: 'text', sql: `nullif(CAST(${sql} AS VARCHAR), '')`}
}

const from = (paths: string): string => `read_parquet(${paths}, hive_partitioning = false)`

export async function openParquet({name, path}: DataFile, database: DuckDb): Promise<Part> {
  const source = from(pathList([path]))
  try {
    const described = await database.query(`DESCRIBE SELECT * FROM ${source}`)
    const columns = described.map((row) => columnOf(String(row.column_name), String(row.column_type)))
    const names = columns.map((column) => column.name)
    const texts = columns.map(({sql, kind}) => asText(sql, kind)).join(', ')
    const rows = await database.query(`SELECT [${texts}] AS cells FROM ${source} LIMIT ${SAMPLE_ROWS}`)
    return {
      name,
      scan: {path, from, columns},
      shapes: [names],
      sample: rows.map(({cells}, i) => ({
        line: i + 1,
        columns: names,
        values: (cells as (string | null)[]).map((text) => (text === null ? undefined : new Written(text))),
      })),
      place: (row) => Promise.resolve(`${name}, row ${row}`),
    }
  } catch (error) {
    const cause = messageOf(error).replaceAll(path, name)
    throw new UserError(`${name}: The Parquet file is damaged or cut short.`, cause)
  }
}
