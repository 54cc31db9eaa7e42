// The operators that need only the values of their arguments.
import {isMap, type Json, sameJson} from '../../base/json-value.js'
import type {FlagLibraries} from '../runtime.js'
import {equals, fail, isTrue, less, toList, toNumber, toText} from './coercions.js'
import {testVersions} from './versions.js'

/** `args` is reused for the next user, so it may not be kept. */
type Operator = (args: Json[], libraries: FlagLibraries) => Json
type Test = (a: Json, b: Json) => boolean

const pair =
  (test: Test) =>
  (args: Json[]): boolean =>
    args.length > 1 && test(args[0]!, args[1]!)

/** A third argument makes a test of "between". */
const chain =
  (test: Test): Operator =>
  (args) =>
    args.length > 1 && test(args[0]!, args[1]!) && (args.length !== 3 || test(args[1]!, args[2]!))

const affix =
  (test: (text: string, part: string) => boolean): Operator =>
  (args) =>
    args.length === 2 && typeof args[0] === 'string' && typeof args[1] === 'string' ? test(args[0], args[1]) : null

const fold =
  (step: (a: number, b: number) => number, empty: Json): Operator =>
  (args) =>
    args.length === 0 ? empty : args.map(toNumber).reduce((a, b) => step(a, b))

const overlap =
  (test: (found: boolean[]) => boolean, otherwise: boolean): Operator =>
  ([list, wanted]) =>
    Array.isArray(list) && Array.isArray(wanted)
      ? test(wanted.map((item) => list.some((each) => sameJson(each, item))))
      : otherwise

const isEqual = pair(equals)
const isSame = pair((a, b) => typeof a === typeof b && equals(a, b))
const subtract = fold((a, b) => a - b, 0)

function isIn([value = null, within]: Json[]): boolean {
  if (typeof within === 'string')
    return typeof value === 'string'
      ? within.includes(value)
      : fail(`"in" cannot look for ${JSON.stringify(value)} in text`)
  if (!Array.isArray(within)) return false
  return within.some((item) => {
    // A list inside the list is a range.
    if (Array.isArray(item)) return toNumber(item[0]) <= toNumber(value) && toNumber(value) <= toNumber(item[1])
    return typeof value === 'number' ? toNumber(item) === value : item === value
  })
}

function substring(args: Json[]): string {
  const letters = [...toText(args[0])]
  const start = Math.trunc(toNumber(args[1]))
  const from = start < 0 ? letters.length + start : start
  if (from < 0 || from > letters.length) return letters.join('')
  const length = args.length === 3 ? Math.trunc(toNumber(args[2])) : letters.length
  const to = length < 0 ? letters.length + length : from + length
  return to < from ? fail('"substr" ends before it starts') : letters.slice(from, to).join('')
}

function concatenate(args: Json[]): string {
  let text = ''
  for (const arg of args) text += toText(arg)
  return text.trim()
}

export const OPERATORS: Record<string, Operator> = {
  '==': isEqual,
  '!=': (args) => !isEqual(args),
  '===': isSame,
  '!==': (args) => !isSame(args),
  '<': chain(less),
  '>': chain((a, b) => less(b, a)),
  '<=': chain((a, b) => less(a, b) || equals(a, b)),
  '>=': chain((a, b) => less(b, a) || equals(a, b)),
  '!': (args) => !isTrue(args[0]),
  '!!': (args) => isTrue(args[0]),
  '+': fold((a, b) => a + b, 0),
  '-': (args, libraries) => (args.length === 1 ? -toNumber(args[0]) : subtract(args, libraries)),
  '*': fold((a, b) => a * b, 1),
  '/': fold((a, b) => a / b, 0),
  '%': (args) => toNumber(args[0]) % toNumber(args[1]),
  abs: (args) => Math.abs(toNumber(args[0])),
  max: fold(Math.max, null),
  min: fold(Math.min, null),
  in: isIn,
  cat: concatenate,
  substr: substring,
  merge: (args) => args.flatMap((arg) => (Array.isArray(arg) ? arg : [arg])),
  set: ([map = null, key, value = null]) => (isMap(map) ? {...map, [toText(key)]: value} : map),
  contains_all: overlap((found) => !found.includes(false), false),
  contains_any: overlap((found) => found.includes(true), false),
  contains_none: overlap((found) => !found.includes(true), true),
  starts_with: affix((text, part) => text.startsWith(part)),
  ends_with: affix((text, part) => text.endsWith(part)),
  sem_ver: testVersions,
}

/** The operators that run their second argument on each item of their first. */
export const LOOPS: Record<string, (items: Json[], body: (item: Json) => Json) => Json> = {
  map: (items, body) => items.map(body),
  filter: (items, body) => items.filter((item) => isTrue(body(item))),
  all: (items, body) => items.length > 0 && items.every((item) => isTrue(body(item))),
  some: (items, body) => items.some((item) => isTrue(body(item))),
  none: (items, body) => !items.some((item) => isTrue(body(item))),
}

export const itemsIn = (subject: Json): Json[] => (isTrue(subject) ? toList(subject) : [])
