import type {Json} from '../../core/base/json-value.js'
import type {Column} from '../../core/engine/bulk/block.js'
import type {RandomStream} from '../../stats/random.js'
import type {HashedAttribute} from './plan.js'

export interface Source {
  column: Column
  fill(first: number, size: number): void
}

/**
 * A different value for each user. Where the attribute is tested too, the first users have the tested values,
 * and two in three of the rest start or end with one, so that `ends_with` before a split has users on both sides.
 */
export function madeUpIds(path: string, {tested, mayRepeat}: HashedAttribute, random: RandomStream): Source {
  const texts = tested.filter((value) => typeof value === 'string')
  let start = 0
  const get = (row: number): Json => {
    const n = start + row
    const id = `${path}-${n}`
    if (tested.length === 0) return id
    if (n < tested.length) return tested[n]!
    if (mayRepeat && n % 2 === 0) return tested[Math.floor(random.fraction(n) * tested.length)]!
    const pick = Math.floor(random.fraction(n) * 3 * texts.length)
    const text = texts[Math.floor(pick / 3)] ?? ''
    return [id, id + text, text + id][pick % 3]!
  }
  return {column: {get}, fill: (first) => void (start = first)}
}
