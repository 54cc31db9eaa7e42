import {groupBy} from '../../../../core/base/collections.js'
import {type Json, type JsonMap, own} from '../../../../core/base/json-value.js'
import type {Problem} from '../../../../core/base/problem.js'
import type {Span} from '../../../../core/base/span.js'
import {quote} from '../../../../core/base/words.js'
import {isRespelling} from './names.js'

/** A value that some users get for a param, and where it is written. */
export interface Given {
  value: Json
  at: Span
}

export const mismatch = (at: Span, message: string, hint: string): Problem => ({
  code: 'param-mismatch',
  at,
  message,
  hint,
})

function typeOf(value: Json): string {
  if (typeof value === 'string') return 'text'
  return Array.isArray(value) ? 'a list' : typeof value === 'object' ? 'a map' : `a ${typeof value}`
}

const shown = (value: Json): string =>
  typeof value === 'object' ? typeOf(value) : `${typeOf(value)} (${typeof value === 'string' ? quote(value) : value})`

const isQuoted = ({value}: Given): boolean => typeof value === 'string' && /^(?:true|false|-?[\d.]+)$/i.test(value)

/** A param has one type in every arm, which is that of its default. Null goes with any. */
export function mixedTypes(name: string, given: Given[], defaults: JsonMap): Problem[] {
  const typed = given.filter(({value}) => value !== null)
  const groups = [...groupBy(typed, ({value}) => typeOf(value)).values()]
  const fallback = own(defaults, name) ?? null
  // Text that spells a number or a boolean is the likely slip; otherwise the rarer type is.
  const [commonest] = groups.toSorted(
    (a, b) => Number(a.every(isQuoted)) - Number(b.every(isQuoted)) || b.length - a.length,
  )
  const usual = fallback ?? commonest?.[0]!.value ?? null
  const odd = typed.find(({value}) => typeOf(value) !== typeOf(usual))
  if (!odd) return []
  const others = fallback === null ? 'for others' : "in the namespace's defaults"
  const message = `${quote(name)} is ${shown(odd.value)} for some users, but ${shown(usual)} ${others}, so an app that expects one type misreads the other.`
  return [mismatch(odd.at, message, isQuoted(odd) ? 'Leave out the quotes.' : `Write ${typeOf(usual)} in every arm.`)]
}

/** A member's param is not a near miss of a default that the member leaves alone. */
export function missedDefault(name: string, at: Span, set: string[], defaults: JsonMap): Problem[] {
  if (Object.hasOwn(defaults, name)) return []
  const meant = Object.keys(defaults).find((key) => !set.includes(key) && isRespelling(name, key))
  if (meant === undefined) return []
  const message = `This sets ${quote(name)}, but the namespace's default is ${quote(meant)}. An app that reads ${quote(meant)} gets the default in every arm.`
  return [mismatch(at, message, `Did you mean ${quote(meant)}?`)]
}
