import {idColumnNames} from '../../core/base/columns.js'
import {UserError} from '../../core/base/errors.js'
import type {Report} from '../../core/base/problem.js'
import type {UserList} from '../../core/model/project.js'
import {findSlot} from '../../core/rules/user-list.js'
import type {FileSystem} from '../disk/files.js'
import {LineError} from '../tables/lines.js'
import {readUsers} from '../tables/users.js'

/** Collects IDs as bytes, so that a long list holds no strings. */
class UserListBuilder {
  private readonly chunks: Buffer[] = []
  private count = 0

  add(ids: string[]): void {
    // NUL ends each ID, since no text that was read can hold one.
    if (ids.length > 0) this.chunks.push(Buffer.from(`${ids.join('\0')}\0`))
    this.count += ids.length
  }

  build(): UserList {
    const all = Buffer.concat(this.chunks)
    const list: UserList = {
      bytes: new Uint8Array(all.length - this.count),
      offsets: new Int32Array(this.count + 1),
      slots: new Int32Array(2 ** Math.ceil(Math.log2(2 * this.count + 2))),
    }
    let size = 0
    for (let start = 0, end = 0; start < all.length; start = ++end) {
      while (all[end] !== 0) end++
      const slot = findSlot(list, all, start, end)
      if (list.slots[slot] !== 0) continue
      let at = list.offsets[size]!
      for (let i = start; i < end; i++) list.bytes[at++] = all[i]!
      list.slots[slot] = ++size
      list.offsets[size] = at
    }
    return {...list, offsets: list.offsets.subarray(0, size + 1)}
  }
}

export function userList(ids: string[]): UserList {
  const builder = new UserListBuilder()
  builder.add(ids)
  return builder.build()
}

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
