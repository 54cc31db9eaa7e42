import fs from 'node:fs'
import {messageOf} from '../../core/base/errors.js'
import {discover, type Role} from '../../project/discover.js'
import {disk} from '../../project/disk/files.js'

interface SeenFile {
  role: Role | 'list'
  empty: boolean
}

/** A project's files at one moment. */
export interface FileStates {
  /** Differs whenever any of them does. */
  fingerprint: string
  /** Undefined if they could not be listed. */
  files: Map<string, SeenFile> | undefined
}

const LONGEST_BLANK = 16

/** A list with only a line break was emptied on purpose: it has no other way to say so. */
function isEmpty(file: string, role: SeenFile['role'], size: number): boolean {
  return size === 0 || (role !== 'list' && size <= LONGEST_BLANK && fs.readFileSync(file, 'utf8').trim() === '')
}

/** Polling sees what watchers miss: an editor's rename, a swapped symlink, a network drive. */
export function fileStates(paths: readonly string[]): FileStates {
  try {
    const found = discover(paths, disk)
    const lists = found.lists.map((path) => ({path, role: 'list' as const}))
    const files = new Map<string, SeenFile>()
    const stamps = [...found.files, ...found.context, ...lists].flatMap(({path, role}) => {
      if (role === 'tests') return []
      const {ino, size, mtimeMs, ctimeMs} = fs.statSync(path)
      files.set(path, {role, empty: isEmpty(path, role, size)})
      return [[path, ino, size, mtimeMs, ctimeMs]]
    })
    return {fingerprint: JSON.stringify(stamps), files}
  } catch (error) {
    return {fingerprint: messageOf(error), files: undefined}
  }
}

export function anyDeleted(before: FileStates, now: FileStates): boolean {
  return [...(before.files?.keys() ?? [])].some((file) => !now.files?.has(file))
}

/** Why a change looks like a save that failed, if it does. Asking for the reload confirms deletions, but not empty files. */
export function signOfFailedSave(before: FileStates, now: FileStates, asked: boolean): string | undefined {
  if (!before.files || !now.files) return undefined
  for (const [file, {role, empty}] of now.files) {
    if (!empty || before.files.get(file)?.empty !== false) continue
    const remedy = role === 'list' ? 'leave one blank line in it' : 'leave a comment in it, or delete it'
    return `${disk.display(file)} has become empty, as after a failed save. If that is meant, ${remedy}.`
  }
  if (asked) return undefined
  const holding = ({files}: FileStates, role: Role): string[] =>
    [...files!].flatMap(([file, seen]) => (seen.role === role ? [file] : []))
  for (const role of ['settings', 'controls', 'rules', 'experiments'] as const) {
    const had = holding(before, role)
    // Deleting the last experiment is an everyday edit. Losing several at once is not.
    if (holding(now, role).length > 0 || had.length < (role === 'experiments' ? 2 : 1)) continue
    const lost = role === 'experiments' ? 'Every file of experiments/' : disk.display(had[0]!)
    return `${lost} is gone. If that is meant, send the server SIGHUP, or restart it.`
  }
  return undefined
}
