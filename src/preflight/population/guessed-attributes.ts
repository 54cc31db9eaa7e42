// Made-up values for attributes that nobody describes, chosen so that each rule gets some users.
import {DAY, formatMoment} from '../../core/base/time.js'
import type {AttributeType, Expression, Primitive} from '../../core/model/expression.js'
import {areaAround, wrapLongitude} from '../../core/rules/areas.js'
import {family, LATITUDE, LONGITUDE} from '../../core/rules/attributes.js'
import {versionOfKey} from '../../core/rules/versions.js'
import {attributesIn, conjunctsOf, partsOf} from '../../core/rules/walk.js'

export type Point = [latitude: number, longitude: number]

type Literal = Expression & {kind: 'literal'}

/** The literals that stand beside the attribute in a test, or beside arithmetic on it. */
function literalsBeside(name: string, conditions: Expression[]): Literal[] {
  return conditions.flatMap(partsOf).flatMap((part) => {
    if (part.kind !== 'call' || ['and', 'or', 'not', 'in-area', 'in-list', 'in-sample-group'].includes(part.name))
      return []
    return attributesIn(part).includes(name) ? part.args.filter((arg) => arg.kind === 'literal') : []
  })
}

/** Each number, one between each two, and one beyond either end. */
function around(numbers: number[], step: number, whole: boolean): number[] {
  const sorted = [...new Set(numbers)].sort((a, b) => a - b)
  if (sorted.length === 0) return []
  const between = sorted.slice(1).map((value, i) => (value + sorted[i]!) / 2)
  const values = [sorted[0]! - step, ...sorted, ...between, sorted.at(-1)! + step]
  return [...new Set(whole ? values.flatMap((value) => [Math.floor(value), Math.ceil(value)]) : values)].sort(
    (a, b) => a - b,
  )
}

/** For each test of a part of the text, a longer text that passes it; and one for tests that must hold together. */
function textsAround(name: string, conditions: Expression[]): string[] {
  const piecesIn = (nodes: Expression[]): string[][] =>
    ['starts-with', 'contains', 'ends-with'].map((test) =>
      literalsBeside(
        name,
        nodes.filter((node) => node.kind === 'call' && node.name === test),
      ).map(({text}) => text),
    )
  const parts = conditions.flatMap(partsOf)
  const [starts, middles, ends] = piecesIn(parts) as [string[], string[], string[]]
  const together = parts
    .map((part) => piecesIn(conjunctsOf(part)))
    .filter((pieces) => pieces.flat().length > 1 && pieces[1]!.length + pieces[2]!.length > 0)
  return [
    ...starts.map((text) => `${text}-other`),
    ...middles.map((text) => `other-${text}-other`),
    ...ends.map((text) => `other${text}`),
    ...together.map((pieces) => pieces.flat().join('-')),
  ]
}

export function inferValues(name: string, type: AttributeType, conditions: Expression[]): Primitive[] {
  const values = literalsBeside(name, conditions).flatMap((literal) =>
    family(literal.type) === family(type) ? [literal.value] : [],
  )
  switch (type) {
    case 'bool':
      return [false, true]
    case 'string':
      return [...new Set([...values, ...textsAround(name, conditions), 'other'])]
    case 'version': {
      const versions = (values as string[]).map(versionOfKey)
      return [...new Set(['0', ...versions.flatMap((version) => [version, `${version}.0.0.1`])])]
    }
    case 'date':
      return around(values.length > 0 ? (values as number[]) : [Date.UTC(2025, 0)], DAY, true).map(formatMoment)
    default:
      return around(values.length > 0 ? (values as number[]) : [0], 1, type === 'int')
  }
}

/** For each area its centre and corners, then places for direct comparisons, and one far from all. */
export function inferPoints(conditions: Expression[]): Point[] {
  const inAreas = conditions.flatMap(partsOf).flatMap((part): Point[] => {
    if (part.kind !== 'call' || part.name !== 'in-area' || !attributesIn(part).includes(LATITUDE)) return []
    const [lat, lng, half] = part.args.map((arg) => (arg.kind === 'literal' ? (arg.value as number) : undefined))
    if (lat === undefined || lng === undefined || half === undefined) return []
    const [south, north] = areaAround(lat, lng, 0.99 * half).latitudes
    const corners = [south, north].flatMap((y) =>
      [-0.99, 0.99].map((side): Point => [Math.max(-90, Math.min(90, y)), wrapLongitude(lng + side * half)]),
    )
    return [[lat, lng], ...corners, [-lat, wrapLongitude(lng + 180)]]
  })
  const [lats, lngs] = [LATITUDE, LONGITUDE].map(
    (name) => inferValues(name, 'float', conditions).slice(0, 30) as number[],
  )
  const compared =
    inAreas.length === 0 || [LATITUDE, LONGITUDE].some((name) => literalsBeside(name, conditions).length > 0)
  return [...inAreas, ...(compared ? lats!.flatMap((lat) => lngs!.map((lng): Point => [lat, wrapLongitude(lng)])) : [])]
}
