import type {Problem} from '../../core/base/problem.js'
import {argument} from '../../core/planout/nodes.js'
import {RUNTIMES} from '../../core/runtimes/index.js'
import {arrangedVariants} from '../../core/runtimes/scripts.js'
import {type Check, forEachExperiment, forEachScript} from './check.js'

const noChoices = forEachScript((_, {facts}) =>
  facts.draws.flatMap(({node, operator, constants: {choices}}): Problem[] => {
    if (!operator.checks?.choices || !Array.isArray(choices) || choices.length > 0) return []
    const message = 'There is nothing to choose from, so every user gets an empty list.'
    return [{code: 'bad-weights', at: argument(node, 'choices')!.at, message, tolerated: true}]
  }),
)

const unfitForRuntime = forEachExperiment((experiment) => {
  const {design, runtime} = experiment
  if (design.kind !== 'variants') return []
  const weights = arrangedVariants(experiment, design.variants).flatMap(({weight}) => weight ?? [])
  const total = weights.reduce((sum, weight) => sum + weight, 0)
  const problem = (message: string, hint: string): Problem[] => [{code: 'bad-weights', at: design.at, message, hint}]
  const {accepts} = RUNTIMES[runtime]
  // NaN stands for weights whose mistake has been reported.
  if (Number.isNaN(total)) return []
  if (accepts.weights === 'none' && weights.length > 0)
    return problem(`The ${runtime} runtime has no weights: it always splits evenly.`, 'Remove them.')
  if (accepts.weights !== 'percents') return []
  // RocketBucket totals the percents of enabled experiments only.
  const disabled = experiment.format === 'rocketbucket' && experiment.status === 'draft'
  if (disabled && design.variants.every(({weight = 0}) => Number.isInteger(weight))) return []
  if (!weights.every(Number.isInteger))
    return problem(`The ${runtime} runtime takes whole percents only.`, 'Give each variant one, totalling 100.')
  return total === 100
    ? []
    : problem(`The percents total ${total}, not 100, so production refuses the whole file.`, 'Make them total 100.')
})

/** Weights and choices can make a split, under the runtime that will draw it. */
export const badWeights: Check = (subject) => [noChoices, unfitForRuntime].flatMap((check) => check(subject))
