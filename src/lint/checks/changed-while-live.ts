import {currentLock, isWhileLive, lockChanges} from '../../identity/lock.js'
import {allExperiments} from '../../model/queries.js'
import type {Problem} from '../../source/problem.js'
import {forShell, quote} from '../../source/words.js'
import type {Check} from '../check.js'

/** What users are in has the hash that the lock recorded. */
export const changedWhileLive: Check = ({project, lock}) => {
  if (!lock) return []
  const places = {
    rule: new Map(project.rules.map(({name, at}) => [name, at])),
    experiment: new Map(allExperiments(project).map(({name, at}) => [name, at])),
  }
  return lockChanges(lock, currentLock(project, lock))
    .filter(isWhileLive)
    .map(({kind, name, before, after}): Problem => {
      const accept = `If you mean it, run: experiment hash --write --accept ${forShell(name)}`
      const base = {code: 'changed-while-live', subject: name} as const
      if (!after) {
        const message = `The live experiment ${quote(name)} is gone, so its users leave it. If its file was renamed, its salt changed too.`
        return {
          ...base,
          at: before!.at!,
          message,
          hint: `To rename a file safely, keep the old "name" in it. ${accept}`,
        }
      }
      const what =
        kind === 'rule' ? `The rule ${quote(name)}, or one that can pre-empt it,` : `The live experiment ${quote(name)}`
      const message = `${what} has changed (${before!.hash} in the lock, ${after.hash} now), so users may get something else mid-way.`
      return {
        ...base,
        at: places[kind === 'rule' ? kind : 'experiment'].get(name)!,
        message,
        hint: `"experiment diff --base HEAD" shows who moves. ${accept}`,
      }
    })
}
