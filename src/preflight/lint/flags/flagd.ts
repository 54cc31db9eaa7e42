// The outline of a flagd flag.
import {quote} from '../../../core/base/words.js'
import {
  type Branch as Step,
  type Call,
  callsIn,
  childrenOf,
  constantOf,
  type FlagdProgram,
  type Logic,
  splitArguments,
  variantName,
} from '../../../core/flags/flagd/logic.js'
import type {Flag} from '../../../core/model/flag.js'
import {weightOf} from '../../../project/formats/flags/flagd-draws.js'
import {branchesOf, formOf} from '../../../project/formats/flags/flagd-logic.js'
import {testOf} from './flagd-tests.js'
import {all, type Formula, hashIn, not, opaque, type Range} from './formula.js'
import type {Branch, Outline} from './outline.js'

export interface FlagdOutline extends Outline {
  /** Each test of an `if`, and who gets that far. */
  tests: {logic: Logic; passes: Formula; reach: Formula}[]
  splits: {call: Call; reach: Formula}[]
}

/** The reader has put the flag's name in its place. */
function readsFlagKey(logic: Logic): boolean {
  const {file, start, end} = logic.at
  return logic.kind === 'value'
    ? file.text.slice(start, end).includes('$flagd.flagKey')
    : childrenOf(logic).some(readsFlagKey)
}

/** None unless every weight is a whole number that is spelt out. */
function rangesOf(pairs: Logic[]): Range[] {
  const weights = pairs.map(weightOf)
  if (!weights.every((weight): weight is number => Number.isInteger(weight) && Number(weight) >= 0)) return []
  const total = weights.reduce((sum, weight) => sum + weight, 0)
  let sum = 0
  return total === 0 ? [] : weights.map((weight) => [sum / total, (sum += weight) / total])
}

export function outlineFlagd(flag: Flag<FlagdProgram>): FlagdOutline {
  const outline: FlagdOutline = {flag, chains: [], draws: [], ends: [], tests: [], splits: []}
  const {branches, defaultVariant} = flag.program
  const fallback = defaultVariant === undefined ? "the caller's default" : quote(defaultVariant)

  function given(logic: Logic | undefined): string | undefined {
    const value = constantOf(logic)
    return value === undefined ? undefined : value === null ? fallback : quote(variantName(value))
  }

  /** Gives each pair's variant, and who gets it. */
  function addSplit(call: Call, reach: Formula): {result: Logic | undefined; reach: Formula}[] {
    const draw = call.draw && flag.draws[call.draw.index]
    if (!draw) return [{result: undefined, reach}]
    const {pairs} = splitArguments(call)
    const results = pairs.map((pair) => (pair.kind === 'list' ? pair.items[0] : undefined))
    const arms = draw.units.length > 0 ? rangesOf(pairs) : []
    const {hashed, units, seed} = draw
    const wording = `${units.map(quote).join(' and ')} ${seed === '' ? 'alone' : `with the seed ${quote(seed)}`}`
    outline.splits.push({call, reach})
    outline.draws.push({at: call.at, hashed, units, wording, reach, audience: reach, arms, gives: results.map(given)})
    return results.map((result, i) => ({result, reach: all([reach, arms[i] ? hashIn(hashed, [arms[i]]) : true])}))
  }

  function addInnerSplits(logic: Logic, reach: Formula): void {
    for (const call of callsIn(logic)) if (call.op === 'fractional') addSplit(call, reach)
  }

  function addResult(logic: Logic | undefined, reach: Formula): void {
    if (logic?.kind === 'call' && logic.op === 'if' && logic.args.length >= 2) {
      addChain(branchesOf(logic), reach, 'inner ')
    } else if (logic?.kind === 'call' && logic.op === 'fractional') {
      for (const arm of addSplit(logic, reach)) addResult(arm.result, arm.reach)
    } else {
      outline.ends.push(given(logic))
      if (logic) addInnerSplits(logic, reach)
    }
  }

  function addChain(steps: Step[], reach: Formula, prefix: string): void {
    const chain: Branch[] = []
    outline.chains.push({reach, branches: chain})
    for (const {name, when, then} of steps) {
      const left = all([reach, ...chain.map(({takes}) => not(takes))])
      const form = when ? formOf(when, flag.name) : true
      // A test that several flags share may well tell them apart by name.
      const test = when && readsFlagKey(when) ? opaque(JSON.stringify(form)) : testOf(form)
      // A test that is a reference stands among the evaluators, away from its flag.
      const {at} = when && when.at.start > flag.at.start && when.at.start < then.at.start ? when : then
      chain.push({
        name: when ? prefix + name : `the last ${prefix}branch`,
        at,
        test,
        admits: test,
        takes: test,
        role: when ? 'rule' : 'otherwise',
      })
      if (when) {
        outline.tests.push({logic: when, passes: test, reach: left})
        addInnerSplits(when, left)
      }
      // Null for those who pass a test leaves them to `defaultVariant`, which is then the flag's switch.
      if (when && constantOf(then) === null) outline.ends.push(undefined)
      else addResult(then, all([left, test]))
    }
    if (steps.at(-1)?.when) outline.ends.push(fallback)
  }

  addChain(branches, true, '')
  // A lone split is a rollout that has finished, and a bare name is no targeting.
  return outline.ends.length > 1 ? outline : {...outline, ends: []}
}
