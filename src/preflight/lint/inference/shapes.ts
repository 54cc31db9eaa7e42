import {asNumeric, isValueMap, type Value} from '../../../core/planout/values.js'

/**
 * - `count` is an integer that an operator counted or drew, which Go holds in a type of its own.
 * - `number` is computed from an input, and may be whole or not.
 * - `id` is the user's ID, which production may pass as text or as a number.
 * - `unknown` is an input with no declared type, or what a custom operator gave.
 */
export type Kind =
  'null' | 'boolean' | 'integer' | 'count' | 'float' | 'number' | 'text' | 'list' | 'map' | 'id' | 'unknown'

export type Range = readonly [low: number, high: number]

/** What an expression may hold, over all users and paths. */
export interface Shape {
  kinds: ReadonlySet<Kind>
  /** Every value, where they are few and known. */
  options?: Value[] | undefined
  /** Bounds of the numbers among them. */
  range?: Range | undefined
  /** Bounds of the length of the lists and maps among them. */
  size?: Range | undefined
  /** What those lists and maps hold. */
  items?: Shape[] | undefined
}

export const INTEGERS: readonly Kind[] = ['integer', 'count']
export const NUMBERS: readonly Kind[] = [...INTEGERS, 'float', 'number']
export const ANY_NUMBER: Range = [-Infinity, Infinity]
export const NOTHING: Shape = {kinds: new Set(), options: []}
export const UNKNOWN: Shape = {kinds: new Set(['unknown']), range: ANY_NUMBER, size: [0, Infinity]}

const MOST_OPTIONS = 256

export function shape(kind: Kind, more: Omit<Shape, 'kinds'> = {}): Shape {
  return {kinds: new Set([kind]), ...more}
}

export function isOnly({kinds}: Shape, ...allowed: Kind[]): boolean {
  return [...kinds].every((kind) => allowed.includes(kind))
}

export function mayBe({kinds}: Shape, ...wanted: Kind[]): boolean {
  return wanted.some((kind) => kinds.has(kind))
}

export function isWithin({range}: Shape, low: number, high: number): boolean {
  return !range || (range[0] >= low && range[1] <= high)
}

/** Whether all its values are known, and pass. */
export function everyOption({options}: Shape, passes: (value: Value) => boolean): boolean {
  return options?.every(passes) ?? false
}

/** Whether it is always a whole number, be it held as an integer or a float. */
export function isWhole(number: Shape): boolean {
  return isOnly(number, ...INTEGERS) || everyOption(number, Number.isInteger)
}

/** The fewest items that its lists and maps may have. */
export function leastSize({size}: Shape): number {
  return size?.[0] ?? 0
}

/** The value, if there is only one. */
export function soleValue({options}: Shape): Value | undefined {
  return options?.length === 1 ? options[0] : undefined
}

export function itemsOf(container: Shape): Shape {
  return union([...(container.items ?? []), mayBe(container, 'unknown') ? UNKNOWN : NOTHING])
}

/** The shape and those of everything nested in it. */
export function layersOf(outer: Shape): Shape[] {
  const layers = new Set([outer])
  for (const {items = []} of layers) for (const item of items) layers.add(item)
  return [...layers]
}

function hull(ranges: (Range | undefined)[]): Range | undefined {
  return ranges.reduce((a, b) => (a && b ? [Math.min(a[0], b[0]), Math.max(a[1], b[1])] : (a ?? b)), undefined)
}

export function union(shapes: Shape[]): Shape {
  if (shapes.length === 1) return shapes[0]!
  const options = shapes.every(({options}) => options) ? new Set(shapes.flatMap(({options}) => options!)) : undefined
  const items = shapes.flatMap(({items}) => items ?? [])
  return {
    kinds: new Set(shapes.flatMap(({kinds}) => [...kinds])),
    options: options && options.size <= MOST_OPTIONS ? [...options] : undefined,
    range: hull(shapes.map(({range}) => range)),
    size: hull(shapes.map(({size}) => size)),
    items: [...new Set(items)],
  }
}

export function withoutNull(whole: Shape): Shape {
  const kinds = new Set([...whole.kinds].filter((kind) => kind !== 'null'))
  return {...whole, kinds, options: whole.options?.filter((value) => value !== null)}
}

export function containerOf(kind: 'list' | 'map', items: Shape[]): Shape {
  return shape(kind, {size: [items.length, items.length], items})
}

export function shapeOfValue(value: Value): Shape {
  const options = [value]
  if (value === null) return shape('null', {options})
  if (Array.isArray(value)) return {...containerOf('list', value.map(shapeOfValue)), options}
  if (isValueMap(value)) return {...containerOf('map', Object.values(value).map(shapeOfValue)), options}
  if (asNumeric(value) === undefined) return shape('text', {options})
  const number = Number(asNumeric(value))
  const kind = typeof value === 'boolean' ? 'boolean' : Number.isInteger(number) ? 'integer' : 'float'
  return shape(kind, {options, range: [number, number]})
}
