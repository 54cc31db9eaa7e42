// A flag's targeting: a JsonLogic tree with its references resolved.
import type {Json} from '../../base/json-value.js'
import type {Span} from '../../base/span.js'

export const TARGETING_KEY = 'targetingKey'
export const BUILT_IN = '$flagd'

export interface Call {
  kind: 'call'
  at: Span
  op: string
  args: Logic[]
  /** The one argument was written without brackets, so a list that it yields is taken for the arguments. */
  bare: boolean
  /** For `fractional`: its index in the flag's draws, the group of each pair, and the group of those whom it fails. */
  draw?: {index: number; name: string; groups: number[]; failed: number | undefined}
}

export type Logic = Call | {kind: 'value'; at: Span; value: Json} | {kind: 'list'; at: Span; items: Logic[]}

/** A branch of the outermost `if`, or the whole targeting where it is something else. */
export interface Branch {
  name: string
  when: Logic | undefined
  then: Logic
}

export interface FlagdProgram {
  branches: Branch[]
  defaultVariant: string | undefined
}

export type Compiled = (row: number) => Json

/** The value of a tree that holds no operator. */
export function constantOf(logic: Logic | undefined): Json | undefined {
  if (logic?.kind !== 'list') return logic?.kind === 'value' ? logic.value : undefined
  const values = logic.items.map(constantOf)
  return values.includes(undefined) ? undefined : (values as Json[])
}

export function childrenOf(logic: Logic): Logic[] {
  return logic.kind === 'call' ? logic.args : logic.kind === 'list' ? logic.items : []
}

export function callsIn(logic: Logic): Call[] {
  return [...(logic.kind === 'call' ? [logic] : []), ...childrenOf(logic).flatMap(callsIn)]
}

/** The path that a `var` spells out. */
export function pathOf(logic: Logic | undefined): string | undefined {
  if (logic?.kind !== 'call' || logic.op !== 'var') return undefined
  const path = logic.args[0] ? constantOf(logic.args[0]) : ''
  return path === null ? '' : typeof path === 'string' || typeof path === 'number' ? String(path) : undefined
}

/** The arguments of `fractional`: what it hashes, if that is written, and its pairs. */
export function splitArguments({args}: Call): {key: Logic | undefined; pairs: Logic[]} {
  return args[0]?.kind === 'list' ? {key: undefined, pairs: args} : {key: args[0], pairs: args.slice(1)}
}

/** The variant that a result of the targeting names. */
export const variantName = (result: Json): string => (typeof result === 'string' ? result : JSON.stringify(result))
