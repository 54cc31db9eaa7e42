import {compareCodePoints, type Json} from '../base/json-value.js'
import type {Code} from '../base/problem.js'

/** A user's ID inside a script: text, which arithmetic may read as the integer that it spells. */
export class Id {
  constructor(readonly text: string) {}
}

/** A supplied number that a unit spells otherwise than a double prints, such as 2.0. */
export class Decimal {
  constructor(
    readonly number: number,
    /** Set where it came as untyped text, which may be a label such as 1.10, and is hashed as it stands. */
    readonly written?: string,
  ) {}
}

export function writtenText(value: Value): string | undefined {
  return value instanceof Decimal ? value.written : undefined
}

/** A `bigint` is an integer that a double cannot hold, such as a long ID under arithmetic. */
export type Value = null | boolean | number | string | bigint | Id | Decimal | Value[] | ValueMap
export interface ValueMap {
  [key: string]: Value
}

/** An operator cannot do what the script asks. The caller adds the position and the user. */
export class ScriptFault extends Error {
  constructor(
    readonly code: Code,
    message: string,
    /** The argument at fault. */
    readonly argument?: string,
  ) {
    super(message)
  }
}

export function isValueMap(value: Value): value is ValueMap {
  return (
    typeof value === 'object' &&
    value !== null &&
    !Array.isArray(value) &&
    !(value instanceof Id) &&
    !(value instanceof Decimal)
  )
}

/** An ID is text again, and so is an integer that JSON readers would round. */
export function toJsonValue(value: Value): Json {
  if (typeof value === 'bigint') return String(value)
  if (typeof value !== 'object' || value === null) return value
  if (value instanceof Id) return value.text
  if (value instanceof Decimal) return value.number
  if (Array.isArray(value)) return value.map(toJsonValue)
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, toJsonValue(item)]))
}

export function describeValue(value: Value): string {
  const text = JSON.stringify(toJsonValue(value))
  return text.length > 60 ? `${text.slice(0, 57)}...` : text
}

export function asText(value: Value): string | undefined {
  return typeof value === 'string' ? value : value instanceof Id ? value.text : undefined
}

export function narrow(integer: bigint): number | bigint {
  return Number.isSafeInteger(Number(integer)) ? Number(integer) : integer
}

/** The number that Python would see, where there is one. */
export function asNumeric(value: Value): number | bigint | undefined {
  if (typeof value === 'number' || typeof value === 'bigint') return value
  if (typeof value === 'boolean') return Number(value)
  if (value instanceof Decimal) return value.number
  if (!(value instanceof Id) || !/^(?:0|-?[1-9]\d*)$/.test(value.text)) return undefined
  return value.text.length < 16 ? Number(value.text) : narrow(BigInt(value.text))
}

export function isTrue(value: Value): boolean {
  if (typeof value !== 'object' || value === null) return Boolean(value)
  if (value instanceof Id) return value.text !== ''
  if (value instanceof Decimal) return value.number !== 0
  return (Array.isArray(value) ? value : Object.keys(value)).length > 0
}

export function areEqual(a: Value, b: Value): boolean {
  if (a === b) return true
  const [textA, textB] = [asText(a), asText(b)]
  if (textA !== undefined && textB !== undefined) return textA === textB
  const [x, y] = [asNumeric(a), asNumeric(b)]
  if (x !== undefined && y !== undefined) return x <= y && x >= y
  if (Array.isArray(a)) return Array.isArray(b) && a.length === b.length && a.every((item, i) => areEqual(item, b[i]!))
  if (!isValueMap(a) || !isValueMap(b)) return false
  const keys = Object.keys(a)
  return (
    keys.length === Object.keys(b).length && keys.every((key) => Object.hasOwn(b, key) && areEqual(a[key]!, b[key]!))
  )
}

/** Negative, zero or positive, as Python 3 orders values. */
export function compareValues(a: Value, b: Value): number {
  if (typeof a === 'number' && typeof b === 'number') return a < b ? -1 : a > b ? 1 : 0
  const [x, y] = [asNumeric(a), asNumeric(b)]
  if (x !== undefined && y !== undefined) return x < y ? -1 : x > y ? 1 : 0
  const [textA, textB] = [asText(a), asText(b)]
  if (textA !== undefined && textB !== undefined) return compareCodePoints(textA, textB)
  if (Array.isArray(a) && Array.isArray(b)) {
    const at = a.findIndex((item, i) => i < b.length && !areEqual(item, b[i]!))
    return at < 0 ? a.length - b.length : compareValues(a[at]!, b[at]!)
  }
  throw new ScriptFault('type-mismatch', `Cannot order ${describeValue(a)} and ${describeValue(b)}.`)
}
