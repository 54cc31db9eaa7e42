// What draws give for sets of arguments.
import type {Chance, DrawStyle} from '../../../core/planout/chance.js'
import {itemsOf, type ValuesOf} from './operations.js'
import {ANYTHING, between, NOTHING, oneOf, type Possible, rangeOf, union, without} from './possible.js'
import {argumentOf, type Term} from './terms.js'

export interface Drawing {
  style: DrawStyle
  /** Counts an outcome even if its weight or probability is 0. */
  ignoreOdds: boolean
}

const LOWEST: Chance = {mod: () => 0, uniform: () => 0, hash: () => 0n}

/** What takes one exact hash in 2^52, such as the very end of a `randomFloat`, counts as never. */
export function outcomesOf(draw: Term & {kind: 'draw'}, valuesOf: ValuesOf, {style, ignoreOdds}: Drawing): Possible {
  const range = (name: string): ReturnType<typeof rangeOf> => rangeOf(valuesOf(argumentOf(draw, name)!))
  const items = (name: string): Possible[] | undefined => itemsOf(argumentOf(draw, name)!, valuesOf)
  const {op} = draw.node
  switch (op) {
    case 'uniformChoice':
    case 'weightedChoice': {
      const choices = items('choices')
      if (!choices?.length) return ANYTHING
      const weights = op === 'weightedChoice' && !ignoreOdds ? items('weights') : undefined
      return union(choices.filter((_, i) => !weights?.[i] || rangeOf(weights[i])?.max !== 0))
    }
    case 'bernoulliTrial': {
      const p = ignoreOdds ? undefined : range('p')
      return oneOf([...(!p || p.min < 1 ? [0] : []), ...(!p || p.max > 0 ? [1] : [])])
    }
    case 'randomInteger':
    case 'randomFloat': {
      const [min, max] = [range('min')?.min, range('max')?.max]
      if (min === undefined || max === undefined) return NOTHING
      if (op === 'randomFloat') return without(between(min, max, false), min < max ? [min, max] : [])
      const startsAtMin = style.randomInteger(1, 1, LOWEST) === 1
      return startsAtMin ? between(min, max, true) : between(0, max - min, true)
    }
    case 'sample':
    case 'fastSample':
    case 'bernoulliFilter':
      return {listed: [], collections: true}
    default:
      return ANYTHING
  }
}
