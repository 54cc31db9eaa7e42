import type {CallNode, ScriptNode} from '../../../core/model/script.js'
import {constantValue} from '../../../core/planout/analysis/constants.js'
import {argument, callsOf, operandsOf} from '../../../core/planout/nodes.js'
import type {OperatorTable} from '../../../core/planout/operators.js'
import {isTrue, type Value} from '../../../core/planout/values.js'
import {type ArgumentShapes, RESULT_SHAPES} from './result-shapes.js'
import {
  containerOf,
  itemsOf,
  NOTHING,
  NUMBERS,
  type Shape,
  shape,
  shapeOfValue,
  soleValue,
  union,
  UNKNOWN,
} from './shapes.js'

/** What becomes of a node's value. A `fallback` stands before `??`; a value is `assigned` when it is all that is set. */
export type Role = 'statement' | 'test' | 'fallback' | 'assigned' | 'unit' | 'operand'

export interface Inferred {
  shape: Shape
  role: Role
  /** For a name that is read: on which of the paths to here the script has set it. */
  set?: 'always' | 'sometimes' | 'never'
}

export interface Inference {
  /** Every node, with operands before what uses them. */
  nodes: ReadonlyMap<ScriptNode, Inferred>
  /** Whether a value for the name is declared, or read before anything could have set it. */
  isInput(name: string): boolean
  argumentsOf(node: CallNode): ArgumentShapes
}

/** The variables on one path. */
type Scope = Map<string, {shape: Shape; always: boolean}>

const NULL = shapeOfValue(null)

function join(scopes: Scope[]): Scope {
  const joined: Scope = new Map()
  for (const name of new Set(scopes.flatMap((scope) => [...scope.keys()]))) {
    const versions = scopes.map((scope) => scope.get(name))
    const shapes = new Set(versions.flatMap((version) => version?.shape ?? []))
    joined.set(name, {shape: union([...shapes]), always: versions.every((version) => version?.always)})
  }
  return joined
}

class Inferrer implements Inference {
  readonly nodes = new Map<ScriptNode, Inferred>()
  private readonly inputs = new Set<string>()
  /** Inputs count as given, except those for which the script has a `??`. */
  private readonly optional: Set<string>
  /** Names that the text so far sets, on any path. */
  private readonly assigned = new Set<string>()
  private scope: Scope = new Map()
  private returned = false

  constructor(
    script: ScriptNode,
    private readonly operators: OperatorTable,
    private readonly declared: (name: string) => Shape | undefined,
  ) {
    const fallbacks = callsOf(script).flatMap((node) => (node.op === 'coalesce' ? operandsOf(node).slice(0, -1) : []))
    this.optional = new Set(fallbacks.flatMap((node) => (node.kind === 'get' ? [node.name] : [])))
    this.visit(script, 'statement')
  }

  isInput(name: string): boolean {
    return this.inputs.has(name) || this.declared(name) !== undefined
  }

  argumentsOf(node: CallNode): ArgumentShapes {
    const shapeOf = (child: ScriptNode): Shape => this.nodes.get(child)!.shape
    const named = new Map(node.args.map(({name, value}) => [name, shapeOf(value)]))
    const of = (name: string): Shape => named.get(name) ?? NOTHING
    const written = argument(node, 'values')?.kind === 'list'
    return {named, of, operands: written ? operandsOf(node).map(shapeOf) : [itemsOf(of('values'))]}
  }

  private visit(node: ScriptNode, role: Role, itemRole: (index: number) => Role = () => 'operand'): Shape {
    const inferred = node.kind === 'get' ? this.read(node.name) : {shape: this.shapeOf(node, itemRole)}
    this.nodes.set(node, {...inferred, role})
    return inferred.shape
  }

  private shapeOf(node: Exclude<ScriptNode, {kind: 'get'}>, itemRole: (index: number) => Role): Shape {
    switch (node.kind) {
      case 'value':
        return node.float ? {...shapeOfValue(node.value), kinds: shape('float').kinds} : shapeOfValue(node.value)
      case 'literal':
        return shapeOfValue(node.value)
      case 'list': {
        const items = node.items.map((item, i) => this.visit(item, itemRole(i)))
        const values = items.map(soleValue)
        return {
          ...containerOf('list', items),
          options: values.every((value) => value !== undefined) ? [values] : undefined,
        }
      }
      case 'call':
        return this.call(node)
      case 'cond':
        return this.branch(node)
      case 'set': {
        const value = this.visit(node.value, 'assigned')
        this.assigned.add(node.name)
        this.scope.set(node.name, {shape: value, always: true})
        return NULL
      }
      case 'return':
        this.visit(node.value, 'test')
        this.returned = true
        return NULL
      case 'seq':
        for (const statement of node.body) this.visit(statement, 'statement')
        return NULL
    }
  }

  private read(name: string): Omit<Inferred, 'role'> {
    const variable = this.scope.get(name)
    if (variable?.always) return {shape: variable.shape, set: 'always'}
    if (!this.assigned.has(name)) this.inputs.add(name)
    const input = this.isInput(name) ? (this.declared(name) ?? UNKNOWN) : NULL
    const shapes = [input, variable?.shape ?? NOTHING, this.optional.has(name) ? NULL : NOTHING]
    return {shape: union(shapes), set: variable ? 'sometimes' : 'never'}
  }

  private branch({branches}: ScriptNode & {kind: 'cond'}): Shape {
    const [before, unreached] = [this.scope, this.returned]
    const [paths, results]: [Scope[], Shape[]] = [[], [NULL]]
    let exhaustive = false
    for (const {test, then} of branches) {
      this.scope = before
      const outcome = soleValue(this.visit(test, 'test'))
      this.scope = new Map(before)
      this.returned = false
      results.push(this.visit(then, 'statement'))
      if (!this.returned) paths.push(this.scope)
      exhaustive ||= outcome !== undefined && isTrue(outcome)
    }
    if (!exhaustive) paths.push(before)
    this.returned = unreached || paths.length === 0
    this.scope = paths.length > 0 ? join(paths) : before
    return union(results)
  }

  private call(node: CallNode): Shape {
    const {op} = node
    const last = operandsOf(node).length - 1
    const itemRole = (i: number): Role =>
      op === 'and' || op === 'or' ? 'test' : op === 'coalesce' && i < last ? 'fallback' : 'operand'
    const random = this.operators.get(op)?.random
    for (const {name, value} of node.args)
      this.visit(value, op === 'not' ? 'test' : random && name === 'unit' ? 'unit' : 'operand', itemRole)
    const args = this.argumentsOf(node)
    const result = RESULT_SHAPES.get(op)?.(args)
    if (!result) return UNKNOWN
    const value = random ? undefined : this.folded(node, args)
    if (value === undefined) return result
    // Folding does not tell 2.0 from 2, so a number keeps the kinds that were inferred.
    const exact = shapeOfValue(value)
    if (typeof value !== 'number') return {...exact, items: result.items}
    const kinds = NUMBERS.filter((kind) => result.kinds.has(kind))
    return kinds.length > 0 ? {...exact, kinds: new Set(kinds)} : exact
  }

  private folded(node: CallNode, {named}: ArgumentShapes): Value | undefined {
    if ([...named.values()].some((given) => soleValue(given) === undefined)) return undefined
    return constantValue(node, {
      operators: this.operators,
      variable: (name) => soleValue(this.read(name).shape),
    })
  }
}

/** Which kinds of value each node of a script may hold. `declared` gives what is known of an input. */
export function infer(
  script: ScriptNode,
  operators: OperatorTable,
  declared: (name: string) => Shape | undefined,
): Inference {
  return new Inferrer(script, operators, declared)
}
