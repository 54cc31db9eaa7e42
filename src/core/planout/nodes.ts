import type {Span} from '../base/span.js'
import type {CallNode, ScriptNode} from '../model/script.js'

export function call(op: string, at: Span, args: Record<string, ScriptNode>): CallNode {
  return {kind: 'call', at, op, args: Object.entries(args).map(([name, value]) => ({name, nameAt: value.at, value}))}
}

/** The last one, if it is repeated, as in the official compiler. */
export function argument(node: CallNode, name: string): ScriptNode | undefined {
  return node.args.findLast((arg) => arg.name === name)?.value
}

/** The operands of `a && b`, `a + b` and the like. */
export function operandsOf(node: CallNode): ScriptNode[] {
  const values = argument(node, 'values')
  return values?.kind === 'list' ? values.items : []
}

export function childrenOf(node: ScriptNode): ScriptNode[] {
  switch (node.kind) {
    case 'list':
      return node.items
    case 'set':
    case 'return':
      return [node.value]
    case 'seq':
      return node.body
    case 'cond':
      return node.branches.flatMap(({test, then}) => [test, then])
    case 'call':
      return node.args.map(({value}) => value)
    default:
      return []
  }
}

/** The node and all below it, in the order written. */
export function nodesOf(root: ScriptNode): ScriptNode[] {
  const nodes: ScriptNode[] = []
  for (const pending = [root]; pending.length > 0;) {
    const node = pending.pop()!
    nodes.push(node)
    const children = childrenOf(node)
    for (let i = children.length - 1; i >= 0; i--) pending.push(children[i]!)
  }
  return nodes
}

export function callsOf(root: ScriptNode): CallNode[] {
  return nodesOf(root).filter((node) => node.kind === 'call')
}

/** The keys of the operators that give a script its structure. A list is marked `[]`. */
export const STRUCTURE = new Map([
  ['literal', ['value']],
  ['array', ['values[]']],
  ['get', ['var']],
  ['set', ['var', 'value']],
  ['seq', ['seq[]']],
  ['cond', ['cond[]']],
  ['switch', ['cases[]']],
  ['return', ['value']],
])
