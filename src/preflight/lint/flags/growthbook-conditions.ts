import {canonicalJson, isMap, type Json} from '../../../core/base/json-value.js'
import {all, any, type Candidate, COMPOUND, type Formula, type Literal, not, opaque} from './formula.js'

/** A longer list is compared only as a whole. */
const MOST_MEMBERS = 50

const ORDERS = new Map<string, (a: number, b: number) => boolean>([
  ['$lt', (a, b) => a < b],
  ['$lte', (a, b) => a <= b],
  ['$gt', (a, b) => a > b],
  ['$gte', (a, b) => a >= b],
])

const isLiteral = (value: Json): value is Literal => value !== null && typeof value !== 'object'

function atom(
  subject: string,
  test: Json,
  literals: Literal[],
  holds: (value: Candidate) => boolean | undefined,
): Formula {
  return {kind: 'atom', key: canonicalJson([subject, test]), about: {subject, literals, holds}}
}

const equals = (subject: string, literal: Literal): Formula =>
  atom(subject, {$eq: literal}, [literal], (value) => value === literal)

/** An attribute that is a list is in any list with which it shares a member. */
function among(subject: string, members: Json[]): Formula {
  if (members.length > MOST_MEMBERS || !members.every(isLiteral))
    return opaque(canonicalJson([subject, {$in: members}]))
  return any(
    members.map((member) =>
      atom(subject, {$in: member}, [member], (value) => (value === COMPOUND ? undefined : value === member)),
    ),
  )
}

/** GrowthBook hashes nothing for an ID that is missing, empty or 0. Nothing is assumed of a list or of `true`. */
export const hasId = (subject: string): Formula =>
  atom(subject, 'hashable', [''], (value) => (value === COMPOUND || value === true ? undefined : Boolean(value)))

function operator(subject: string, name: string, operand: Json): Formula {
  const order = ORDERS.get(name)
  if (order && typeof operand === 'number')
    return atom(subject, {[name]: operand}, [operand], (value) => typeof value === 'number' && order(value, operand))
  if (name === '$eq' && isLiteral(operand)) return equals(subject, operand)
  if (name === '$ne' && isLiteral(operand)) return not(equals(subject, operand))
  // An empty list is one that is yet to be filled.
  if (name === '$in' && Array.isArray(operand) && operand.length > 0) return among(subject, operand)
  if (name === '$nin' && Array.isArray(operand) && operand.length > 0) return not(among(subject, operand))
  if (name === '$not') return not(valueTest(subject, operand))
  if (name !== '$exists') return opaque(canonicalJson([subject, {[name]: operand}]))
  const exists = atom(subject, '$exists', [], (value) => value !== null)
  return operand ? exists : not(exists)
}

function valueTest(subject: string, test: Json): Formula {
  if (isLiteral(test)) return equals(subject, test)
  if (!isMap(test) || !Object.keys(test).every((key) => key.startsWith('$')))
    return opaque(canonicalJson([subject, 'is', test]))
  return all(Object.entries(test).map(([name, operand]) => operator(subject, name, operand)))
}

/** `owner` keeps the values of other features apart from attributes. */
export function conditionOf(condition: Json | undefined, owner = ''): Formula {
  if (!condition) return true
  if (!isMap(condition)) return opaque(canonicalJson([owner, condition]))
  return all(
    Object.entries(condition).map(([key, test]): Formula => {
      if (key === '$not') return not(conditionOf(test, owner))
      if (!key.startsWith('$')) return valueTest(owner + key, test)
      if (!['$and', '$or', '$nor'].includes(key) || !Array.isArray(test) || test.length === 0)
        return opaque(canonicalJson([owner, key, test]))
      const parts = test.map((part) => conditionOf(part, owner))
      return key === '$and' ? all(parts) : key === '$or' ? any(parts) : not(any(parts))
    }),
  )
}
