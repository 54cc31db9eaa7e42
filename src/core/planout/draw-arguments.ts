// What each argument of a draw must be. Lint runs these on constants, and the evaluator on everything.
import {plural} from '../base/words.js'
import {asNumeric, describeValue, ScriptFault, type Value} from './values.js'

export function list(value: Value, name: string): Value[] {
  if (Array.isArray(value)) return value
  throw new ScriptFault('type-mismatch', `"${name}" must be a list, not ${describeValue(value)}.`, name)
}

export function number(value: Value, name: string): number {
  const result = asNumeric(value)
  if (result !== undefined) return Number(result)
  throw new ScriptFault('type-mismatch', `"${name}" must be a number, not ${describeValue(value)}.`, name)
}

export function integer(value: Value, name: string): number {
  const result = number(value, name)
  if (Number.isSafeInteger(result)) return result
  throw new ScriptFault('out-of-range', `"${name}" must be a whole number below 2^53, not ${result}.`, name)
}

export function probability(value: Value, name: string): number {
  const p = number(value, name)
  if (p >= 0 && p <= 1) return p
  const percent = p > 1 && p <= 100 ? ` For ${p}%, write ${Number((p / 100).toPrecision(12))}.` : ''
  throw new ScriptFault('out-of-range', `A probability runs from 0 to 1, but "${name}" is ${p}.${percent}`, name)
}

export function weights(value: Value, name: string): number[] {
  const result = list(value, name).map((weight) => number(weight, name))
  const fail = (message: string): never => {
    throw new ScriptFault('bad-weights', message, name)
  }
  if (result.some((weight) => weight < 0)) fail('A weight cannot be negative.')
  if (result.length > 0 && result.every((weight) => weight === 0))
    fail('The weights are all zero, so nobody can be placed.')
  if (!Number.isFinite(result.reduce((sum, weight) => sum + weight, 0))) fail('The weights are too large to add up.')
  return result
}

export function checkWeightCount(choices: number, weightCount: number): void {
  if (choices === weightCount) return
  const message = `There are ${plural(choices, 'choice')} but ${plural(weightCount, 'weight')}; each choice needs one.`
  throw new ScriptFault('bad-weights', message, 'weights')
}

export function checkDrawCount(draws: number, choices: number): void {
  if (draws >= 0 && draws <= choices) return
  throw new ScriptFault('out-of-range', `Cannot make ${draws} draws from ${plural(choices, 'choice')}.`, 'draws')
}

export function checkBounds(min: number, max: number): void {
  if (min > max) throw new ScriptFault('out-of-range', `"min" is ${min}, which is above "max", ${max}.`, 'min')
}
