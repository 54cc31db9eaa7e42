import {UserError} from '../../core/base/errors.js'
import type {Report} from '../../core/base/problem.js'
import type {UserList} from '../../core/model/project.js'
import {UserListBuilder} from '../../core/rules/user-list.js'
import type {FileSystem} from '../disk/files.js'
import {LineError} from '../tables/lines.js'
import {idColumnNames, readUsers} from '../tables/users.js'

/** Reads lists/NAME.txt or NAME.csv. A mistake is reported, and gives no list. */
export async function readList(
  file: string,
  unit: string,
  from: FileSystem,
  report: Report,
): Promise<UserList | undefined> {
  const builder = new UserListBuilder()
  try {
    for await (const users of readUsers(file, idColumnNames(unit), from)) builder.add(users.map(({id}) => id))
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    // The list was streamed, so blank lines stand in for its text to give the problem a position.
    const blanks = error instanceof LineError ? error.line - 1 : 0
    const at = {file: {path: from.display(file), text: '\n'.repeat(blanks)}, start: blanks, end: blanks}
    report({code: 'syntax', at, message: error instanceof LineError ? error.reason : error.message, hint: error.hint})
    return undefined
  }
  return builder.build()
}
