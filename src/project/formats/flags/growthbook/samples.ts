// Values on both sides of a test, from which users are made up for attributes that nobody has declared.
import type {Json} from '../../../../core/base/json-value.js'

const OTHER = 'other'
const MOST_MEMBERS = 20
const OF_EACH_TYPE = [OTHER, 1, true, [], {}, null]
const CLASS_MEMBERS: Record<string, string> = {d: '1', w: 'a', s: ' ', D: 'a', W: '-', S: 'a', b: '', B: ''}

export function aroundEqual(literal: Json): Json[] {
  if (typeof literal === 'boolean') return [true, false]
  if (typeof literal === 'number') return [literal, literal + 1]
  return [literal, Array.isArray(literal) ? [OTHER] : literal === OTHER ? 'another' : OTHER]
}

export function aroundMembers(members: Json[]): Json[] {
  const numbers = members.filter((member) => typeof member === 'number')
  const outsider = numbers.length > 0 ? numbers.reduce((a, b) => Math.max(a, b)) + 1 : OTHER
  return [...members.slice(0, MOST_MEMBERS), outsider]
}

function aroundVersion(version: string): Json[] {
  const major = Number(/\d+/.exec(version)?.[0] ?? 0)
  return ['0.0.0', version, `${major + 1}.0.0`]
}

/** Guesses at text that a plain pattern matches. A wrong guess is only one more user who does not match. */
function aroundPattern(pattern: string): Json[] {
  const firstChoices = pattern.slice(0, 500).replace(/\((?:\?:)?([^()|]*)(?:\|[^()]*)?\)/g, '$1')
  const guesses = firstChoices.split('|').map((choice) => {
    let [text, last] = ['', '']
    for (const [token] of choice.matchAll(/\\.|\[[^\]]+\]|\{\d+,?\d*\}|./g)) {
      if (/^\{\d/.test(token)) text += last.repeat(Math.min(100, Math.max(0, parseInt(token.slice(1)) - 1)))
      else if (!'^$*+?()'.includes(token)) text += last = characterOf(token)
    }
    return text
  })
  return [...guesses.slice(0, MOST_MEMBERS), OTHER]
}

function characterOf(token: string): string {
  if (token === '.' || token.startsWith('[^')) return 'x'
  const member = token.length > 1 && token.startsWith('[') ? token.slice(1) : token
  return member.length > 1 && member.startsWith('\\') ? (CLASS_MEMBERS[member[1]!] ?? member[1]!) : member[0]!
}

export function aroundComparison(operator: string, literal: Json): Json[] {
  if (operator === '$exists') return [null, OTHER]
  if (operator === '$type') return OF_EACH_TYPE
  if (operator === '$eq' || operator === '$ne') return aroundEqual(literal)
  if (Array.isArray(literal)) return aroundMembers(literal)
  if (typeof literal === 'number') return [literal - 1, literal, literal + 1]
  if (typeof literal !== 'string') return []
  if (operator.startsWith('$regex')) return aroundPattern(literal)
  return operator.startsWith('$v') ? aroundVersion(literal) : [literal.slice(0, -1), literal, `${literal}z`]
}

/** The value, under a dotted path. */
export function nested(path: string, value: Json): Json {
  return path.split('.').reduceRight<Json>((inner, key) => ({[key]: inner}), value)
}
