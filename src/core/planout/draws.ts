import {type Chance, type DrawStyle, fastSample, Limits, pick, type Picker, type Sampler} from './chance.js'
import * as read from './draw-arguments.js'
import {ScriptFault, type Value, type ValueMap} from './values.js'

/** A draw whose arguments are known and sound. */
export interface Draw {
  run(chance: Chance): Value
  /** For a draw of one item from a list, which can be made for many users in one loop. */
  choice?: {choices: Value[]; picker: Picker}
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

function choice(choices: Value[], picker: Picker): Draw {
  if (choices.length === 0) return choice([[]], 1)
  return {choice: {choices, picker}, run: (chance) => choices[pick(picker, chance)]!}
}

function uniformChoice(args: ValueMap): Draw {
  const choices = read.list(args.choices!, 'choices')
  return choice(choices, choices.length)
}

function weightedChoice(args: ValueMap): Draw {
  const choices = read.list(args.choices!, 'choices')
  const weights = read.weights(args.weights!, 'weights')
  read.checkWeightCount(choices.length, weights.length)
  let total = 0
  const sums = Float64Array.from(weights, (weight) => (total += weight))
  return choice(choices, new Limits(total, sums.subarray(0, -1)))
}

function bernoulliTrial(args: ValueMap): Draw {
  const p = read.probability(args.p!, 'p')
  return choice([1, 0], new Limits(1, Float64Array.of(p)))
}

function randomInteger(args: ValueMap, style: DrawStyle): Draw {
  const [min, max] = [read.integer(args.min!, 'min'), read.integer(args.max!, 'max')]
  read.checkBounds(min, max)
  const count = max - min + 1
  if (!Number.isSafeInteger(count))
    throw new ScriptFault('out-of-range', 'The range must be narrower than 2^53.', 'max')
  return {run: (chance) => style.randomInteger(min, count, chance)}
}

function randomFloat(args: ValueMap): Draw {
  const [min, max] = [read.number(args.min!, 'min'), read.number(args.max!, 'max')]
  read.checkBounds(min, max)
  return {run: (chance) => min + (max - min) * chance.uniform()}
}

function bernoulliFilter(args: ValueMap): Draw {
  const choices = read.list(args.choices!, 'choices')
  const p = read.probability(args.p!, 'p')
  return {run: (chance) => choices.filter((item) => chance.uniform(item) <= p)}
}

function sample(args: ValueMap, sampler: Sampler): Draw {
  const choices = read.list(args.choices!, 'choices')
  const draws = args.draws === undefined ? choices.length : read.integer(args.draws, 'draws')
  read.checkDrawCount(draws, choices.length)
  return {run: (chance) => sampler(choices, draws, chance)}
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
