// Sets of values. Each may hold more than can really happen, and never less.
import {asNumeric, Id, isTrue, isValueMap, type Value} from '../../../core/planout/values.js'

export interface Range {
  min: number
  max: number
  whole: boolean
}

/** The listed values, and all those of some kinds. */
export interface Possible {
  listed: readonly Value[]
  numbers?: Range | undefined
  text?: boolean | undefined
  ids?: boolean | undefined
  /** Lists and maps. */
  collections?: boolean | undefined
  /** The keys of values that the kinds leave out. */
  except?: readonly string[] | undefined
}

const LONGEST_LISTED_RANGE = 128

export const ALL_NUMBERS: Range = {min: -Infinity, max: Infinity, whole: false}
export const NOTHING: Possible = {listed: []}
export const ANY_JSON: Possible = {listed: [null, true, false], numbers: ALL_NUMBERS, text: true, collections: true}
export const ANYTHING: Possible = {...ANY_JSON, ids: true}

/** Equal only for values that no operator tells apart. */
export function keyOf(value: Value): string {
  if (typeof value === 'string') return JSON.stringify(value)
  if (value instanceof Id) return `#${JSON.stringify(value.text)}`
  if (Array.isArray(value)) return `[${value.map(keyOf).join()}]`
  if (!isValueMap(value)) return String(typeof value === 'object' ? (asNumeric(value) ?? null) : value)
  return `{${Object.entries(value).map(keyOf).sort().join()}}`
}

export function oneOf(values: readonly Value[]): Possible {
  return {listed: values.length < 2 ? values : [...new Map(values.map((value) => [keyOf(value), value])).values()]}
}

export function isListed({numbers, text, ids, collections}: Possible): boolean {
  return !numbers && !text && !ids && !collections
}

export function isEmpty(possible: Possible): boolean {
  return possible.listed.length === 0 && isListed(possible)
}

/** Undefined unless there is exactly one. */
export function onlyValue(possible: Possible): Value | undefined {
  return isListed(possible) && possible.listed.length === 1 ? possible.listed[0] : undefined
}

function kindsCover({numbers, text, ids, collections, except}: Possible, value: Value): boolean {
  if (value === null || typeof value === 'boolean' || except?.includes(keyOf(value))) return false
  if (typeof value === 'string') return text === true
  if (value instanceof Id) return ids === true
  if (Array.isArray(value) || isValueMap(value)) return collections === true
  const number = Number(asNumeric(value))
  return !!numbers && number >= numbers.min && number <= numbers.max && (!numbers.whole || Number.isInteger(number))
}

const keySets = new WeakMap<readonly Value[], Set<string>>()

export function admits(possible: Possible, value: Value): boolean {
  const {listed} = possible
  if (listed.includes(value)) return true
  // Only a number, an ID or a collection can be listed in another form.
  const hasOneForm = value === null || typeof value === 'boolean' || typeof value === 'string'
  if (hasOneForm || listed.length === 0) return kindsCover(possible, value)
  if (!keySets.has(listed)) keySets.set(listed, new Set(listed.map(keyOf)))
  return keySets.get(listed)!.has(keyOf(value)) || kindsCover(possible, value)
}

/** Lists the numbers, if they are few. */
export function tidy(possible: Possible): Possible {
  if (!possible.numbers) return possible
  const {whole} = possible.numbers
  const min = whole ? Math.ceil(possible.numbers.min) + 0 : possible.numbers.min
  const max = whole ? Math.floor(possible.numbers.max) : possible.numbers.max
  if (min > max) return {...possible, numbers: undefined}
  const few = whole ? max - min < LONGEST_LISTED_RANGE : min === max
  if (!few || Math.max(-min, max) >= Number.MAX_SAFE_INTEGER) {
    const isOut = (end: number): number => Number(whole && possible.except?.includes(keyOf(end)) === true)
    return {...possible, numbers: {min: min + isOut(min), max: max - isOut(max), whole}}
  }
  const numbers = Array.from({length: max - min + 1}, (_, i) => min + i).filter((each) => kindsCover(possible, each))
  return {...possible, numbers: undefined, ...oneOf([...possible.listed, ...numbers])}
}

export function between(min: number, max: number, whole: boolean): Possible {
  return tidy({listed: [], numbers: {min, max, whole}})
}

function spanning(ranges: Range[]): Range | undefined {
  if (ranges.length === 0) return undefined
  return ranges.reduce((a, b) => ({
    min: Math.min(a.min, b.min),
    max: Math.max(a.max, b.max),
    whole: a.whole && b.whole,
  }))
}

/** The range of whatever in it can be read as a number. */
export function rangeOf({listed, numbers, ids}: Possible): Range | undefined {
  const points = listed.flatMap((value) => asNumeric(value) ?? []).map(Number)
  return spanning([
    ...points.map((point) => ({min: point, max: point, whole: Number.isInteger(point)})),
    ...(numbers ? [numbers] : []),
    ...(ids ? [{...ALL_NUMBERS, whole: true}] : []),
  ])
}

export function union(all: readonly Possible[]): Possible {
  const parts = [...new Set(all)]
  if (parts.length === 1) return parts[0]!
  const [first, ...others] = parts.filter((part) => !isListed(part))
  const {listed} = oneOf(parts.flatMap((part) => part.listed))
  if (!first) return {listed}
  return {
    listed,
    numbers: spanning(parts.flatMap(({numbers}) => numbers ?? [])),
    text: parts.some(({text}) => text),
    ids: parts.some(({ids}) => ids),
    collections: parts.some(({collections}) => collections),
    except: first.except?.filter((key) => others.every(({except}) => except?.includes(key))),
  }
}

export function intersection(a: Possible, b: Possible): Possible {
  if (isListed(b)) return {listed: b.listed.filter((value) => admits(a, value))}
  const [x, y] = [a.numbers, b.numbers]
  return tidy({
    ...oneOf([...b.listed.filter((value) => admits(a, value)), ...a.listed.filter((value) => kindsCover(b, value))]),
    numbers: x && y && {min: Math.max(x.min, y.min), max: Math.min(x.max, y.max), whole: x.whole || y.whole},
    text: a.text && b.text,
    ids: a.ids && b.ids,
    collections: a.collections && b.collections,
    except: [...new Set([...(a.except ?? []), ...(b.except ?? [])])],
  })
}

export function without(possible: Possible, values: Value[]): Possible {
  const keys = values.map(keyOf)
  const listed = possible.listed.filter((value) => !keys.includes(keyOf(value)))
  return isListed(possible) ? {listed} : tidy({...possible, listed, except: [...(possible.except ?? []), ...keys]})
}

const FALSE_VALUES: Value[] = [null, false, 0, '', new Id(''), [], {}]

/** Those for which a test holds, or those for which it does not. */
export function withTruth(possible: Possible, holds: boolean): Possible {
  if (isListed(possible)) return {listed: possible.listed.filter((value) => isTrue(value) === holds)}
  return holds ? without(possible, FALSE_VALUES) : {listed: FALSE_VALUES.filter((value) => admits(possible, value))}
}

export function canBe(possible: Possible, holds: boolean): boolean {
  if (isListed(possible)) return possible.listed.some((value) => isTrue(value) === holds)
  return !isEmpty(withTruth(possible, holds))
}
