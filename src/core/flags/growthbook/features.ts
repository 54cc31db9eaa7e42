// A feature's rules, compiled to closures.
import type {Json} from '../../base/json-value.js'
import {quote} from '../../base/words.js'
import {type FlagReason, type FlagScope, UNDECIDED} from '../runtime.js'
import {compileCondition, type Surroundings} from './conditions.js'
import {compileLottery} from './lottery.js'
import type {Arm, Feature, GrowthbookProgram, Prerequisite, Rule, Served} from './program.js'
import {NotReproduced} from './verdicts.js'

export interface Outcome extends Served {
  reason: FlagReason
  /** What `--explain` says of it. */
  words: string
}

/** Undefined passes the user on. */
type Step = (row: number) => Outcome | undefined
type Evaluate = (row: number) => Outcome

function nothing(reason: FlagReason, words: string): Outcome {
  return {value: null, variant: UNDECIDED, reason, words}
}

function serving(served: Served, reason: FlagReason): Outcome {
  const words = served.value === null ? "gives null, so the caller's default" : `gives ${JSON.stringify(served.value)}`
  return {...served, reason, words}
}

const CYCLE = nothing('error', 'its prerequisites form a cycle, which gives null')
const THROWN = nothing('error', 'the SDK throws, since "meta" has no entry for the arm')
const BLOCKED = nothing('default', "the gate is shut, which gives null, so the caller's default")
const UNKNOWN = nothing('default', 'there is no such feature')

interface Compiling {
  scope: FlagScope
  around: Surroundings
  parent: (key: string) => Evaluate
}

/** True when it is met, false when the rule is skipped, and otherwise how the feature ends. */
function compilePrerequisite(
  {key, condition, gate}: Prerequisite,
  step: string,
  {scope: {trace}, around, parent}: Compiling,
): (row: number) => boolean | Outcome {
  const evaluate = parent(key)
  const passes = compileCondition<Json>(condition, (name) => (value) => (name === 'value' ? value : null), around)
  return (row) => {
    const outcome = evaluate(row)
    if (outcome.reason === 'error') return outcome
    const met = passes(outcome.value)
    trace?.(
      step,
      `the prerequisite ${quote(key)} is ${JSON.stringify(outcome.value)}, which ${met ? 'passes' : 'fails'}`,
    )
    return met || (gate && BLOCKED)
  }
}

function compileAction({name, action}: Rule, missed: Outcome | undefined, scope: FlagScope): Step {
  if (action.kind === 'skip') {
    return () => {
      scope.trace?.(name, `skipped, since ${action.why}`)
      return missed
    }
  }
  if (action.kind === 'force') {
    const outcome = serving(action.served, action.rollout ? 'split' : 'targeting')
    const rollout = action.rollout && compileLottery(action.rollout, name, scope)
    return rollout ? (row) => (rollout(row) < 0 ? undefined : outcome) : () => outcome
  }
  const outcomeOf = (arm: Arm): Outcome | undefined =>
    arm === 'passthrough' ? undefined : arm === 'throws' ? THROWN : serving(arm, 'split')
  const outcomes = action.arms.map(outcomeOf)
  const lottery = compileLottery(action.lottery, name, scope)
  return (row) => {
    const index = lottery(row)
    if (index < 0 || index >= outcomes.length) return missed
    if (!outcomes[index]) scope.trace?.(name, `arm ${index} is a passthrough, so the next rule is tried`)
    return outcomes[index]
  }
}

function compileRule(rule: Rule, compiling: Compiling): Step {
  const {scope, around} = compiling
  const {name, action, condition} = rule
  const prerequisites = rule.prerequisites.map((each) => compilePrerequisite(each, name, compiling))
  const filters = rule.filters.map((filter, i) => compileLottery(filter, `${name} filter ${i + 1}`, scope))
  const namespace =
    action.kind === 'split' && action.namespace && compileLottery(action.namespace, `${name} namespace`, scope)
  const passes = condition !== undefined && compileCondition<number>(condition, (key) => scope.attribute(key), around)
  const missed = rule.throwsOnMiss ? THROWN : undefined
  const act = compileAction(rule, missed, scope)
  return (row) => {
    for (const prerequisite of prerequisites) {
      const met = prerequisite(row)
      if (met !== true) return met || undefined
    }
    for (const filter of filters) if (filter(row) < 0) return undefined
    if (namespace && namespace(row) < 0) return missed
    if (!passes) return act(row)
    const matches = passes(row)
    scope.trace?.(name, matches ? 'the condition matches' : 'the condition does not match')
    return matches ? act(row) : missed
  }
}

function compileFeature({rules, fallback}: Feature, compiling: Compiling): Evaluate {
  const {trace} = compiling.scope
  const steps = rules.map((rule) => compileRule(rule, compiling))
  const otherwise = serving(fallback, rules.length > 0 ? 'default' : 'static')
  return (row) => {
    for (let i = 0; i < steps.length; i++) {
      const outcome = attemptStep(steps[i]!, row)
      if (!outcome) continue
      trace?.(rules[i]!.name, outcome.words)
      return outcome
    }
    trace?.('default', otherwise.words)
    return otherwise
  }
}

function attemptStep(step: Step, row: number): Outcome | undefined {
  try {
    return step(row)
  } catch (error) {
    if (error instanceof NotReproduced) return nothing('error', `not reproduced: ${error.message}`)
    throw error
  }
}

export function compileProgram({feature, features, savedGroups}: GrowthbookProgram, scope: FlagScope): Evaluate {
  const around = {savedGroups, libraries: scope.libraries, within: []}
  // A parent's draws and steps belong to its own flag.
  const quiet: FlagScope = {...scope, attribute: (name) => scope.attribute(name), picks: [], trace: undefined}
  const parents = new Map<string, Evaluate>([[feature.key, () => CYCLE]])
  let decision = 0

  function parent(key: string): Evaluate {
    const definition = features.get(key)
    if (!definition) return () => UNKNOWN
    if (parents.has(key)) return parents.get(key)!
    // Each parent runs once a decision. One that is asked again before it has answered is in a cycle.
    let askedIn = -1
    let outcome = CYCLE
    parents.set(key, (row) => {
      if (askedIn === decision) return outcome
      askedIn = decision
      outcome = CYCLE
      return (outcome = evaluate(row))
    })
    const evaluate = compileFeature(definition, {scope: quiet, around, parent})
    return parents.get(key)!
  }

  const evaluate = compileFeature(feature, {scope, around, parent})
  return (row) => {
    decision++
    return evaluate(row)
  }
}
