import {own} from '../../base/json-value.js'
import type {DrawStyle} from '../chance.js'
import * as read from '../draw-arguments.js'
import {ScriptFault, type Value, type ValueMap} from '../values.js'
import {type DrawFacts, fixedArguments} from './script-facts.js'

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

function weighted(args: ValueMap): Distribution {
  const choices = read.list(args.choices!, 'choices')
  const weights = args.weights === undefined ? choices.map(() => 1) : read.weights(args.weights, 'weights')
  const total = weights.reduce((sum, weight) => sum + weight, 0)
  const outcomes = choices.map((value, i) => ({value, share: weights[i]! / total}))
  return {kind: 'listed', outcomes: outcomes.length > 0 ? outcomes : [{value: [], share: 1}]}
}

function bernoulliTrial(args: ValueMap): Distribution {
  const p = read.probability(args.p!, 'p')
  return {kind: 'listed', outcomes: [0, 1].map((value) => ({value, share: value === 1 ? p : 1 - p}))}
}

function randomInteger(args: ValueMap, most: number): Distribution {
  const [min, max] = [read.integer(args.min!, 'min'), read.integer(args.max!, 'max')]
  const count = max - min + 1
  if (count > most) return {kind: 'range', min, max, whole: true}
  return {kind: 'listed', outcomes: Array.from({length: count}, (_, i) => ({value: min + i, share: 1 / count}))}
}

function randomFloat(args: ValueMap): Distribution {
  const [min, max] = [read.number(args.min!, 'min'), read.number(args.max!, 'max')]
  return min === max ? {kind: 'listed', outcomes: [{value: min, share: 1}]} : {kind: 'range', min, max, whole: false}
}

function bernoulliFilter(args: ValueMap, most: number): Distribution | undefined {
  const choices = read.list(args.choices!, 'choices')
  const p = read.probability(args.p!, 'p')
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
}

function arrangements(items: Value[], length: number): Value[][] {
  if (length === 0) return [[]]
  return items.flatMap((item, i) => arrangements(items.toSpliced(i, 1), length - 1).map((rest) => [item, ...rest]))
}

function sample(args: ValueMap, most: number): Distribution {
  const choices = read.list(args.choices!, 'choices')
  const draws = args.draws === undefined ? choices.length : read.integer(args.draws, 'draws')
  let count = 1
  for (let i = 0; i < draws; i++) count *= choices.length - i
  if (count <= most)
    return {kind: 'listed', outcomes: arrangements(choices, draws).map((value) => ({value, share: 1 / count}))}
  const outcomes = choices.map((value) => ({value, share: 1 / choices.length}))
  return {kind: 'summary', aspect: 'first item', outcomes, summarize: (drawn) => (drawn as Value[])[0]!}
}

const DISTRIBUTIONS: Record<string, (args: ValueMap, most: number) => Distribution | undefined> = {
  uniformChoice: ({choices}) => weighted({choices: choices!}),
  weightedChoice: weighted,
  bernoulliTrial,
  randomInteger,
  randomFloat,
  bernoulliFilter,
  sample,
  fastSample: sample,
}

/** Lists at most `most` outcomes. A custom operator has none, and unsound arguments throw as they do in the draw. */
export function distributionOf(
  draw: DrawFacts,
  args: ValueMap,
  style: DrawStyle,
  most: number,
): Distribution | undefined {
  draw.operator.plan(args, style)
  return own(DISTRIBUTIONS, draw.node.op)?.(args, most)
}

/** The outcomes of a draw whose arguments are constant and sound, if they can be listed. */
export function fixedOutcomes(draw: DrawFacts, style: DrawStyle): Value[] | undefined {
  const args = fixedArguments(draw)
  try {
    const distribution = args && distributionOf(draw, args, style, 1000)
    return distribution?.kind === 'listed' ? distribution.outcomes.map(({value}) => value) : undefined
  } catch (error) {
    if (error instanceof ScriptFault) return undefined
    throw error
  }
}
