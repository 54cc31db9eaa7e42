import {UserError} from './errors.js'
import type {Json} from './json-value.js'
import {LIMITS, TOO_DEEP} from './limits.js'
import {quote} from './words.js'

/** Text whose type is not known until it is used: a CSV cell, a flag, or a number's exact digits. */
export class Written {
  constructor(readonly text: string) {}
}

/** A JSON number, with the digits that it was written in. */
export class WrittenNumber extends Written {}

/** A value from outside the project, before it meets its declared type. */
export type Supplied = Json | Written

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/

/** A string, skipped whole, or a number that follows a key. */
const STRING_OR_FIELD_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<=:\s{0,20})-?\d[\d.eE+-]*/g
const MAY_LOSE_DIGITS = /:\s*-?(?:\d{16}|\d+\.\d*0(?!\d)|\d+\.\d{15}|[\d.]+[eE])/
const DIGITS_KEY = '\0digits'

function checkDepth(text: string): void {
  if (text.length <= LIMITS.nesting * 2) return
  let depth = 0
  for (const [token] of text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}]/g)) {
    if (token === ']' || token === '}') depth--
    else if (token.length === 1 && ++depth > LIMITS.nesting) throw new UserError(TOO_DEEP)
  }
}

/**
 * `JSON.parse`, except that a field's number that would not print back as written
 * (`9007199254740993`, `4.10`) becomes `Written`.
 */
export function parseExactJson(text: string): unknown {
  let parsed: unknown
  try {
    parsed = JSON.parse(text)
  } catch (error) {
    throw new UserError(`This is not JSON: ${(error as Error).message}.`)
  }
  checkDepth(text)
  if (!MAY_LOSE_DIGITS.test(text)) return parsed
  const marked = text.replace(STRING_OR_FIELD_NUMBER, (token) =>
    token.startsWith('"') || String(Number(token)) === token ? token : JSON.stringify({[DIGITS_KEY]: token}),
  )
  return JSON.parse(marked, (_, value: unknown) => {
    const digits = (value as Record<string, unknown> | null)?.[DIGITS_KEY]
    return typeof digits === 'string' ? new WrittenNumber(digits) : value
  })
}

/** Plain JSON again, with any `Written` inside it read as a number. */
export function plainJson(value: unknown): Json {
  if (value instanceof Written) return Number(value.text)
  if (Array.isArray(value)) return value.map(plainJson)
  if (typeof value !== 'object' || value === null) return value as Json
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plainJson(item)]))
}

/** A scalar's text; undefined for null, a list or a map. */
export function suppliedText(value: unknown): string | undefined {
  if (value instanceof Written) return value.text
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean'
    ? String(value)
    : undefined
}

/** Untyped text as a value: a number or boolean where it is valid JSON for one. `007` stays text. */
export function guessScalar(text: string): string | number | boolean {
  if (text === 'true' || text === 'false') return text === 'true'
  if (!JSON_NUMBER.test(text)) return text
  const number = Number(text)
  const losesDigits = /^-?\d+$/.test(text) && !Number.isSafeInteger(number)
  return losesDigits || !Number.isFinite(number) ? text : number
}

/** As `guessScalar`, and a JSON list or map too. */
export function guessValue(text: string): Json {
  if (!/^[[{]/.test(text)) return guessScalar(text)
  try {
    return plainJson(parseExactJson(text))
  } catch {
    return text
  }
}

/** Reads a number as people type it, with a decimal comma where that can mean nothing else. */
export function parseNumber(text: string): number | undefined {
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) {
    throw new UserError(
      `${quote(text)} is ambiguous: the comma may mark thousands or decimals.`,
      'Write numbers with a decimal point and no thousands separator.',
    )
  }
  if (!/^[+-]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/.test(text)) return undefined
  const number = Number(text.replace(',', '.'))
  return Number.isFinite(number) ? number : undefined
}

/** A user's ID, exactly as given. */
export function plainId(value: unknown): string {
  const text = typeof value === 'boolean' ? undefined : suppliedText(value)
  if (!text) throw new UserError('The user ID is missing, or is not text or a number.')
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    throw new UserError(`The ID ${text} is too large for a JavaScript number.`, 'Pass it as a string.')
  }
  return text
}

/** As `plainId`, for one that may have been through a spreadsheet. */
export function parseId(value: unknown): string {
  const text = plainId(value)
  if (value instanceof Written && /^\d(?:[.,]\d+)?E\+\d+$/i.test(text)) {
    throw new UserError(
      `The ID ${text} was turned into scientific notation, probably by a spreadsheet, and its digits are lost.`,
      'Export the IDs again with their column formatted as text.',
    )
  }
  return text
}
