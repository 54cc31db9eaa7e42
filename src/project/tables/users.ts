import {findColumn} from '../../core/base/columns.js'
import {UserError} from '../../core/base/errors.js'
import {isMap} from '../../core/base/json-value.js'
import {listOf} from '../../core/base/words.js'
import {parseId, Written} from '../../core/base/written.js'
import type {Context, ContextReader, User} from '../../core/engine/context.js'
import {disk, type FileSystem} from '../disk/files.js'
import {atLine} from './lines.js'
import {type DataRecord, readRecords} from './records.js'

export interface UserRecord extends DataRecord {
  id: string
  /** The column that the ID came from. */
  idColumn: number
}

const isNested = (value: unknown): boolean => isMap(value) && !(value instanceof Written)

/** For a row such as `{"targetingKey": "7", "user": {"plan": "pro"}}`, whose `user` holds attributes. */
function otherIdColumn(
  columns: readonly string[],
  values: readonly unknown[],
  idNames: readonly string[],
): number | undefined {
  const column = findColumn(
    columns.map((name, i) => (isNested(values[i]) ? '' : name)),
    idNames,
  )
  return column < 0 ? undefined : column
}

/** Streams the users in a file of IDs, a table or JSON Lines. */
export async function* readUsers(
  file: string,
  idNames: readonly string[],
  from: FileSystem = disk,
): AsyncGenerator<UserRecord[]> {
  let known: readonly string[] | undefined
  let idColumn = -1
  const toUser = ({line, columns, values}: DataRecord): UserRecord => {
    try {
      if (columns !== known) idColumn = findColumn((known = columns), idNames)
      if (idColumn < 0) throw new UserError('This line has no user ID.', `Give it the key ${listOf(idNames, 'or')}.`)
      const column = isNested(values[idColumn]) ? (otherIdColumn(columns, values, idNames) ?? idColumn) : idColumn
      return {line, columns, values, idColumn: column, id: parseId(values[column])}
    } catch (error) {
      throw atLine(from.display(file), line, error)
    }
  }
  for await (const records of readRecords(file, idNames, from)) yield records.map(toUser)
}

/** A user from a file, with typed values. `shared` lies over the file's own columns. */
export function typedUser(contexts: ContextReader, file: string, record: UserRecord, shared: Context): User {
  try {
    const context = contexts.readRow(record.columns, record.values)
    return {id: record.id, context: shared.size > 0 ? new Map([...context, ...shared]) : context}
  } catch (error) {
    throw atLine(file, record.line, error)
  }
}
