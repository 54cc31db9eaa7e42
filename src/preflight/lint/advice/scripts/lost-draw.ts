import {groupBy} from '../../../../core/base/collections.js'
import type {Problem} from '../../../../core/base/problem.js'
import {quote} from '../../../../core/base/words.js'
import type {ScriptNode} from '../../../../core/model/script.js'
import {nodesOf} from '../../../../core/planout/nodes.js'
import type {Assignment} from '../../paths/path.js'
import type {Paths} from '../../paths/paths.js'
import type {Advisor} from '../study.js'
import {lineOf, readsIn} from './reading.js'

/** The assignments whose value some statement reads, or some enrolled user gets. */
function usedAssignments(script: ScriptNode, paths: Paths): Set<Assignment> {
  const read = readsIn(script).flatMap((node) => paths.visitsTo(node).map(({path}) => path.variables.get(node.name)))
  const kept = paths.endings.flatMap(({enrolled, variables}) => (enrolled ? [...variables.values()] : []))
  return new Set([...read, ...kept].flatMap((variable) => variable?.setBy ?? []))
}

/** Whether a test of a draw leads to the first assignment, and has no say in the second. */
function isBranchOnDraw(lost: Assignment, next: Assignment, script: ScriptNode, paths: Paths): boolean {
  return nodesOf(script).some((node) => {
    if (node.kind !== 'cond' || nodesOf(node).includes(next)) return false
    const place = node.branches.findIndex(({then}) => nodesOf(then).includes(lost))
    return node.branches.slice(0, place + 1).some(({test}) => paths.sourcesAt(test).draws.length > 0)
  })
}

/** What a draw decides reaches somebody. */
export const lostDraw: Advisor = ({script, nodes, assignments, follow}) => {
  const repeated = [...groupBy(assignments, ({name}) => name)].filter(
    ([name, all]) => all.length > 1 && name !== 'experiment_salt',
  )
  if (repeated.length === 0) return []
  const paths = follow({ignoreOdds: true})
  if (paths.enrolling.length === 0) return []
  const used = usedAssignments(script, paths)
  return repeated.flatMap(([name, all]): Problem[] => {
    for (const lost of all.filter((set) => !used.has(set))) {
      const next = all.find((set) =>
        paths.visitsTo(set).some(({path}) => path.variables.get(name)?.setBy.includes(lost)),
      )
      if (!next) continue
      const drawn = paths.sourcesAt(lost.value).draws.length > 0
      if (!drawn && !isBranchOnDraw(lost, next, script, paths)) continue
      const what = drawn ? 'what the draw gave it' : 'what a branch on a draw gave it'
      const message = `This overwrites ${quote(name)}, so no enrolled user ever gets ${what} on line ${lineOf(lost)}.`
      const isInBranch = nodes.some((node) => node.kind === 'cond' && nodesOf(node).includes(lost))
      const hint = isInBranch
        ? `If this is for the other users, join it to that branch with "else". If it is a default, move it up.`
        : 'Remove this line or give it another name. If it is a default, move it up.'
      return [{code: 'lost-draw', at: next.at, message, hint}]
    }
    return []
  })
}
