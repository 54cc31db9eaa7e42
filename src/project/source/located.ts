import type {Json, JsonMap} from '../../core/base/json-value.js'
import type {Problem} from '../../core/base/problem.js'
import type {Span} from '../../core/base/span.js'
import {quote} from '../../core/base/words.js'

export type Quoting = 'plain' | 'single' | 'double' | 'block'

export interface Scalar {
  kind: 'scalar'
  at: Span
  value: null | boolean | number | string
  /** A string's content, or anything else as it was written: `4.10`, `007`. */
  text: string
  quoting: Quoting
}

export interface List {
  kind: 'list'
  at: Span
  items: Located[]
}

export interface Entry {
  key: string
  keyAt: Span
  value: Located
}

export interface Mapping {
  kind: 'map'
  at: Span
  entries: Map<string, Entry>
}

/** A YAML or JSON value that knows where it stands. */
export type Located = Scalar | List | Mapping

export function toJson(node: Located): Json {
  if (node.kind === 'scalar') return node.value
  return node.kind === 'list' ? node.items.map(toJson) : toJsonMap(node)
}

export function toJsonMap(node: Located | undefined): JsonMap {
  return Object.fromEntries(entriesOf(node).map(({key, value}) => [key, toJson(value)]))
}

// The accessors give nothing for the wrong shape, which the schema has reported by then.

export function field(node: Located | undefined, key: string): Located | undefined {
  return node?.kind === 'map' ? node.entries.get(key)?.value : undefined
}

export function entriesOf(node: Located | undefined): Entry[] {
  return node?.kind === 'map' ? [...node.entries.values()] : []
}

export function itemsOf(node: Located | undefined): Located[] {
  return node?.kind === 'list' ? node.items : []
}

/** The node, if it is a scalar other than null. */
export function scalarOf(node: Located | undefined): Scalar | undefined {
  return node?.kind === 'scalar' && node.value !== null ? node : undefined
}

export function textOf(node: Located | undefined): string | undefined {
  return scalarOf(node)?.text
}

export function numberOf(node: Located | undefined): number | undefined {
  const value = scalarOf(node)?.value
  return typeof value === 'number' && Number.isFinite(value) ? value : undefined
}

export function repeatedKey(key: string, at: Span): Problem {
  return {
    code: 'syntax',
    message: `The key ${quote(key)} is repeated, and parsers disagree about which value counts.`,
    hint: 'Keep one of them.',
    at,
  }
}

export const CURLY_QUOTES = /[“”„‘’‚]/
export const CURLY_MESSAGE = 'This is a typographic quote, which does not delimit a string.'
export const CURLY_HINT = 'Retype it as a straight quote. Word processors and web pages swap them in.'
