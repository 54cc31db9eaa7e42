import type {CallNode, ScriptNode} from '../model/script.js'
import {EXPERIMENT_SALT} from '../planout/facts.js'
import {nodesOf} from '../planout/nodes.js'
import type {PortabilityNote} from './runtime.js'

export type Difference = (node: ScriptNode) => PortabilityNote | undefined

const AS_REFERENCE = 'It is simulated as the reference computes it, so production may differ. Write it another way.'

export function note(node: ScriptNode, message: string, hint = AS_REFERENCE): PortabilityNote {
  return {at: node.at, message, hint}
}

export function inCall(ops: string[], describe: (node: CallNode) => PortabilityNote | undefined): Difference {
  return (node) => (node.kind === 'call' && ops.includes(node.op) ? describe(node) : undefined)
}

export function lacks(system: string, ...ops: string[]): Difference {
  return inCall(ops, (node) => note(node, `${system} has no ${node.op}, so this script fails there.`))
}

export function ignoresExperimentSalt(system: string): Difference {
  const message = `In ${system}, ${EXPERIMENT_SALT} is an ordinary param and changes no salt.`
  return (node) =>
    node.kind === 'set' && node.name === EXPERIMENT_SALT
      ? note(node, message, 'Give each draw a "full_salt" instead.')
      : undefined
}

export function findDifferences(differences: Difference[]): (script: ScriptNode) => PortabilityNote[] {
  return (script) => nodesOf(script).flatMap((node) => differences.flatMap((difference) => difference(node) ?? []))
}
