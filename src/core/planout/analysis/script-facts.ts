import type {CallNode, ScriptNode} from '../../model/script.js'
import type {DrawOperator} from '../draws.js'
import type {PlacedFault} from '../expression.js'
import type {Value, ValueMap} from '../values.js'

/** The variable that changes the salt, under runtimes that honour it. */
export const EXPERIMENT_SALT = 'experiment_salt'

export type UnitPart = {constant: Value} | {input: string}

export interface Unit {
  /** Undefined when some part is computed for each user. */
  parts: UnitPart[] | undefined
  isList: boolean
  /** The inputs that it is made from, directly or through variables. */
  inputs: string[]
}

/** A test on the way to a draw, and how it came out. */
export interface Condition {
  test: ScriptNode
  holds: boolean
}

export interface DrawFacts {
  node: CallNode
  operator: DrawOperator
  /** The variable whose value holds the draw. */
  variable: string | undefined
  /** The names that may have been assigned last, counting one whose value is being computed. Empty text is none. */
  lastAssigned: readonly string[]
  /** Whether the draw is that whole value, which makes the variable's name its default salt. */
  direct: boolean
  /** The arguments that are the same for every user. */
  constants: ValueMap
  unit: Unit
  /** What `experiment_salt` holds here: null if unset, undefined if it depends on the user. */
  experimentSalt: Value | undefined
  conditions: Condition[]
}

/** An assignment that holds draws, or a draw that stands in a test. */
export interface DrawnParam {
  name: string
  /** The assignment, or the draw itself. */
  node: ScriptNode
  draws: DrawFacts[]
  /** Whether nothing but its draws makes its value differ between users. */
  selfContained: boolean
  /** Its value, given the outcome of its only draw. */
  valueFor(outcome: Value): Value | undefined
}

/** What can be known about a script without running it. */
export interface ScriptFacts {
  draws: DrawFacts[]
  params: DrawnParam[]
  /** Names that may be read before they are set. One is needed unless `??` or an assignment covers for it. */
  inputs: Map<string, {needed: boolean}>
  /** Inputs that go into units, in the order of first use. */
  unitInputs: string[]
  /** Every variable that is set, in the order of first assignment. */
  variables: string[]
  /** Expressions that fail for whoever reaches them. */
  faults: PlacedFault[]
}

/** The arguments that shape a draw, as opposed to those that say what it hashes. */
export function shapingArguments({node}: DrawFacts): string[] {
  return node.args.map(({name}) => name).filter((name) => !['unit', 'salt', 'full_salt'].includes(name))
}

/** The shaping arguments, if all are constant. */
export function fixedArguments(draw: DrawFacts): ValueMap | undefined {
  const names = shapingArguments(draw)
  if (names.some((name) => draw.constants[name] === undefined)) return undefined
  return Object.fromEntries(names.map((name) => [name, draw.constants[name]!]))
}
