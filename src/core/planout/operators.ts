import {messageOf, UserError} from '../base/errors.js'
import {isMap, type Json, type JsonMap, own} from '../base/json-value.js'
import {quote} from '../base/words.js'
import type {CustomOperator, CustomOperators, Random} from '../model/operator.js'
import type {CallNode} from '../model/script.js'
import type {Chance} from './chance.js'
import {type DrawOperator, DRAWS, SALT_ARGUMENTS} from './draws.js'
import {type FunctionOperator, FUNCTIONS, namedValues} from './functions.js'
import {argument, STRUCTURE} from './nodes.js'
import {ScriptFault, toJsonValue, type ValueMap} from './values.js'

export type Operator = FunctionOperator | DrawOperator
export type OperatorTable = ReadonlyMap<string, Operator>

function isJson(value: unknown): value is Json {
  if (typeof value === 'number') return Number.isFinite(value)
  if (typeof value === 'object') return value === null || Object.values(value).every(isJson)
  return typeof value === 'string' || typeof value === 'boolean'
}

function callCustom(name: string, args: ValueMap, evaluate: (args: JsonMap) => unknown): Json {
  let result: unknown
  try {
    result = evaluate(toJsonValue(args) as JsonMap)
  } catch (error) {
    throw new ScriptFault('bad-arguments', `The operator ${name} failed: ${messageOf(error)}`)
  }
  if (!(result instanceof Promise) && isJson(result)) return result
  throw new ScriptFault('type-mismatch', `The operator ${name} returned something that is not a JSON value.`)
}

function toRandom(chance: Chance): Random {
  return {
    hash: (appended) => chance.hash(appended),
    uniform: (min, max, appended) => min + (max - min) * chance.uniform(appended),
  }
}

function adopt(name: string, custom: CustomOperator): Operator {
  const {required = [], optional = []} = custom
  if (!custom.random) {
    return {
      required,
      optional,
      build(args) {
        const values = namedValues(args, [])
        return (row) => callCustom(name, values(row), (given) => custom.evaluate(given))
      },
    }
  }
  return {
    random: true,
    required: [...new Set([...required, 'unit'])],
    optional: [...new Set([...optional, ...SALT_ARGUMENTS])],
    continuous: custom.continuous ?? false,
    plan: (args) => ({
      run: (chance) => callCustom(name, args, (given) => custom.evaluate(given, toRandom(chance))),
    }),
  }
}

const BUILT_IN: OperatorTable = new Map(Object.entries({...FUNCTIONS, ...DRAWS}))
const tables = new WeakMap<CustomOperators, OperatorTable>()

/** PlanOut's operators and a project's own. */
export function operatorTable(custom: CustomOperators): OperatorTable {
  let table = tables.get(custom)
  if (!table) {
    table = new Map([
      ...BUILT_IN,
      ...Object.entries(custom).map(([name, operator]) => [name, adopt(name, operator)] as const),
    ])
    tables.set(custom, table)
  }
  return table
}

/** Checks operators that come from a user's module, where types promise nothing. */
export function checkOperators(operators: unknown): CustomOperators {
  const hint = 'Export {name: {required: [...], optional: [...], random, evaluate}} as the default.'
  if (!isMap(operators)) throw new UserError('Custom operators must be a map from names to operators.', hint)
  for (const [name, operator] of Object.entries(operators)) {
    if (BUILT_IN.has(name) || STRUCTURE.has(name)) {
      throw new UserError(`The custom operator ${quote(name)} has the name of one of PlanOut's own.`, 'Rename it.')
    }
    const isNames = (names: unknown = []): boolean =>
      Array.isArray(names) && names.every((item) => typeof item === 'string')
    if (
      !isMap(operator) ||
      typeof own(operator, 'evaluate') !== 'function' ||
      !isNames(operator.required) ||
      !isNames(operator.optional)
    ) {
      throw new UserError(
        `The custom operator ${quote(name)} needs an "evaluate" function and lists of argument names.`,
        hint,
      )
    }
  }
  return operators as unknown as CustomOperators
}

export function missingArguments(node: CallNode, operator: Operator): string[] {
  const standIns = operator.random ? undefined : operator.standIns
  return operator.required.filter((name) => !argument(node, name) && !argument(node, standIns?.[name] ?? name))
}
