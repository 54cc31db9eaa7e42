// How flagd's JsonLogic library, which is written in Go, converts and compares values.
import {compareCodePoints, isMap, type Json} from '../../base/json-value.js'

/** One instance, since a broken flag fails for every user and a stack trace is costly. */
export const FAILURE = new Error('The targeting failed.')

export function fail(cause: string): never {
  FAILURE.message = cause
  throw FAILURE
}

export function isTrue(value: Json | undefined): boolean {
  if (typeof value !== 'object' || value === null) return Boolean(value)
  return (isMap(value) ? Object.keys(value) : value).length > 0
}

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i

function parseFloat64(text: string): number {
  if (DECIMAL.test(text)) return Number(text)
  if (/^[+-]?inf(?:inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity
  return NaN
}

/** For comparisons, which take anything. */
function looseNumber(value: Json): number {
  if (typeof value === 'number') return value
  if (typeof value === 'string') return value.trim() === '' ? 0 : parseFloat64(value)
  return value === null || typeof value === 'boolean' ? Number(value) : NaN
}

/** For arithmetic, which takes numbers and text alone. */
export function toNumber(value: Json | undefined): number {
  if (typeof value === 'number') return value
  return typeof value === 'string' ? parseFloat64(value) || 0 : fail(`${JSON.stringify(value ?? null)} is not a number`)
}

/** Go writes no exponent. */
function numberText(value: number): string {
  const parts = /^(-?)(\d)\.?(\d*)e([+-]\d+)$/.exec(String(value))
  if (!parts) return String(value)
  const [digits, exponent] = [parts[2]! + parts[3]!, Number(parts[4])]
  return parts[1]! + (exponent < 0 ? `0.${'0'.repeat(-exponent - 1)}${digits}` : digits.padEnd(exponent + 1, '0'))
}

export function toText(value: Json | undefined): string {
  if (typeof value === 'string') return value
  if (value === null) return ''
  return typeof value === 'number' ? numberText(value) : fail(`${JSON.stringify(value ?? null)} is not text`)
}

export function toList(value: Json | undefined): Json[] {
  return Array.isArray(value) ? value : fail(`${JSON.stringify(value ?? null)} is not a list`)
}

export function equals(a: Json, b: Json): boolean {
  if (a === null || b === null || (typeof a === 'string' && typeof b === 'string')) return a === b
  return looseNumber(a) === looseNumber(b)
}

export function less(a: Json, b: Json): boolean {
  return typeof a === 'string' && typeof b === 'string' ? compareCodePoints(a, b) < 0 : looseNumber(a) < looseNumber(b)
}
