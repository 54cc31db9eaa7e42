import type {CallNode, ScriptNode} from '../../model/script.js'
import {compileNode, PlacedFault} from '../expression.js'
import type {Evaluate} from '../functions.js'
import type {OperatorTable} from '../operators.js'
import type {Value} from '../values.js'

const UNKNOWN = new Error('This value depends on the user.')

const unknown: Evaluate = () => {
  throw UNKNOWN
}

export interface Knowledge {
  operators: OperatorTable
  variable(name: string): Value | undefined
  /** An outcome to suppose for a draw. */
  draw?(node: CallNode): Value | undefined
  /** Told when the node fails whoever the user is. */
  onFault?(fault: PlacedFault): void
}

/** The node's value if it is the same for every user, else undefined. */
export function constantValue(node: ScriptNode, knowledge: Knowledge): Value | undefined {
  // A block is left alone: in compiled code it may stand in for a node with a mistake.
  if (node.kind === 'seq') return undefined
  const known = (value: Value | undefined): Evaluate => (value === undefined ? unknown : () => value)
  const run = compileNode(node, {
    operators: knowledge.operators,
    get: (name) => known(knowledge.variable(name)),
    draw: (call) => known(knowledge.draw?.(call)),
    set: () => unknown,
    stop: () => unknown,
    stopped: () => false,
    broken: () => unknown,
  })
  try {
    return run(0)
  } catch (error) {
    if (error instanceof PlacedFault) knowledge.onFault?.(error)
    else if (error !== UNKNOWN) throw error
    return undefined
  }
}
