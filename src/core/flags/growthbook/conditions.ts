// GrowthBook's conditions, compiled to closures. A missing attribute is null.
import {isMap, type Json, type JsonMap, own} from '../../base/json-value.js'
import type {FlagLibraries} from '../runtime.js'
import {among, COMPARISONS, equalTo} from './comparisons.js'
import {membersOf, REMOTE_GROUPS, resolveGroup} from './saved-groups.js'
import {every, Malformed, not, some, type Test, throwing, type Verdict} from './verdicts.js'

export interface Surroundings {
  savedGroups: JsonMap
  libraries: FlagLibraries
  /** The saved groups whose conditions led here. */
  within: string[]
}

/** How to read one top-level key of what is tested. */
export type Fields<Subject> = (key: string) => (subject: Subject) => Json | undefined

/** Keys that join conditions, and so match nothing when they are put on a value. */
export const CONNECTIVES = ['$or', '$nor', '$and', '$savedGroup']

export function isOperators(value: Json): value is JsonMap {
  return isMap(value) && Object.keys(value).every((key) => key.startsWith('$'))
}

/** Whether an `$elemMatch` tests each item itself, and not the item's fields. */
export function testsItems(argument: NonNullable<Json>): boolean {
  const isOperator = (key: string): boolean => key.startsWith('$') && !CONNECTIVES.includes(key)
  return !Array.isArray(argument) && Object.keys(argument).every(isOperator)
}

function child(value: Json | undefined, key: string): Json {
  return typeof value === 'object' && value !== null ? (own(value as JsonMap, key) ?? null) : null
}

const fieldsOfValue: Fields<Json> = (key) => (value) => child(value, key)

function atPath<Subject>(path: string, fields: Fields<Subject>, test: Test<Json>): Test<Subject> {
  const [first, ...rest] = path.split('.')
  const read = fields(first!)
  return (subject) => {
    let value = read(subject) ?? null
    for (const key of rest) value = child(value, key)
    return test(value)
  }
}

function anyItem(test: Test<Json>, skipsNull: boolean): Test<Json> {
  return (items) => {
    if (!Array.isArray(items)) return false
    let verdict: Verdict = false
    for (const item of items) {
      const next = skipsNull && item === null ? false : test(item)
      if (next) return true
      if (next === null) verdict = null
    }
    return verdict
  }
}

function onLists(test: (items: Json[]) => Verdict): Test<Json> {
  return (value) => Array.isArray(value) && test(value)
}

function operatorTest(operator: string, argument: Json, around: Surroundings): Test<Json> {
  switch (operator) {
    case '$not':
      return not(valueTest(argument, around))
    case '$size': {
      const test = valueTest(argument, around)
      return onLists((items) => test(items.length))
    }
    case '$elemMatch':
      if (argument === null) return onLists(throwing(new Malformed()))
      return anyItem(
        testsItems(argument) ? valueTest(argument, around) : clauses(argument, fieldsOfValue, around),
        true,
      )
    case '$all':
    case '$alli':
      if (!Array.isArray(argument)) return () => false
      return onLists(every(argument.map((item) => anyItem(valueTest(item, around, operator === '$alli'), false))))
    case '$inGroup':
    case '$notInGroup': {
      const members = membersOf(around.savedGroups, argument)
      if (!members) return () => members
      return operator === '$inGroup' ? among(members) : not(among(members))
    }
    default: {
      const otherwise = CONNECTIVES.includes(operator) ? false : null
      return own(COMPARISONS, operator)?.(argument, around.libraries) ?? (() => otherwise)
    }
  }
}

function valueTest(wanted: Json, around: Surroundings, ignoreCase = false): Test<Json> {
  if (!isOperators(wanted)) return equalTo(wanted, ignoreCase)
  return every(Object.entries(wanted).map(([operator, argument]) => operatorTest(operator, argument, around)))
}

function groupTest<Subject>(reference: Json, fields: Fields<Subject>, around: Surroundings): Test<Subject> {
  const group = resolveGroup(around.savedGroups, reference, around.within)
  switch (group.kind) {
    case 'list':
      return atPath(group.path, fields, among(group.members))
    case 'remote':
      return atPath(REMOTE_GROUPS, fields, onLists(among([group.id])))
    case 'condition':
      return clauses(group.condition, fields, {...around, within: [...around.within, group.id]})
    case 'constant':
      return () => group.verdict
  }
}

function clauses<Subject>(condition: Json, fields: Fields<Subject>, around: Surroundings): Test<Subject> {
  if (condition === null) return throwing(new Malformed())
  const each = (list: Json): Test<Subject>[] => {
    const items = list === null ? [null] : Array.isArray(list) || typeof list === 'string' ? [...list] : []
    return items.map((item) => clauses(item, fields, around))
  }
  return every(
    Object.entries(condition as JsonMap).map(([key, argument]) => {
      if (key === '$or') return some(each(argument))
      if (key === '$nor') return not(some(each(argument)))
      if (key === '$and') return every(each(argument))
      if (key === '$not') return not(clauses(argument, fields, around))
      if (key === '$savedGroup') return groupTest(argument, fields, around)
      return atPath(key, fields, valueTest(argument, around))
    }),
  )
}

/** The test throws NotReproduced when it comes to a regular expression that cannot be run. */
export function compileCondition<Subject>(
  condition: Json,
  fields: Fields<Subject>,
  around: Surroundings,
): (subject: Subject) => boolean {
  const test = clauses(condition, fields, around)
  return (subject) => {
    try {
      return test(subject) === true
    } catch (error) {
      if (error instanceof Malformed) return false
      throw error
    }
  }
}
