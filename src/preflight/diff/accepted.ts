import type {Project} from '../../core/model/project.js'
import {currentLock, type Lock, lockChanges} from '../../project/identity/lock.js'

function changedExperiments(before: Lock | undefined, after: Lock): string[] {
  return lockChanges(before, after).flatMap(({kind, name}) => (kind === 'experiment' ? name : []))
}

/**
 * The experiments and members whose record differs between two locks, and is up to date in the second.
 * `guarded` is the new side in its default environment, which is the one that a lock describes.
 */
export function acceptedBetween(before: Lock | undefined, after: Lock | undefined, guarded: Project): string[] {
  if (!after) return []
  const stale = new Set(changedExperiments(after, currentLock(guarded, after)))
  return changedExperiments(before, after).filter((name) => !stale.has(name))
}
