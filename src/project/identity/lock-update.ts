import {UserError} from '../../core/base/errors.js'
import {suggest} from '../../core/base/suggest.js'
import {quote} from '../../core/base/words.js'
import type {Project} from '../../core/model/project.js'
import {writeAll} from '../disk/write.js'
import {isAccepted, type LiveChange, liveChanges} from './live-changes.js'
import {currentLock, type LockChange, lockChanges, lockFile, readLock} from './lock.js'

export interface LockState {
  exists: boolean
  /** How the project differs from the lock as it was. */
  changes: LockChange[]
  /** Changes to live entries that were not accepted, and so kept the lock from being written. */
  refused: LiveChange[]
}

export async function checkLock(project: Project): Promise<LockState> {
  const earlier = await readLock(project)
  return {exists: earlier !== undefined, changes: lockChanges(earlier, currentLock(project, earlier)), refused: []}
}

/** Writes the lock, unless that would cover a change to something live that is not in `accepted`. */
export async function updateLock(project: Project, accepted: readonly string[] | 'all'): Promise<LockState> {
  const earlier = await readLock(project)
  const current = currentLock(project, earlier)
  const known = [current, earlier].flatMap((lock) =>
    Object.values(lock ?? {}).flatMap((section) => [...section.keys()]),
  )
  const stranger = accepted === 'all' ? undefined : accepted.find((name) => !known.includes(name))
  if (stranger !== undefined)
    throw new UserError(`--accept: nothing is named ${quote(stranger)}.`, suggest(stranger, new Set(known)))
  const changes = lockChanges(earlier, current)
  const names = new Set(accepted === 'all' ? known : accepted)
  const refused = earlier ? liveChanges(earlier, current, project).filter((change) => !isAccepted(change, names)) : []
  if (refused.length === 0) writeAll([lockFile(project, current)])
  return {exists: earlier !== undefined, changes, refused}
}
