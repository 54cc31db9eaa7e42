import {UserError} from '../../../core/base/errors.js'
import {disk} from '../../../project/disk/files.js'
import type {Table, TableOptions} from '../table.js'
import {DuckDb} from './duckdb.js'
import {FileTable} from './file-table.js'
import {openParquet} from './parquet-part.js'
import type {Part} from './part.js'
import {findFiles} from './paths.js'
import {Scratch} from './scratch.js'
import {TextPart} from './text-part.js'

/** CSV, JSON Lines and Parquet files, gzipped or not, as one table. Each is known by its content. */
export async function openFiles(patterns: string[], {headers = [], onProgress}: TableOptions = {}): Promise<Table> {
  const scratch = new Scratch()
  let database: DuckDb | undefined
  try {
    database = await DuckDb.open(scratch, onProgress)
    const parts: Part[] = []
    for (const file of await findFiles(patterns, database, scratch)) {
      const part = await (file.isParquet
        ? openParquet(file, database)
        : TextPart.open(file, headers, database, scratch))
      if (part) parts.push(part)
    }
    const shown = patterns.map((pattern) => disk.display(pattern))
    const name = shown.length > 3 ? `${shown[0]} and ${shown.length - 1} more` : shown.join(', ')
    const table = new FileTable(name, parts, database, scratch)
    if (table.columns.length === 0) throw new UserError(`There is no data in ${name}: it is empty.`)
    return table
  } catch (error) {
    database?.close()
    scratch.remove()
    throw error
  }
}
