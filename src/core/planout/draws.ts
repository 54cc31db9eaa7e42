import {type Chance, type DrawStyle, fastSample, Limits, pick, type Picker, type Sampler} from './chance.js'
import * as read from './draw-arguments.js'
import {ScriptFault, type Value, type ValueMap} from './values.js'

export interface Outcome {
  value: Value
  share: number
}

/** What a draw is meant to deliver. */
export type Distribution =
  | {kind: 'listed'; outcomes: Outcome[]}
  | {kind: 'range'; min: number; max: number; whole: boolean}
  /** Too many outcomes to list, so one aspect of them stands in. */
  | {kind: 'summary'; aspect: string; outcomes: Outcome[]; summarize(value: Value): Value}

/** A draw whose arguments are known and sound. */
export interface Draw {
  run(chance: Chance): Value
  /** For a draw of one item from a list, which can be made for many users in one loop. */
  choice?: {choices: Value[]; picker: Picker}
  distribution(most: number): Distribution | undefined
}

export interface DrawOperator {
  random: true
  required: readonly string[]
  optional: readonly string[]
  /** Its results do not name cells. */
  continuous?: boolean
  /** Whether it hashes the unit with values appended, rather than alone. */
  appends?: boolean
  /** Checks of single arguments, for when the others are not known yet. */
  checks?: Record<string, (value: Value, name: string) => unknown>
  plan(args: ValueMap, style: DrawStyle): Draw
}

function choice(choices: Value[], picker: Picker, outcomes: () => Outcome[]): Draw {
  if (choices.length === 0) return choice([[]], 1, () => [{value: [], share: 1}])
  return {
    choice: {choices, picker},
    run: (chance) => choices[pick(picker, chance)]!,
    distribution: () => ({kind: 'listed', outcomes: outcomes()}),
  }
}

function uniformChoice(args: ValueMap): Draw {
  const choices = read.list(args.choices!, 'choices')
  return choice(choices, choices.length, () => choices.map((value) => ({value, share: 1 / choices.length})))
}

function weightedChoice(args: ValueMap): Draw {
  const choices = read.list(args.choices!, 'choices')
  const weights = read.weights(args.weights!, 'weights')
  read.checkWeightCount(choices.length, weights.length)
  let total = 0
  const sums = Float64Array.from(weights, (weight) => (total += weight))
  return choice(choices, new Limits(total, sums.subarray(0, -1)), () =>
    choices.map((value, i) => ({value, share: weights[i]! / total})),
  )
}

function bernoulliTrial(args: ValueMap): Draw {
  const p = read.probability(args.p!, 'p')
  return choice([1, 0], new Limits(1, Float64Array.of(p)), () =>
    [0, 1].map((value) => ({value, share: value === 1 ? p : 1 - p})),
  )
}

function randomInteger(args: ValueMap, style: DrawStyle): Draw {
  const [min, max] = [read.integer(args.min!, 'min'), read.integer(args.max!, 'max')]
  read.checkBounds(min, max)
  const count = max - min + 1
  if (!Number.isSafeInteger(count))
    throw new ScriptFault('out-of-range', 'The range must be narrower than 2^53.', 'max')
  return {
    run: (chance) => style.randomInteger(min, count, chance),
    distribution: (most) =>
      count > most
        ? {kind: 'range', min, max, whole: true}
        : {kind: 'listed', outcomes: Array.from({length: count}, (_, i) => ({value: min + i, share: 1 / count}))},
  }
}

function randomFloat(args: ValueMap): Draw {
  const [min, max] = [read.number(args.min!, 'min'), read.number(args.max!, 'max')]
  read.checkBounds(min, max)
  return {
    run: (chance) => min + (max - min) * chance.uniform(),
    distribution: () =>
      min === max ? {kind: 'listed', outcomes: [{value: min, share: 1}]} : {kind: 'range', min, max, whole: false},
  }
}

function bernoulliFilter(args: ValueMap): Draw {
  const choices = read.list(args.choices!, 'choices')
  const p = read.probability(args.p!, 'p')
  return {
    run: (chance) => choices.filter((item) => chance.uniform(item) <= p),
    distribution(most) {
      // Equal choices hash alike, so they are not kept independently.
      if (new Set(choices).size < choices.length || choices.length > 1000) return undefined
      if (2 ** choices.length <= most) {
        let outcomes = [{value: [] as Value[], share: 1}]
        for (const item of choices) {
          const dropped = outcomes.map(({value, share}) => ({value, share: share * (1 - p)}))
          outcomes = [...dropped, ...outcomes.map(({value, share}) => ({value: [...value, item], share: share * p}))]
        }
        return {kind: 'listed', outcomes}
      }
      let shares = [1]
      for (let n = 0; n < choices.length; n++)
        shares = [...shares, 0].map((share, k) => share * (1 - p) + (shares[k - 1] ?? 0) * p)
      const outcomes = shares.map((share, value) => ({value, share}))
      return {kind: 'summary', aspect: 'number kept', outcomes, summarize: (kept) => (kept as Value[]).length}
    },
  }
}

function arrangements(items: Value[], length: number): Value[][] {
  if (length === 0) return [[]]
  return items.flatMap((item, i) => arrangements(items.toSpliced(i, 1), length - 1).map((rest) => [item, ...rest]))
}

function sample(args: ValueMap, sampler: Sampler): Draw {
  const choices = read.list(args.choices!, 'choices')
  const draws = args.draws === undefined ? choices.length : read.integer(args.draws, 'draws')
  read.checkDrawCount(draws, choices.length)
  return {
    run: (chance) => sampler(choices, draws, chance),
    distribution(most) {
      let count = 1
      for (let i = 0; i < draws; i++) count *= choices.length - i
      if (count <= most)
        return {kind: 'listed', outcomes: arrangements(choices, draws).map((value) => ({value, share: 1 / count}))}
      const outcomes = choices.map((value) => ({value, share: 1 / choices.length}))
      return {kind: 'summary', aspect: 'first item', outcomes, summarize: (drawn) => (drawn as Value[])[0]!}
    },
  }
}

export const SALT_ARGUMENTS = ['salt', 'full_salt']

function draw(
  checks: DrawOperator['checks'] & object,
  plan: DrawOperator['plan'],
  more?: Partial<DrawOperator>,
): DrawOperator {
  const names = Object.keys(checks)
  const optional: string[] = names.filter((name) => name === 'draws')
  const required = [...names.filter((name) => !optional.includes(name)), 'unit']
  return {random: true, required, optional: [...optional, ...SALT_ARGUMENTS], checks, plan, ...more}
}

const SAMPLE_ARGUMENTS = {choices: read.list, draws: read.integer}

export const DRAWS: Record<string, DrawOperator> = {
  uniformChoice: draw({choices: read.list}, uniformChoice),
  weightedChoice: draw({choices: read.list, weights: read.weights}, weightedChoice),
  bernoulliTrial: draw({p: read.probability}, bernoulliTrial),
  randomInteger: draw({min: read.integer, max: read.integer}, randomInteger),
  randomFloat: draw({min: read.number, max: read.number}, randomFloat, {continuous: true}),
  bernoulliFilter: draw({choices: read.list, p: read.probability}, bernoulliFilter, {appends: true}),
  sample: draw(SAMPLE_ARGUMENTS, (args, style) => sample(args, style.sample), {appends: true}),
  fastSample: draw(SAMPLE_ARGUMENTS, (args) => sample(args, fastSample), {appends: true}),
}
