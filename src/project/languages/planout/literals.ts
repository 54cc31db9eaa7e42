import {SourceError, syntaxError} from '../../../core/base/errors.js'
import type {Json} from '../../../core/base/json-value.js'
import type {Problem} from '../../../core/base/problem.js'
import type {Span} from '../../../core/base/span.js'
import type {Tokens} from './tokens.js'

const WORDS = new Map<string, Json>([
  ['true', true],
  ['false', false],
  ['null', null],
])

/** Whether this is an integer that a double would turn into another. */
export function isRounded(text: string): boolean {
  return /^-?\d{16,300}$/.test(text) && BigInt(text) !== BigInt(Number(text))
}

export function roundedInteger(text: string, at: Span): Problem {
  const message = `${text} cannot be held exactly. PlanOut's compiler and its JavaScript runtimes take it for ${BigInt(Number(text))}.`
  return {code: 'out-of-range', at, message, hint: 'If it is an ID, compare it as text, in quotes.'}
}

/** Constant : NUMBER | STRING | true | false | null */
export function parseConstant(tokens: Tokens): Json | undefined {
  const {kind, text, at} = tokens.current
  // The official compiler keeps backslashes as written, so production sees them too.
  const value = kind === 'string' ? text.slice(1, -1) : kind === 'number' ? Number(text) : WORDS.get(text)
  if (value === Infinity) throw syntaxError(at, 'This number is too large.')
  if (kind === 'number' && isRounded(text)) throw new SourceError([roundedInteger(text, at)])
  if (value !== undefined) tokens.advance()
  return value
}

/** Json : Constant | - NUMBER | [ Json, ... ] | { STRING : Json, ... } */
export function parseJsonLiteral(tokens: Tokens): Json {
  return tokens.nested(() => {
    if (tokens.take('-')) {
      return tokens.current.kind === 'number' ? 0 - (parseConstant(tokens) as number) : tokens.fail('a number')
    }
    if (tokens.take('[')) return tokens.separated(']', () => parseJsonLiteral(tokens))
    if (tokens.take('{')) return Object.fromEntries(tokens.separated('}', () => parseEntry(tokens)))
    const constant = parseConstant(tokens)
    return constant === undefined ? tokens.fail('JSON after "@"') : constant
  })
}

function parseEntry(tokens: Tokens): [string, Json] {
  if (tokens.current.kind !== 'string') tokens.fail('a key in quotes')
  const key = parseConstant(tokens) as string
  tokens.expect(':')
  return [key, parseJsonLiteral(tokens)]
}
