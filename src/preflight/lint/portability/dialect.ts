import {own} from '../../../core/base/json-value.js'
import type {Span} from '../../../core/base/span.js'
import type {CallNode, ScriptNode} from '../../../core/model/script.js'
import {childrenOf} from '../../../core/planout/nodes.js'
import {missingArguments, type OperatorTable} from '../../../core/planout/operators.js'
import type {Inference, Inferred} from '../inference/inference.js'
import {type ArgumentShapes, RESULT_SHAPES} from '../inference/result-shapes.js'
import {layersOf, mayBe} from '../inference/shapes.js'

export interface PortabilityNote {
  at: Span
  message: string
  hint: string
}

/** A node, with what is inferred of it. */
export interface Use<Node = ScriptNode> extends Inferred {
  node: Node
  inference: Inference
}

export interface Call extends Use<CallNode>, ArgumentShapes {
  /** Whether it hashes its unit with values appended. */
  appends: boolean
}

/** When production is known to agree with the evaluator, and what it does the rest of the time. */
export interface Rule<Subject> {
  agrees(subject: Subject): boolean
  /** Follows "In SYSTEM, ". */
  otherwise: string
  hint?: string
}

/** What one interpreter is known to run as it is simulated. Whatever is not named here is warned of. */
export interface Dialect {
  system: string
  /** Whether white space in a name turns into dashes before the name serves as the salt. */
  dashesNames?: boolean
  /** Whether it fails to hash anything but ASCII. */
  asciiOnly?: boolean
  /** For every node. */
  nodes: Rule<Use>[]
  /** For every draw, including custom ones. */
  draws: Rule<Call>[]
  /** The built-in operators that it has. */
  operators: Record<string, Rule<Call>[]>
}

const REWRITE = 'It is simulated as docs/planout.md describes, so production may differ. Write it another way.'
const DECLARE = 'If an input is the cause, declare its type under "attributes" in experiment.yaml.'

function broken<Subject>(rules: Rule<Subject>[], subject: Subject): Omit<Rule<Subject>, 'agrees'> | undefined {
  return rules.find((rule) => !rule.agrees(subject))
}

function noteOn(use: Use, dialect: Dialect, operators: OperatorTable): PortabilityNote | undefined {
  const {node, inference} = use
  const operator = node.kind === 'call' ? operators.get(node.op) : undefined
  let [rule, shapes]: [Omit<Rule<unknown>, 'agrees'> | undefined, Inferred['shape'][]] = [undefined, [use.shape]]
  if (node.kind === 'call') {
    // Other checks report these.
    if (!operator || missingArguments(node, operator).length > 0) return undefined
    const call = {...use, ...inference.argumentsOf(node), node, appends: !!operator.random && !!operator.appends}
    const rules = own(dialect.operators, node.op)
    shapes = [...call.named.values()]
    rule =
      rules || !RESULT_SHAPES.has(node.op)
        ? broken([...(rules ?? []), ...(operator.random ? dialect.draws : [])], call)
        : {otherwise: `there is no ${node.op}, so this script fails.`, hint: 'Write it another way.'}
  }
  rule ??= broken(dialect.nodes, use)
  if (!rule) return undefined
  const untyped = shapes.flatMap(layersOf).some((shape) => mayBe(shape, 'unknown', 'number'))
  const hint = rule.hint ?? (untyped ? `${REWRITE} ${DECLARE}` : REWRITE)
  return {at: node.at, message: `In ${dialect.system}, ${rule.otherwise}`, hint}
}

/** One note for each expression that is not known to agree, at its innermost such place. */
export function portabilityNotes(inference: Inference, dialect: Dialect, operators: OperatorTable): PortabilityNote[] {
  const notes: PortabilityNote[] = []
  const doubted = new Set<ScriptNode>()
  for (const [node, inferred] of inference.nodes) {
    const inherits =
      (node.kind === 'call' || node.kind === 'list') && childrenOf(node).some((child) => doubted.has(child))
    const note = inherits ? undefined : noteOn({...inferred, node, inference}, dialect, operators)
    if (note) notes.push(note)
    if (note || inherits) doubted.add(node)
  }
  return notes
}
