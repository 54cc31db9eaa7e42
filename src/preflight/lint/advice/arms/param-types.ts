import {groupBy} from '../../../../core/base/collections.js'
import {isMap, type Json, type JsonMap, own} from '../../../../core/base/json-value.js'
import type {Problem} from '../../../../core/base/problem.js'
import type {Span} from '../../../../core/base/span.js'
import {quote} from '../../../../core/base/words.js'
import {isRespelling} from '../spelling.js'

/** A larger map is a table, whose keys are data. */
const MOST_KEYS = 30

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

const isQuoted = (value: Json): boolean => typeof value === 'string' && /^(?:true|false|-?[\d.]+)$/i.test(value)

/** Maps agree in the types and the spelling of their keys, though one may have keys that another lacks. */
function mixedEntries(name: string, maps: {value: JsonMap; at: Span}[], fallback: Json): Problem[] {
  const base = isMap(fallback) ? fallback : {}
  const all = [base, ...maps.map(({value}) => value)]
  const keys = [...new Set(all.flatMap(Object.keys))]
  if (keys.length > MOST_KEYS) return []
  return keys.flatMap((key, i) => {
    const having = maps.filter(({value}) => Object.hasOwn(value, key))
    const isApart = (other: string): boolean => !all.some((map) => Object.hasOwn(map, key) && Object.hasOwn(map, other))
    const meant = keys.slice(0, i).find((other) => isApart(other) && isRespelling(key, other))
    if (meant !== undefined && having[0]) {
      const message = `${quote(name)} has the key ${quote(key)} for some users, but ${quote(meant)} for others, so an app that reads one misses the other.`
      return [mismatch(having[0].at, message, 'Spell the key alike in every arm.')]
    }
    const given = having.map(({value, at}) => ({value: value[key]!, at}))
    return mixedTypes(`${name}.${key}`, given, own(base, key))
  })
}

/** A param has one type in every arm, which is that of its default. Null goes with any. */
export function mixedTypes(name: string, given: Given[], fallback: Json = null): Problem[] {
  const typed = given.filter(({value}) => value !== null)
  const groups = [...groupBy(typed, ({value}) => typeOf(value)).values()]
  // The likely slip is text that spells a number or a boolean, else the rarer type, else an item without its brackets.
  const quoted = (group: Given[]): number => Number(group.every(({value}) => isQuoted(value)))
  const listed = ([first]: Given[]): number => Number(Array.isArray(first!.value))
  const [commonest] = groups.toSorted((a, b) => quoted(a) - quoted(b) || b.length - a.length || listed(b) - listed(a))
  const usual = fallback ?? commonest?.[0]!.value ?? null
  const odd = typed.find(({value}) => typeOf(value) !== typeOf(usual))
  if (!odd) return isMap(usual) ? mixedEntries(name, typed as {value: JsonMap; at: Span}[], fallback) : []
  const others = fallback === null ? 'for others' : "in the namespace's defaults"
  const message = `${quote(name)} is ${shown(odd.value)} for some users, but ${shown(usual)} ${others}, so an app that expects one type misreads the other.`
  if (isQuoted(odd.value)) return [mismatch(odd.at, message, 'Leave out the quotes.')]
  const hint = isQuoted(fallback) ? 'Leave out the quotes in "defaults".' : `Write ${typeOf(usual)} in every arm.`
  return [mismatch(odd.at, message, hint)]
}

/** A member's param is not a near miss of a default that the member leaves alone. */
export function missedDefault(name: string, at: Span, set: string[], defaults: JsonMap): Problem[] {
  if (Object.hasOwn(defaults, name)) return []
  const meant = Object.keys(defaults).find((key) => !set.includes(key) && isRespelling(name, key))
  if (meant === undefined) return []
  const message = `This sets ${quote(name)}, but the namespace's default is ${quote(meant)}. An app that reads ${quote(meant)} gets the default in every arm.`
  return [mismatch(at, message, `Did you mean ${quote(meant)}?`)]
}
