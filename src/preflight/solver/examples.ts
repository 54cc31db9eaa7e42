import {DAY} from '../../core/base/time.js'
import type {AttributeType, Primitive} from '../../core/model/expression.js'
import {versionKey, versionOfKey} from '../../core/rules/versions.js'
import {contains, type Point, type PointSet, successor} from './sets.js'

const USUAL_DATE = Date.UTC(2025, 0)

function numbersNear(from: number, before: number, type: AttributeType): number[] {
  if (type === 'date') return [Math.ceil(from / DAY) * DAY, (Math.ceil(before / DAY) - 1) * DAY, USUAL_DATE, from]
  const middle = (from + before) / 2
  const rounded = type === 'float' ? [0, 1, 2, 4].map((decimals) => Number(middle.toFixed(decimals))) : []
  return [...rounded, Math.ceil(from), Math.ceil(before) - 1, Math.floor(before) - 1, 0, from].filter(Number.isFinite)
}

function textsNear(from: string, type: AttributeType): (string | undefined)[] {
  if (type !== 'version')
    return [from || undefined, 'other', `${from.replaceAll('\0', '')}-other`, from].filter(
      (text) => !text?.includes('\0'),
    )
  const version = versionOfKey(from)
  return ['', '.1', '.0.0.1', `${'.0'.repeat(9)}.1`, '-0'].map((suffix) => versionKey(version + suffix))
}

/** Values in the set, the most natural first. A version is given as its key. */
export function examplesOf(set: PointSet, type: AttributeType): Primitive[] {
  const candidates: (Point | undefined)[] = []
  for (let i = 0; i < Math.min(set.length, 100); i += 2) {
    const from = set[i]!
    candidates.push(
      ...(typeof from === 'string'
        ? textsNear(from, type)
        : numbersNear(from, (set[i + 1] as number | undefined) ?? Infinity, type)),
    )
  }
  const points = [...new Set(candidates)].filter(
    (point): point is Point =>
      point !== undefined && Number.isFinite(typeof point === 'number' ? point : 0) && contains(set, point),
  )
  return type === 'bool' ? points.map(Boolean) : points
}

/** Every member, if the set is a list of single strings. */
export function finiteMembers(set: PointSet): string[] | undefined {
  const starts = set.filter((_, i) => i % 2 === 0)
  return starts.every((from, i) => typeof from === 'string' && set[2 * i + 1] === successor(from))
    ? (starts as string[])
    : undefined
}
