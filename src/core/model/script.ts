import type {Json} from '../base/json-value.js'
import type {Span} from '../base/span.js'

export interface Argument {
  name: string
  nameAt: Span
  value: ScriptNode
}

export interface Branch {
  test: ScriptNode
  then: ScriptNode
}

/** Any operator that is not part of the script's structure: a draw, `+`, `index`, a custom one. */
export interface CallNode {
  kind: 'call'
  at: Span
  op: string
  args: Argument[]
  /** Written as `name(...)`, where the official compiler puts `op` after the arguments. */
  called?: boolean
  /** A `!` that a binary operator follows with no parentheses, which compilers read differently. */
  beforeInfix?: boolean
}

/** PlanOut code, from source or from compiled JSON. */
export type ScriptNode =
  /** `float` marks a whole number that compiled JSON spells with a point or an exponent. */
  | {kind: 'value'; at: Span; value: Json; float?: boolean}
  | {kind: 'literal'; at: Span; value: Json}
  /** `bare` is a plain JSON list, as opposed to the `array` operator. */
  | {kind: 'list'; at: Span; items: ScriptNode[]; bare: boolean}
  | {kind: 'get'; at: Span; name: string}
  | {kind: 'set'; at: Span; name: string; value: ScriptNode}
  | {kind: 'seq'; at: Span; body: ScriptNode[]}
  /** `fromSwitch` marks compiled JSON that held the `switch` operator, and `writtenAsSwitch` source that did. */
  | {kind: 'cond'; at: Span; branches: Branch[]; fromSwitch?: boolean; writtenAsSwitch?: boolean}
  | {kind: 'return'; at: Span; value: ScriptNode}
  | CallNode
