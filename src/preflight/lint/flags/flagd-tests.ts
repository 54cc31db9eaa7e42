// JsonLogic as formulas. Only what Go and JavaScript agree on is modelled.
import {canonicalJson, isMap, type Json} from '../../../core/base/json-value.js'
import {all, any, type Candidate, COMPOUND, type Formula, type Literal, not, opaque} from './formula.js'

/** A longer list is compared only as a whole. */
const MOST_MEMBERS = 50

export const COMPARISONS = new Map<string, (a: number, b: number) => boolean>([
  ['<', (a, b) => a < b],
  ['<=', (a, b) => a <= b],
  ['>', (a, b) => a > b],
  ['>=', (a, b) => a >= b],
  ['==', (a, b) => a === b],
])

function callOf(logic: Json | undefined): {name: string; args: Json[]} | undefined {
  const [entry, ...others] = isMap(logic) ? Object.entries(logic) : []
  return entry && others.length === 0 ? {name: entry[0], args: [entry[1]].flat()} : undefined
}

/** The path that a `var` with no default reads. */
function attributeOf(logic: Json | undefined): string | undefined {
  const call = callOf(logic)
  const path = call?.name === 'var' && call.args.length === 1 ? call.args[0] : undefined
  return typeof path === 'string' && path !== '' ? path : undefined
}

function atom(
  subject: string,
  test: Json,
  literals: Literal[],
  holds: (value: Candidate) => boolean | undefined,
): Formula {
  return {kind: 'atom', key: canonicalJson([subject, test]), about: {subject, literals, holds}}
}

/** JsonLogic's `missing` takes empty text for missing too. */
const isMissing = (subject: string): Formula =>
  atom(subject, 'missing', [''], (value) => value === null || value === '')

export const isNull = (subject: string): Formula => atom(subject, 'null', [], (value) => value === null)

/** Text that no number equals. */
export const isWord = (value: Json | undefined): value is string =>
  typeof value === 'string' && Number.isNaN(Number(value))

const isText = (subject: string, word: string): Formula =>
  atom(subject, {'==': word}, [word], (value) => value === word)

/** A missing attribute, `false` and empty text all count as 0, except that the ports disagree on whether they equal it. */
function compares(subject: string, name: string, args: Json[], bound: number): Formula {
  const compare = COMPARISONS.get(name)!
  return atom(subject, {[name]: args.map((arg) => (arg === bound ? bound : null))}, [bound], (value) => {
    if (typeof value === 'symbol') return false
    const number = Number(value)
    if (typeof value !== 'number' && number === bound && name.includes('=')) return undefined
    return args[0] === bound ? compare(bound, number) : compare(number, bound)
  })
}

function constant(name: string, [a, b]: Json[]): boolean | undefined {
  if (typeof a === 'number' && typeof b === 'number') return COMPARISONS.get(name.slice(0, 2))?.(a, b)
  if (typeof a === 'boolean' && typeof b === 'boolean' && name.startsWith('==')) return a === b
  if (typeof a !== 'string') return undefined
  if (name === 'in' && Array.isArray(b) && b.every((each) => typeof each === 'string')) return b.includes(a)
  if (typeof b !== 'string') return undefined
  if (name === '===' || (name === '==' && isWord(a))) return a === b
  if (name === 'in') return b.includes(a)
  return name === 'starts_with' ? a.startsWith(b) : name === 'ends_with' ? a.endsWith(b) : undefined
}

function ofTwo(name: string, args: Json[]): Formula | undefined {
  const side = args.findIndex((arg) => attributeOf(arg) !== undefined)
  if (side < 0) return constant(name, args)
  const [subject, other] = [attributeOf(args[side])!, args[1 - side]!]
  if (name === '==' || name === '===') {
    if (isWord(other)) return isText(subject, other)
    if (other === null) return isNull(subject)
  }
  if (typeof other === 'number' && COMPARISONS.has(name)) return compares(subject, name, args, other)
  // An empty list is one that is yet to be filled.
  const isShortList = Array.isArray(other) && other.length > 0 && other.length <= MOST_MEMBERS && other.every(isWord)
  return name === 'in' && side === 0 && isShortList ? any(other.map((word) => isText(subject, word))) : undefined
}

/** Whom a test lets through. */
export function testOf(logic: Json): Formula {
  if (!isMap(logic)) return Array.isArray(logic) ? logic.length > 0 : Boolean(logic)
  const unknown = (): Formula => opaque(canonicalJson(logic))
  const {name, args = []} = callOf(logic) ?? {}
  if (name === undefined || args.length === 0) return unknown()
  const subject = attributeOf(logic)
  if (subject !== undefined)
    return atom(subject, 'truthy', [''], (value) => (value === COMPOUND ? undefined : Boolean(value)))
  if (name === 'and') return all(args.map(testOf))
  if (name === 'or') return any(args.map(testOf))
  if (name === '!') return not(testOf(args[0]!))
  if (name === '!!') return testOf(args[0]!)
  if (name === '!=' || name === '!==') return not(testOf({[`=${name.slice(1)}`]: args}))
  if (name === 'missing' && args.every((arg) => typeof arg === 'string')) return any(args.map(isMissing))
  if (name.startsWith('<') && args.length === 3)
    return all([args.slice(0, 2), args.slice(1)].map((two) => testOf({[name]: two})))
  return (args.length === 2 ? ofTwo(name, args) : undefined) ?? unknown()
}
