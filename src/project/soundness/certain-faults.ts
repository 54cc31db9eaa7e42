import type {Problem} from '../../core/base/problem.js'
import type {Experiment} from '../../core/model/project.js'
import {type DrawFacts, fixedArguments} from '../../core/planout/analysis/script-facts.js'
import {checkDrawCount, checkWeightCount} from '../../core/planout/draw-arguments.js'
import {argument} from '../../core/planout/nodes.js'
import {ScriptFault} from '../../core/planout/values.js'
import {RUNTIMES} from '../../core/runtimes/index.js'
import {forEachScript} from './check.js'

function lengthOf({node, constants}: DrawFacts, name: string): number | undefined {
  const [written, value] = [argument(node, name), constants[name]]
  return written?.kind === 'list' ? written.items.length : Array.isArray(value) ? value.length : undefined
}

function faultIn(run: () => unknown): ScriptFault[] {
  try {
    run()
    return []
  } catch (error) {
    if (error instanceof ScriptFault) return [error]
    throw error
  }
}

/** Runs the evaluator's own checks on whichever arguments are known: one by one, then together. */
export function drawFaults(draw: DrawFacts, {runtime}: Experiment): ScriptFault[] {
  const {operator, constants} = draw
  const single = Object.entries(operator.checks ?? {}).flatMap(([name, check]) => {
    const value = constants[name]
    return value === undefined ? [] : faultIn(() => check(value, name))
  })
  if (single.length > 0 || !operator.checks) return single
  const [choices, weights, fixed] = [lengthOf(draw, 'choices'), lengthOf(draw, 'weights'), fixedArguments(draw)]
  return faultIn(() => {
    if (fixed) operator.plan(fixed, RUNTIMES[runtime].draws)
    if (choices === undefined) return
    if (weights !== undefined && operator.checks?.weights) checkWeightCount(choices, weights)
    if (typeof constants.draws === 'number' && operator.checks?.draws) checkDrawCount(constants.draws, choices)
  })
}

/** No type, range, weight or argument in a script fails for every user who reaches it. */
export const certainFaults = forEachScript((experiment, {facts}) => {
  const inDraws = facts.draws.flatMap((draw) =>
    drawFaults(draw, experiment).map((fault): Problem => ({
      code: fault.code,
      message: fault.message,
      at: (argument(draw.node, fault.argument ?? '') ?? draw.node).at,
    })),
  )
  const inExpressions = facts.faults.map(({fault, at}): Problem => ({
    code: fault.code,
    message: `${fault.message} The script fails for everyone who reaches this.`,
    at,
    tolerated: true,
  }))
  return [...inDraws, ...inExpressions]
})
