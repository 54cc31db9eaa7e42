import type {Value} from './values.js'

/** The hashes of one draw for one user. All randomness comes through here. */
export interface Chance {
  /** `h mod n`, exactly. */
  mod(n: number, appended?: Value): number
  /** `u`, from 0 to 1. */
  uniform(appended?: Value): number
  hash(appended?: Value): bigint
}

/** Cuts `u * total` at ascending limits. */
export class Limits {
  readonly #total: number
  readonly #limits: Float64Array

  constructor(total: number, limits: Float64Array) {
    this.#total = total
    this.#limits = limits
  }

  /** How many limits lie below. */
  indexAt(u: number): number {
    const limits = this.#limits
    const stop = this.#total * u
    let index = 0
    while (index < limits.length && limits[index]! < stop) index++
    return index
  }
}

/** How a hash becomes an index: `h mod` a number, or by where `u` falls. */
export type Picker = number | Pick<Limits, 'indexAt'>

export function pick(picker: Picker, chance: Chance): number {
  return typeof picker === 'number' ? chance.mod(picker) : picker.indexAt(chance.uniform())
}

export type Sampler = <T>(choices: readonly T[], draws: number, chance: Chance) => T[]

/** The draws on which PlanOut's ports disagree. */
export interface DrawStyle {
  randomInteger(min: number, count: number, chance: Chance): number
  sample: Sampler
}

/** Swaps each place, from the last down to `lowest`, with the one that `partner` picks. */
export function shuffle<T>(choices: readonly T[], lowest: number, partner: (place: number) => number): T[] {
  const items = [...choices]
  for (let i = items.length - 1; i >= lowest; i--) {
    const j = partner(i)
    const held = items[i]!
    items[i] = items[j]!
    items[j] = held
  }
  return items
}

export const fullSample: Sampler = (choices, draws, chance) =>
  shuffle(choices, 1, (i) => chance.mod(i + 1, i)).slice(0, draws)

export const fastSample: Sampler = (choices, draws, chance) => {
  const stop = choices.length - draws
  return shuffle(choices, Math.max(stop, 1), (i) => chance.mod(i + 1, i)).slice(stop)
}
