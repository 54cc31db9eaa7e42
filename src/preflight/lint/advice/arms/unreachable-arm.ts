import {showValue} from '../../../../core/base/json-value.js'
import type {Problem} from '../../../../core/base/problem.js'
import {listOf, quote} from '../../../../core/base/words.js'
import type {Experiment, Variant} from '../../../../core/model/project.js'
import {controlVariant} from '../../../../core/model/queries.js'
import type {DrawFacts} from '../../../../core/planout/analysis/script-facts.js'
import {asNumeric, toJsonValue, type Value} from '../../../../core/planout/values.js'
import {onlyValue} from '../../paths/possible.js'
import type {Advisor, Study} from '../study.js'
import {enrols, valuesIn} from './context.js'

const HINT = 'Give each arm a share. To hold the experiment back, pause it; to ship one arm, name it the winner.'

function amongVariants(experiment: Experiment, variants: Variant[]): Problem[] {
  const control = controlVariant(experiment, variants)
  const empty = variants.filter(({weight}) => weight === 0)
  if (empty.includes(control)) {
    const message = `The control, ${quote(control.name)}, has a weight of 0, so no user is enrolled in it and there is nothing to compare against.`
    return [{code: 'unreachable', at: control.at, message, hint: HINT}]
  }
  if (empty.length === 0 || variants.length - empty.length > 1) return []
  const message = `With a weight of 0 for ${listOf(empty.map(({name}) => quote(name)))}, every enrolled user gets ${quote(control.name)}.`
  return [{code: 'unreachable', at: empty[0]!.at, message, hint: HINT}]
}

/** The one outcome that a draw's odds leave, out of several. */
function certainOutcome({node, constants: {p, choices, weights}}: DrawFacts): string | undefined {
  const odds = p === undefined ? undefined : asNumeric(p)
  if (odds === 0 || odds === 1) {
    if (node.op === 'bernoulliTrial') return String(odds)
    if (node.op === 'bernoulliFilter') return odds === 0 ? 'none of the choices' : 'all of the choices'
  }
  if (node.op !== 'weightedChoice' || !Array.isArray(choices) || !Array.isArray(weights)) return undefined
  const left = choices.filter((_, i) => asNumeric(weights[i] ?? 0) !== 0)
  return left.length === 1 && choices.length > 1 ? quote(showValue(toJsonValue(left[0]!))) : undefined
}

function emptyControl({node, constants: {choices, weights}}: DrawFacts): Problem[] {
  if (!Array.isArray(choices) || !Array.isArray(weights)) return []
  const isControl = (choice: Value): boolean => choice === 'control' || choice === 'baseline'
  const shares = choices.flatMap((choice, i) => (isControl(choice) ? [asNumeric(weights[i] ?? 0)] : []))
  if (shares.length === 0 || shares.some((share) => share !== 0)) return []
  const message =
    'The control has a weight of 0, so this draw gives it to no user and there is nothing to compare against.'
  return [{code: 'unreachable', at: node.at, message, hint: HINT}]
}

/** A coin that only lets users in to another draw is a ramp or a holdout, and may come to let everyone in. */
function isOpenGate({variable}: DrawFacts, outcome: string, {facts, follow}: Study): boolean {
  if (variable === undefined || facts.draws.every((other) => certainOutcome(other) !== undefined)) return false
  const enrolled = follow({ignoreOdds: true}).enrolling
  return onlyValue(valuesIn(enrolled, variable)) === Number(outcome)
}

/** A live experiment has users in its control and in another arm. */
export const unreachableArm: Advisor = (study) => {
  const {experiment, facts} = study
  const {design} = experiment
  if (!enrols(experiment)) return []
  if (design.kind === 'variants') return amongVariants(experiment, design.variants)
  return facts.draws.flatMap((draw): Problem[] => {
    const outcome = certainOutcome(draw)
    if (outcome === undefined) return emptyControl(draw)
    if (isOpenGate(draw, outcome, study)) return []
    // One group, such as staff, may be given an arm while the others draw for it.
    if (facts.draws.some((other) => other.variable === draw.variable && certainOutcome(other) === undefined)) return []
    const message = `With these odds the draw always gives ${outcome}, so no user gets another arm from it.`
    return [{code: 'unreachable', at: draw.node.at, message, hint: HINT}]
  })
}
