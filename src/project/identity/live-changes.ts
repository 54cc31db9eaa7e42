import type {Project} from '../../core/model/project.js'
import {archivedNames, isWhileLive, type Lock, type LockChange, lockChanges} from './lock.js'
import {type RuleEdit, ruleEdits} from './rule-edits.js'

/** A change that needs accepting. For a rule it is the edit itself, which stands for the rules below. */
export interface LiveChange extends LockChange {
  edit?: RuleEdit
}

export function liveChanges(earlier: Lock, current: Lock, project: Project): LiveChange[] {
  const edits = ruleEdits(earlier.rule, current.rule, project)
    .map((edit) => ({
      kind: 'rule' as const,
      name: edit.name,
      before: earlier.rule.get(edit.name),
      after: current.rule.get(edit.name),
      edit,
    }))
    // A rule may come or go freely, unless it stands above others.
    .filter(({before, after, edit}) => (before && after) ?? edit.below.length > 0)
  const archived = new Set(archivedNames(project))
  return [
    ...edits,
    ...lockChanges(earlier, current).filter((change) => isWhileLive(change) && !archived.has(change.name)),
  ]
}

/** The default environment's name in the lock and now. Either is missing where none is declared. */
export interface DefaultChange {
  before: string | undefined
  after: string | undefined
  /** Declaring environments, or ceasing to, leaves the top level to the same users. Another name may not. */
  whileLive: boolean
}

export function defaultChange({environment: before}: Lock, {environment: after}: Lock): DefaultChange | undefined {
  return before === after ? undefined : {before, after, whileLive: before !== undefined && after !== undefined}
}

/** A rule that came or went is also accepted by naming all those below it. */
export function isAccepted({name, before, after, edit}: LiveChange, accepted: ReadonlySet<string>): boolean {
  return (
    accepted.has(name) || (edit !== undefined && !(before && after) && edit.below.every((each) => accepted.has(each)))
  )
}
