import type {Problem} from '../../../core/base/problem.js'
import {forShell, listOf, plural, quote} from '../../../core/base/words.js'
import type {Project} from '../../../core/model/project.js'
import {allExperiments} from '../../../core/model/queries.js'
import {defaultChange, type LiveChange, liveChanges} from '../../../project/identity/live-changes.js'
import {currentLock, type Lock} from '../../../project/identity/lock.js'
import {unitChanges} from '../../../project/identity/units.js'
import type {Check} from '../../../project/soundness/check.js'

const MOST_NAMED = 3

function whatHappened({name, before, after, edit}: LiveChange): string {
  const subject = `The ${edit ? 'rule' : `${before!.status} experiment`} ${quote(name)}`
  if (!before) return `${subject} is new, and stands above rules that users are in`
  if (!after) return `${subject} is gone`
  const units = unitChanges(before, after)
  if (edit ? edit.kind === 'unit' : before.hash === after.hash) return `${subject} is as it was, but ${listOf(units)}`
  const how =
    edit?.kind === 'moved' ? 'has moved' : edit?.kind === 'unclear' ? 'has changed, or its place has' : 'has changed'
  return `${subject} ${how} (${before.hash} in the lock, ${after.hash} now)`
}

function carried(below: string[]): string {
  const more = below.length > MOST_NAMED ? [`${below.length - MOST_NAMED} more`] : []
  return `That carries over to ${plural(below.length, 'rule')} below: ${listOf([...below.slice(0, MOST_NAMED).map(quote), ...more])}.`
}

function anotherDefault(lock: Lock, current: Lock, {settings}: Project): Problem[] {
  const change = defaultChange(lock, current)
  if (!change?.whileLive) return []
  const [before, after] = [change.before!, change.after!]
  return [
    {
      code: 'changed-while-live',
      subject: after,
      at: settings.environmentsAt!,
      message: `The default environment is ${quote(before)} in the lock, and ${quote(after)} now. The top level of each experiment, and the events stored for the default, would pass to it.`,
      hint: `Put ${quote(before)} first again. If you mean it, run: experiment hash --write --accept ${forShell(after)}`,
    },
  ]
}

function advice({name, before, after}: LiveChange): string {
  return before?.segments && after?.segments && before.segments.join() !== after.segments.join()
    ? `Other segments reshuffle its users. Put them back, and let it grow inside them: experiment ramp ${forShell(name)} PERCENT.`
    : '"experiment diff --base HEAD" shows who moves.'
}

/** What users are in is as the lock recorded it. */
export const changedWhileLive: Check = ({project, lock}) => {
  if (!lock) return []
  const places = {
    rule: new Map(project.rules.map(({name, at}) => [name, at])),
    experiment: new Map(allExperiments(project).map(({name, at}) => [name, at])),
  }
  const current = currentLock(project, lock)
  const edits = liveChanges(lock, current, project).map((change): Problem => {
    const {name, before, after, edit} = change
    const accept = `If you mean it, run: experiment hash --write --accept ${forShell(name)}`
    const at = places[edit ? 'rule' : 'experiment'].get(name) ?? before!.at!
    const base = {code: 'changed-while-live', subject: name, at} as const
    if (!after && !edit) {
      const message = `${whatHappened(change)}, so its users leave it. If its file was renamed, its salt changed too.`
      return {...base, message, hint: `To rename a file safely, keep the old "name" in it. ${accept}`}
    }
    const below = edit?.below ?? []
    const sentences = [
      `${whatHappened(change)}, so users may get something else mid-way.`,
      below.length > 0 && carried(below),
      below.some((each) => !lock.rule.get(each)!.own) && 'This lock is too old to tell whether those were edited too.',
    ]
    return {
      ...base,
      message: sentences.filter(Boolean).join(' '),
      hint: `${advice(change)} ${accept}`,
    }
  })
  return [...anotherDefault(lock, current, project), ...edits]
}
