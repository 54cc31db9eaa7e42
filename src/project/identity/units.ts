// What moves users under the same hashes. The hashes are frozen, so the lock records this beside them.
import {quote} from '../../core/base/words.js'
import type {Expression} from '../../core/model/expression.js'
import type {Experiment, Project, Rule} from '../../core/model/project.js'
import {USER_ID} from '../../core/model/queries.js'
import {attributesIn} from '../../core/rules/walk.js'
import {lower} from '../../core/runtimes/scripts.js'

export interface UnitRecord {
  /** The project's unit, for what reads it as `user-id`. */
  unit?: string | undefined
  /** For a namespace's member: the declared type of the unit that its segment is drawn from. */
  unit_type?: string | undefined
}

const readsUserId = (when: Expression | undefined): boolean =>
  when !== undefined && attributesIn(when).includes(USER_ID)

export function ruleUnits({when}: Rule, {settings}: Project): UnitRecord {
  return {unit: readsUserId(when) ? settings.unit : undefined}
}

export function experimentUnits(experiment: Experiment, {settings, operators}: Project): UnitRecord {
  const {unit, when} = experiment
  const reads = unit === USER_ID || readsUserId(when) || lower(experiment, operators).facts.inputs.has(USER_ID)
  // The user's ID is hashed as it was given, whatever is declared.
  const type = [settings.unit, USER_ID].includes(unit) ? undefined : settings.attributes.get(unit)?.type
  return {
    unit: reads ? settings.unit : undefined,
    unit_type: 'segments' in experiment ? (type ?? 'untyped') : undefined,
  }
}

export function projectUnitChange(before: string, after: string): string {
  return `the project's unit changed from ${quote(before)} to ${quote(after)}`
}

/** What differs, in words. A record that one side lacks, as an older lock does, is no difference. */
export function unitChanges(before: UnitRecord, after: UnitRecord): string[] {
  const differs = (key: keyof UnitRecord): boolean => Boolean(before[key] && after[key]) && before[key] !== after[key]
  return [
    ...(differs('unit') ? [projectUnitChange(before.unit!, after.unit!)] : []),
    ...(differs('unit_type')
      ? [`the type of the namespace's unit changed from ${before.unit_type} to ${after.unit_type}`]
      : []),
  ]
}
