// What the outcome of a comparison says about the values compared.
import {
  areEqual,
  asNumeric,
  asText,
  compareValues,
  Id,
  isValueMap,
  ScriptFault,
  type Value,
} from '../../../core/planout/values.js'
import {admits, isListed, keyOf, oneOf, onlyValue, type Possible, rangeOf, tidy, without} from './possible.js'

const ORDERS = {
  '<': {holds: (sign: number) => sign < 0, opposite: '>=', mirror: '>'},
  '<=': {holds: (sign: number) => sign <= 0, opposite: '>', mirror: '>='},
  '>': {holds: (sign: number) => sign > 0, opposite: '<=', mirror: '<'},
  '>=': {holds: (sign: number) => sign >= 0, opposite: '<', mirror: '<='},
} as const

type Order = keyof typeof ORDERS

export function isOrder(op: string): op is Order {
  return Object.hasOwn(ORDERS, op)
}

export function isComparison(op: string): op is Order | 'equals' {
  return op === 'equals' || isOrder(op)
}

/** The result, or the fault that stands in its place. */
export function attempt<T>(run: () => T): T | ScriptFault {
  try {
    return run()
  } catch (error) {
    if (error instanceof ScriptFault) return error
    throw error
  }
}

const isCollection = (value: Value): boolean => Array.isArray(value) || isValueMap(value)

/** All that equal a value which is no collection: 1 is also true, and the ID that spells it. */
function equalsOf(value: Value): Value[] {
  const [number, text] = [asNumeric(value), asText(value)]
  const spelt = text ?? (number !== undefined && Number.isInteger(Number(number)) ? String(BigInt(number)) : undefined)
  const forms = [value, true, false, number ?? null, ...(spelt === undefined ? [] : [spelt, new Id(spelt)])]
  return forms.filter((form) => areEqual(form, value))
}

function equalTo(subject: Possible, other: Possible): Possible {
  const mayEqual = (value: Value): boolean =>
    isCollection(value)
      ? other.collections === true || other.listed.some((each) => areEqual(each, value))
      : equalsOf(value).some((form) => admits(other, form))
  if (isListed(subject)) return {listed: subject.listed.filter(mayEqual)}
  if (!isListed(other) || other.listed.some(isCollection)) return subject
  return oneOf(other.listed.flatMap(equalsOf).filter((form) => admits(subject, form)))
}

function unequalTo(subject: Possible, other: Possible): Possible {
  const value = onlyValue(other)
  if (value === undefined) return subject
  if (!isCollection(value)) return without(subject, equalsOf(value))
  return {...subject, listed: subject.listed.filter((each) => !areEqual(each, value))}
}

/** What cannot be ordered is left out, since the script then fails. */
function ordered(subject: Possible, order: Order, other: Possible): Possible {
  const upper = order.startsWith('<')
  const holds = (a: Value, b: Value): boolean =>
    a !== null && b !== null && attempt(() => ORDERS[order].holds(compareValues(a, b))) === true
  const range = rangeOf(other)
  const limit = range && (upper ? range.max : range.min)
  const hasText = other.text === true || other.ids === true
  const listed = subject.listed.filter((value) => {
    if (typeof value === 'number' && Math.abs(value) < Number.MAX_SAFE_INTEGER)
      return limit !== undefined && holds(value, limit)
    return (value !== null && !isListed(other)) || other.listed.some((each) => holds(value, each))
  })
  if (isListed(subject)) return {listed}
  const {numbers, except = []} = subject
  const leavesOutLimit = !order.endsWith('=') && limit !== undefined && Math.abs(limit) < Number.MAX_SAFE_INTEGER
  return tidy({
    listed,
    numbers:
      numbers && limit !== undefined
        ? {...numbers, ...(upper ? {max: Math.min(numbers.max, limit)} : {min: Math.max(numbers.min, limit)})}
        : undefined,
    text: subject.text && (hasText || other.listed.some((value) => asText(value) !== undefined)),
    ids: subject.ids,
    collections: subject.collections && (other.collections === true || other.listed.some(isCollection)),
    except: leavesOutLimit ? [...except, keyOf(limit)] : except,
  })
}

/** What is left of each side, once the comparison has come out this way. */
export function compared(op: Order | 'equals', left: Possible, right: Possible, holds: boolean): [Possible, Possible] {
  if (op === 'equals') {
    const narrow = holds ? equalTo : unequalTo
    return [narrow(left, right), narrow(right, left)]
  }
  const order = holds ? op : ORDERS[op].opposite
  return [ordered(left, order, right), ordered(right, ORDERS[order].mirror, left)]
}
