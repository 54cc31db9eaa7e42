// The operators that compare a value with a literal.
import type {Json} from '../../base/json-value.js'
import type {FlagLibraries} from '../runtime.js'
import {not, NotReproduced, type Test} from './verdicts.js'

export function typeOf(value: Json): string {
  return value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value
}

function lowered(value: Json): Json {
  return typeof value === 'string' ? value.toLowerCase() : value
}

/** A list passes if any of its items does. */
export function among(members: Json[], ignoreCase = false): Test<Json> {
  const set = new Set(ignoreCase ? members.map(lowered) : members)
  const has = (value: Json): boolean => set.has(ignoreCase ? lowered(value) : value)
  return (value) => (Array.isArray(value) ? value.some(has) : has(value))
}

export function equalTo(literal: Json, ignoreCase: boolean): Test<Json> {
  if (typeof literal === 'object' && literal !== null) {
    const text = JSON.stringify(literal)
    return (value) => typeof value === 'object' && JSON.stringify(value) === text
  }
  const lower = lowered(literal)
  return ignoreCase ? (value) => lowered(value) === lower : (value) => value === literal
}

/** Text that sorts as the SDK orders versions. The tilde puts a release after its pre-releases. */
function sortableVersion(version: Ordered): string {
  const parts = (String(version) || '0').replace(/^v/, '').split('+')[0]!.split(/[.-]/)
  const padded = parts.map((part) => (/^\d+$/.test(part) ? part.padStart(5) : part)).join('-')
  return parts.length === 3 ? `${padded}-~` : padded
}

type Ordered = string | number
type Comparison = (literal: Json, libraries: FlagLibraries) => Test<Json>

/** Only two numbers or two texts compare. */
function ordering(holds: (a: Ordered, b: Ordered) => boolean, key = (value: Ordered): Ordered => value): Comparison {
  return (literal) => {
    if (typeof literal !== 'string' && typeof literal !== 'number') return () => false
    const bound = key(literal)
    return (value) => typeof value === typeof literal && holds(key(value as Ordered), bound)
  }
}

function listing(ignoreCase: boolean, wanted: boolean): Comparison {
  return (literal) => {
    if (!Array.isArray(literal)) return () => false
    return wanted ? among(literal, ignoreCase) : not(among(literal, ignoreCase))
  }
}

/** Only parses it: the pattern is never run on JavaScript's own engine. */
export function isPattern(pattern: Json): pattern is string {
  try {
    return typeof pattern === 'string' && Boolean(new RegExp(pattern))
  } catch {
    return false
  }
}

function matching(ignoreCase: boolean): Comparison {
  return (pattern, libraries) => {
    if (!isPattern(pattern)) return () => false
    const matches = libraries.regex(pattern, ignoreCase)
    if (matches) return (value) => typeof value === 'string' && matches(value)
    const error = new NotReproduced(`the regular expression /${pattern}/ cannot be run in linear time`)
    return (value) => {
      if (typeof value === 'string') throw error
      return false
    }
  }
}

const sameVersion = ordering((a, b) => a === b, sortableVersion)

export const COMPARISONS: Record<string, Comparison> = {
  $eq: (literal) => (value) => value === literal,
  $ne: (literal) => (value) => value !== literal,
  $lt: ordering((a, b) => a < b),
  $lte: ordering((a, b) => a <= b),
  $gt: ordering((a, b) => a > b),
  $gte: ordering((a, b) => a >= b),
  $veq: sameVersion,
  $vne: (literal, libraries) => not(sameVersion(literal, libraries)),
  $vlt: ordering((a, b) => a < b, sortableVersion),
  $vlte: ordering((a, b) => a <= b, sortableVersion),
  $vgt: ordering((a, b) => a > b, sortableVersion),
  $vgte: ordering((a, b) => a >= b, sortableVersion),
  $in: listing(false, true),
  $ini: listing(true, true),
  $nin: listing(false, false),
  $nini: listing(true, false),
  $regex: matching(false),
  $regexi: matching(true),
  $exists: (literal) => (value) => (value !== null) === Boolean(literal),
  $type: (literal) => (value) => typeOf(value) === literal,
}
