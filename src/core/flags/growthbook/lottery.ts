import type {FlagScope} from '../runtime.js'
import {hasher, rangeOf} from './buckets.js'
import type {Lottery} from './program.js'

/** The index of the user's range, or -1. A user with no ID to hash is in none, and does not reach the draw. */
export function compileLottery(lottery: Lottery, step: string, scope: FlagScope): (row: number) => number {
  const {attribute, seed, seedIsText, version, ranges, groups, draw} = lottery
  const {picks, trace} = scope
  const read = scope.attribute(attribute)
  const hash = hasher(seed, version)
  const ofNothing = hasher('', version)('')
  return (row) => {
    const id = read(row)
    if (!id || (typeof id !== 'string' && typeof id !== 'number')) {
      trace?.(step, `skipped, since ${attribute} is missing or cannot be hashed`)
      return -1
    }
    const chance = typeof id === 'string' ? hash(id) : seedIsText ? hash(String(id)) : ofNothing
    const index = rangeOf(chance, ranges)
    const column = picks[draw]
    if (column) column[row] = groups[index < 0 ? ranges.length : index]!
    if (trace) {
      const shown = (index < 0 ? ranges : [ranges[index]!]).map((range) => range.map(rounded).join(' to ')).join(', ')
      const outcome = `hash version ${version} gives ${chance}, ${index < 0 ? 'outside' : 'within'} ${shown || 'every range'}`
      trace(step, outcome, version === 1 ? `${id}${seed}` : `${seed}${id}`)
    }
    return index
  }
}

function rounded(edge: number): number {
  return Number(edge.toFixed(6))
}
