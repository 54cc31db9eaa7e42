import {UserError} from '../../core/base/errors.js'
import {suggest} from '../../core/base/suggest.js'
import {quote} from '../../core/base/words.js'
import type {Project} from '../../core/model/project.js'
import {writeAll} from '../disk/write.js'
import {type DefaultChange, defaultChange, isAccepted, type LiveChange, liveChanges} from './live-changes.js'
import {currentLock, type LockChange, lockChanges, lockFile, readLock} from './lock.js'

export interface LockState {
  exists: boolean
  /** How the project differs from the lock as it was. */
  changes: LockChange[]
  /** Changes to live entries that were not accepted, and so kept the lock from being written. */
  refused: LiveChange[]
  environment?: (DefaultChange & {refused: boolean}) | undefined
}

/** Here and below, `project` is in its default environment. */
export async function checkLock(project: Project): Promise<LockState> {
  const earlier = await readLock(project)
  const current = currentLock(project, earlier)
  const renamed = earlier && defaultChange(earlier, current)
  const environment = renamed && {...renamed, refused: false}
  return {exists: earlier !== undefined, changes: lockChanges(earlier, current), refused: [], environment}
}

/** Writes the lock, unless that would cover a change to something live that is not in `accepted`. */
export async function updateLock(project: Project, accepted: readonly string[] | 'all'): Promise<LockState> {
  const earlier = await readLock(project)
  const current = currentLock(project, earlier)
  const locks = earlier ? [current, earlier] : [current]
  const defaults = locks.flatMap(({environment}) => environment ?? [])
  const known = [
    ...locks.flatMap((lock) => [...lock.control.keys(), ...lock.rule.keys(), ...lock.experiment.keys()]),
    ...defaults,
  ]
  const stranger = accepted === 'all' ? undefined : accepted.find((name) => !known.includes(name))
  if (stranger !== undefined)
    throw new UserError(`--accept: nothing is named ${quote(stranger)}.`, suggest(stranger, new Set(known)))
  const changes = lockChanges(earlier, current)
  const names = new Set(accepted === 'all' ? known : accepted)
  const refused = earlier ? liveChanges(earlier, current, project).filter((change) => !isAccepted(change, names)) : []
  const renamed = earlier && defaultChange(earlier, current)
  const environment = renamed && {...renamed, refused: renamed.whileLive && !defaults.some((name) => names.has(name))}
  if (refused.length === 0 && !environment?.refused) writeAll([lockFile(project, current)])
  return {exists: earlier !== undefined, changes, refused, environment}
}

/** The names of what differs, and of what was refused. The default environment goes by its own. */
export function namesIn({changes, refused, environment}: LockState): {changed: string[]; refused: string[]} {
  const own = environment ? [(environment.after ?? environment.before)!] : []
  return {
    changed: [...own, ...changes.map(({name}) => name)],
    refused: [...(environment?.refused ? own : []), ...refused.map(({name}) => name)],
  }
}
