// What a script says, as opposed to what it does.
import {positionOf} from '../../../../core/base/span.js'
import type {Experiment, Project} from '../../../../core/model/project.js'
import type {CallNode, ScriptNode} from '../../../../core/model/script.js'
import {EXPERIMENT_SALT} from '../../../../core/planout/analysis/script-facts.js'
import {argument, callsOf, childrenOf, nodesOf, operandsOf} from '../../../../core/planout/nodes.js'

export type Read = ScriptNode & {kind: 'get'}

export function readsIn(root: ScriptNode): Read[] {
  return nodesOf(root).filter((node) => node.kind === 'get')
}

export function statementsOf(node: ScriptNode): ScriptNode[] {
  return node.kind === 'seq' ? node.body : [node]
}

export function lineOf({at}: ScriptNode): number {
  return positionOf(at.file, at.start).line
}

export function isCall(node: ScriptNode, ...ops: string[]): node is CallNode {
  return node.kind === 'call' && ops.includes(node.op)
}

/** Whether the name has a meaning that the script need not give it. */
export function isProvided(name: string, {unit}: Experiment, {settings}: Project): boolean {
  return [unit, settings.unit, EXPERIMENT_SALT].includes(name) || settings.attributes.has(name)
}

/** The end of a hint. `??` binds loosest, so it needs its brackets, and planout-golang cannot run it. */
export function orDefault(text: string, {runtime}: Experiment): string {
  return runtime === 'planout-go' ? '.' : `, or write (${text} ?? DEFAULT).`
}

/** Each side of a comparison, with the other. */
export function sidesOf(node: CallNode): [ScriptNode, ScriptNode][] {
  const [left, right] = [argument(node, 'left')!, argument(node, 'right')!]
  return [
    [left, right],
    [right, left],
  ]
}

/** The expressions that the script expects to be null at times: those before a `??`, or compared with null. */
export function nullChecked(root: ScriptNode): Set<ScriptNode> {
  return new Set(
    callsOf(root).flatMap((node) => {
      if (node.op === 'coalesce') return operandsOf(node).slice(0, -1)
      if (node.op !== 'equals') return []
      return sidesOf(node).flatMap(([side, other]) => (other.kind === 'value' && other.value === null ? [side] : []))
    }),
  )
}

/** The expressions that are only tested, for truth or for equality. */
export function tested(root: ScriptNode): ScriptNode[] {
  return nodesOf(root).flatMap((node) => {
    if (node.kind === 'cond') return node.branches.map(({test}) => test)
    if (node.kind === 'return' || isCall(node, 'not', 'equals')) return childrenOf(node)
    return isCall(node, 'and', 'or') ? operandsOf(node) : []
  })
}
