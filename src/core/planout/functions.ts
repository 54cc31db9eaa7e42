import {own} from '../base/json-value.js'
import {add, divide, finite, modulo, multiply, negate, numeric, round} from './arithmetic.js'
import {list} from './draw-arguments.js'
import {
  areEqual,
  asNumeric,
  asText,
  compareValues,
  describeValue,
  isTrue,
  isValueMap,
  ScriptFault,
  type Value,
  type ValueMap,
} from './values.js'

/** Computes a value for the user in one row of the current block. */
export type Evaluate = (row: number) => Value

export interface Operand {
  run: Evaluate
  /** For a list that is written out: its items, so that they can be read without building it. */
  items?: Evaluate[] | undefined
}

/** An operator with no randomness. */
export interface FunctionOperator {
  random?: false
  required: readonly string[]
  /** `any` accepts every name. */
  optional: readonly string[] | 'any'
  /** Other names that a runtime may give a required argument. */
  standIns?: Record<string, string>
  build(args: ReadonlyMap<string, Operand>): Evaluate
}

function unary(apply: (value: Value) => Value): FunctionOperator {
  return {
    required: ['value'],
    optional: [],
    build(args) {
      const value = args.get('value')!.run
      return (row) => apply(value(row))
    },
  }
}

function binary(apply: (a: Value, b: Value) => Value, required = ['left', 'right']): FunctionOperator {
  return {
    required,
    optional: [],
    build(args) {
      const [a, b] = required.map((name) => args.get(name)!.run) as [Evaluate, Evaluate]
      return (row) => apply(a(row), b(row))
    },
  }
}

/** An operator over `values`, which may be written out or computed. */
function variadic(over: (items: Evaluate[], row: number) => Value): FunctionOperator {
  return {
    required: ['values'],
    optional: [],
    build(args) {
      const {run, items} = args.get('values')!
      if (items) return (row) => over(items, row)
      return (row) =>
        over(
          list(run(row), 'values').map((value) => () => value),
          row,
        )
    },
  }
}

function fold(combine: (a: Value, b: Value) => Value, start?: Value): FunctionOperator {
  return variadic((items, row) => {
    if (start === undefined && items.length === 0) throw new ScriptFault('bad-arguments', 'There are no values.')
    let result = start ?? items[0]!(row)
    for (let i = start === undefined ? 1 : 0; i < items.length; i++) result = combine(result, items[i]!(row))
    return result
  })
}

function shortCircuit(stopsAt: boolean): FunctionOperator {
  return variadic((items, row) => {
    for (const item of items) if (isTrue(item(row)) === stopsAt) return stopsAt
    return !stopsAt
  })
}

function coalesce(items: Evaluate[], row: number): Value {
  for (const item of items) {
    const value = item(row)
    if (value !== null) return value
  }
  return null
}

function index(base: Value, key: Value): Value {
  if (isValueMap(base)) {
    const name = asText(key)
    return name === undefined ? null : (own(base, name) ?? null)
  }
  if (!Array.isArray(base)) throw new ScriptFault('type-mismatch', `Cannot index ${describeValue(base)}.`)
  const place = Number(asNumeric(key) ?? NaN)
  if (place < 0 || place >= base.length) return null
  if (Number.isInteger(place)) return base[place]!
  throw new ScriptFault('type-mismatch', `The index of a list must be a whole number, not ${describeValue(key)}.`)
}

function length(value: Value): Value {
  const text = asText(value)
  if (text !== undefined) return [...text].length
  if (Array.isArray(value) || isValueMap(value)) return Object.keys(value).length
  throw new ScriptFault('type-mismatch', `${describeValue(value)} has no length.`)
}

/** Evaluates every argument, by name. */
export function namedValues(args: ReadonlyMap<string, Operand>, leftOut: readonly string[]): (row: number) => ValueMap {
  const kept = [...args].filter(([name]) => !leftOut.includes(name))
  return (row) => Object.fromEntries(kept.map(([name, {run}]) => [name, run(row)]))
}

export const FUNCTIONS: Record<string, FunctionOperator> = {
  and: shortCircuit(false),
  or: shortCircuit(true),
  not: unary((value) => !isTrue(value)),
  coalesce: variadic(coalesce),
  equals: binary(areEqual),
  '>': binary((a, b) => compareValues(a, b) > 0),
  '<': binary((a, b) => compareValues(a, b) < 0),
  '>=': binary((a, b) => compareValues(a, b) >= 0),
  '<=': binary((a, b) => compareValues(a, b) <= 0),
  '%': binary(modulo),
  '/': binary(divide),
  sum: fold(add, 0),
  product: fold(multiply),
  min: fold((a, b) => (compareValues(b, a) < 0 ? b : a)),
  max: fold((a, b) => (compareValues(b, a) > 0 ? b : a)),
  negative: unary(negate),
  round: unary(round),
  exp: unary((value) => finite(Math.exp(Number(numeric(value))))),
  sqrt: unary((value) => finite(Math.sqrt(Number(numeric(value))))),
  length: {
    ...unary(length),
    standIns: {value: 'values'},
    build(args) {
      const {run} = args.get('value') ?? args.get('values')!
      return (row) => length(run(row))
    },
  },
  index: binary(index, ['base', 'index']),
  // PlanOut drops a key named `salt`, since assignment plants one there.
  map: {required: [], optional: 'any', build: (args) => namedValues(args, ['salt'])},
}
