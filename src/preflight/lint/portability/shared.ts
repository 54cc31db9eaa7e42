// Rules, and parts of rules, that hold in more than one interpreter.
import {EXPERIMENT_SALT} from '../../../core/planout/analysis/script-facts.js'
import {argument} from '../../../core/planout/nodes.js'
import {
  everyOption,
  isOnly,
  isWhole,
  isWithin,
  itemsOf,
  type Kind,
  layersOf,
  leastSize,
  mayBe,
  NUMBERS,
  type Shape,
  soleValue,
} from '../inference/shapes.js'
import type {Call, Rule, Use} from './dialect.js'

export const SCALARS: readonly Kind[] = [...NUMBERS, 'boolean', 'text', 'id']

export const isNumber = (shape: Shape): boolean => isOnly(shape, ...NUMBERS)
export const isNumeric = (shape: Shape): boolean => isOnly(shape, ...NUMBERS, 'boolean')
export const isText = (shape: Shape): boolean => isOnly(shape, 'text')
export const isNeverZero = (shape: Shape): boolean =>
  isWithin(shape, Number.MIN_VALUE, Infinity) || everyOption(shape, (value) => value !== 0)

/** The same rules for several operators. */
export function each(ops: string[], ...rules: Rule<Call>[]): Record<string, Rule<Call>[]> {
  return Object.fromEntries(ops.map((op) => [op, rules]))
}

export function never(otherwise: string): Rule<unknown> {
  return {agrees: () => false, otherwise}
}

export function eitherWay({of}: Call, holds: (a: Shape, b: Shape) => boolean): boolean {
  return holds(of('left'), of('right')) || holds(of('right'), of('left'))
}

/** An input that is compared with a literal is taken to be given, and of that literal's type. */
export function isInputAndLiteral(input: Shape, literal: Shape): boolean {
  return (
    isOnly(input, 'unknown', 'id', ...literal.kinds) && isOnly(literal, ...SCALARS) && soleValue(literal) !== undefined
  )
}

export function areComparable(call: Call): boolean {
  return eitherWay(
    call,
    (a, b) => (isNumeric(a) && isNumeric(b)) || (isOnly(a, 'text', 'id') && isText(b)) || isInputAndLiteral(a, b),
  )
}

/** The operands of `+` or `*` are numbers. A lone boolean would not be turned into one. */
export function hasNumericOperands({of, operands}: Call): boolean {
  return (
    isOnly(of('values'), 'list') &&
    leastSize(of('values')) > 0 &&
    operands.every(operands.length > 1 ? isNumeric : isNumber)
  )
}

export function hasNumberOperands(call: Call): boolean {
  return hasNumericOperands(call) && call.operands.every(isNumber)
}

/** What a draw spells into the string that it hashes, after the salts. */
export function hashedParts({node, of}: Call): Shape[] {
  return [of('unit'), ...(node.op === 'bernoulliFilter' ? [of('choices')] : [])].flatMap(layersOf)
}

export function reserves(names: string[], otherwise: string): Rule<Use> {
  return {
    agrees: ({node}) => (node.kind !== 'set' && node.kind !== 'get') || !names.includes(node.name),
    otherwise,
    hint: 'Use another name.',
  }
}

export const NO_SWITCH_OPERATOR: Rule<Use> = {
  agrees: ({node}) => node.kind !== 'cond' || !node.fromSwitch,
  otherwise: 'the "switch" operator is not run, so this script fails. No PlanOut interpreter has it.',
  hint: 'Compile it again with "experiment compile", which writes "cond".',
}

export const PLAIN_EXPERIMENT_SALT: Rule<Use> = {
  agrees: ({node}) => node.kind !== 'set' || node.name !== EXPERIMENT_SALT,
  otherwise: `${EXPERIMENT_SALT} is an ordinary param and changes no salt.`,
  hint: 'Give each draw a "full_salt" instead.',
}

/** An input has no bounds, so it is taken to be of a size that everyday numbers do not pass. */
const LARGE_INPUT = 2 ** 20

export const EXACT_INTEGERS: Rule<Call> = {
  agrees({node, shape, operands}) {
    const sizes = operands.map(({range = [0]}) =>
      Math.max(...range.map((end) => (Number.isFinite(end) ? Math.abs(end) : LARGE_INPUT))),
    )
    const largest = node.op === 'sum' ? sizes.reduce((a, b) => a + b, 0) : sizes.reduce((a, b) => a * b, 1)
    return !mayBe(shape, 'integer') || largest <= Number.MAX_SAFE_INTEGER
  },
  otherwise: 'integers beyond 2^53 are rounded.',
}

export const WRITTEN_OPERANDS: Rule<Call> = {
  agrees({node}) {
    const values = argument(node, 'values')
    return values?.kind === 'list' && values.bare
  },
  otherwise: 'this operator does not evaluate "values" as a list, so this script fails.',
  hint: 'Write it with &&, || or ??.',
}

export const TEXT_SALT: Rule<Call> = {
  agrees: ({of}) => isOnly(of('salt'), 'text', 'id') && isOnly(of('full_salt'), 'text', 'id'),
  otherwise: 'a salt that is not text makes the script fail.',
}

export const UNSHARED_UNIT: Rule<Call> = {
  agrees: ({node, of, appends}) =>
    !appends || !mayBe(of('unit'), 'list') || ['list', 'literal'].includes(argument(node, 'unit')!.kind),
  otherwise: 'this draw appends to the list that is its unit, which changes the variable that holds it.',
  hint: 'Write the list out in the draw, as in unit=[userid, page].',
}

export const LIST_OF_CHOICES: Rule<Call> = {
  agrees: ({of}) => isOnly(of('choices'), 'list', 'unknown'),
  otherwise: '"choices" that are not a list make the script fail.',
}

export const PROBABILITY: Rule<Call> = {
  agrees: ({of}) => isNumber(of('p')) && (isWithin(of('p'), 0, 1) || !of('p').range!.some(Number.isFinite)),
  otherwise: 'a "p" that is not a number from 0 to 1 fails or goes unchecked.',
}

export const WEIGHTS: Rule<Call> = {
  agrees({of}) {
    const [weights, items] = [of('weights'), itemsOf(of('weights'))]
    const sizes = new Set([...(weights.size ?? []), ...(of('choices').size ?? [])])
    return isOnly(weights, 'list') && isNumber(items) && isWithin(items, 0, Infinity) && sizes.size === 1
  },
  otherwise:
    'weights are not checked: any that are negative, not numbers or unlike the choices in number skew the draw.',
}

export const DRAW_COUNT: Rule<Call> = {
  agrees: ({of}) =>
    isWhole(of('draws')) &&
    isWithin(of('draws'), 0, mayBe(of('choices'), 'unknown') ? Infinity : leastSize(of('choices'))),
  otherwise:
    '"draws" is not checked: one that is no whole number up to the number of choices fails or gives another count.',
}
