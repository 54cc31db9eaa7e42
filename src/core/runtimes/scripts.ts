import type {CustomOperators} from '../model/operator.js'
import type {Experiment, Variant} from '../model/project.js'
import type {ScriptNode} from '../model/script.js'
import {analyze} from '../planout/analysis/analyze.js'
import type {DrawFacts, ScriptFacts} from '../planout/analysis/script-facts.js'
import {factorialScript, VARIANT} from '../planout/lowering.js'
import {argument, call} from '../planout/nodes.js'
import {operatorTable} from '../planout/operators.js'
import type {Value} from '../planout/values.js'
import {DRAWINGS} from './drawings.js'
import type {Drawing} from './runtime.js'

/** Variants in the order in which the runtime draws them. */
export function arrangedVariants(experiment: Experiment, variants: Variant[]): Variant[] {
  return DRAWINGS[experiment.runtime].arrange?.(variants) ?? variants
}

/** Every design as the script that draws it, so that one evaluator serves all. */
function scriptOf(experiment: Experiment): ScriptNode {
  const {design, unit} = experiment
  if (design.kind === 'script') return design.script
  if (design.kind === 'factors') return factorialScript(design.factors, unit, design.at)
  const variants = arrangedVariants(experiment, design.variants)
  const weights = variants.flatMap(({weight}) => weight ?? [])
  const levels = variants.map(({name}) => name)
  const factor = {name: VARIANT, at: design.at, levels, weights: weights.length > 0 ? weights : undefined}
  return factorialScript([factor], unit, design.at)
}

export interface Lowered {
  script: ScriptNode
  facts: ScriptFacts
}

const lowered = new WeakMap<Experiment, Lowered>()

/** An experiment's script, and what can be known about it. */
export function lower(experiment: Experiment, operators: CustomOperators): Lowered {
  let result = lowered.get(experiment)
  if (!result) {
    const script = scriptOf(experiment)
    lowered.set(experiment, (result = {script, facts: analyze(script, operatorTable(operators))}))
  }
  return result
}

/** The salt that a draw has without a `salt` argument. */
export function defaultSalt(draw: DrawFacts, runtime: Drawing): string | undefined {
  if (runtime.saltsNestedDraws) return draw.variable ?? draw.lastAssigned[0]
  return draw.direct ? draw.variable : undefined
}

/**
 * What a draw hashes before its unit. `read` gives a salt argument's value, or that of
 * `experiment_salt`; where it gives undefined, so does this.
 */
export function drawPrefix(
  draw: DrawFacts,
  experiment: Experiment,
  read: (name: 'salt' | 'full_salt' | 'experiment_salt') => Value | undefined,
): string | undefined {
  const runtime = DRAWINGS[experiment.runtime]
  const spelt = (value: Value | undefined): string | undefined =>
    value === undefined ? undefined : runtime.spelling.unit(value)
  if (argument(draw.node, 'full_salt')) return spelt(read('full_salt'))?.concat('.')
  const changed = runtime.honoursExperimentSalt ? read('experiment_salt') : null
  const salt = changed === null ? experiment.salt : spelt(changed)
  const param = argument(draw.node, 'salt') ? spelt(read('salt')) : defaultSalt(draw, runtime)
  return salt === undefined || param === undefined ? undefined : runtime.spelling.prefix(salt, param)
}

/** Equal for two draws that hash the same string for a user; undefined if that cannot be told. */
export function hashedString(draw: DrawFacts, experiment: Experiment): string | undefined {
  const prefix = fixedPrefix(draw, experiment)
  const {spelling, describeHash} = DRAWINGS[experiment.runtime]
  const unit = draw.unit.parts
    ?.map((part) => ('input' in part ? `<${part.input}>` : spelling.unit(part.constant)))
    .join('.')
  if (prefix === undefined || unit === undefined) return undefined
  return (describeHash?.(prefix, unit) ?? prefix + unit) + (draw.operator.appends ? '.<item>' : '')
}

/** The prefix, if it is the same for every user. */
export function fixedPrefix(draw: DrawFacts, experiment: Experiment): string | undefined {
  return drawPrefix(draw, experiment, (name) =>
    name === 'experiment_salt' ? draw.experimentSalt : draw.constants[name],
  )
}

/** The param that `traffic` draws. */
export const TRAFFIC = 'experiment_traffic'

const gates = new WeakMap<Experiment, Experiment>()

/** The draw that lets `traffic` percent of users in, as an experiment of its own. Undefined where all pass. */
export function gateOf(experiment: Experiment): Experiment | undefined {
  const {traffic, runtime, unit, trafficAt: at = experiment.at} = experiment
  if (traffic === 100) return undefined
  if (!gates.has(experiment)) {
    const p: ScriptNode = {kind: 'value', at, value: traffic / 100}
    const value = call('bernoulliTrial', at, {p, unit: {kind: 'get', at, name: unit}})
    gates.set(experiment, {
      ...experiment,
      // A system that runs no scripts has no such draw, so the reference's is used.
      runtime: DRAWINGS[runtime].noScripts ? 'planout' : runtime,
      traffic: 100,
      design: {kind: 'script', at, script: {kind: 'seq', at, body: [{kind: 'set', at, name: TRAFFIC, value}]}},
    })
  }
  return gates.get(experiment)
}
