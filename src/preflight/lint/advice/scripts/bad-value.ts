import {own} from '../../../../core/base/json-value.js'
import type {Problem} from '../../../../core/base/problem.js'
import type {CallNode, ScriptNode} from '../../../../core/model/script.js'
import {fixedArguments} from '../../../../core/planout/analysis/script-facts.js'
import {FUNCTIONS} from '../../../../core/planout/functions.js'
import {nodesOf} from '../../../../core/planout/nodes.js'
import {describeValue} from '../../../../core/planout/values.js'
import {DRAWINGS} from '../../../../core/runtimes/drawings.js'
import {type Failure, failureOfCall, failureOfDraw, mayFail, missOf} from '../../paths/failures.js'
import type {Advisor} from '../study.js'
import {nullChecked, readsIn, tested} from './reading.js'

const NEVER_FAIL = ['and', 'or', 'not', 'coalesce', 'equals', 'map']

/** The lookups whose result is tested or has a fallback, at once or through a variable. */
function guardedLookups(script: ScriptNode): Set<ScriptNode> {
  const guarded = new Set([...nullChecked(script), ...tested(script)])
  const names = readsIn(script).flatMap((read) => (guarded.has(read) ? [read.name] : []))
  for (const node of nodesOf(script)) if (node.kind === 'set' && names.includes(node.name)) guarded.add(node.value)
  return guarded
}

function hintFor({fault}: Failure, {op}: CallNode): string {
  if (fault.code === 'type-mismatch')
    return 'Give it values of the type it needs. A number has no quotes, and "+" does not join text.'
  if (op === '/' || op === '%') return 'Test that the divisor is not 0 first, or leave 0 out of its values.'
  return fault.argument === 'p' ? 'Keep it from 0 to 1 on every path.' : 'Test the value first, or limit it.'
}

const whoHas = (example: string): string => (example ? `For users with ${example}` : 'For the users who get here')

/** No operation goes wrong for a user who can be shown to exist. */
export const badValue: Advisor = ({experiment, script, facts, calls, project, follow}) => {
  const draws = new Map(facts.draws.filter((draw) => !fixedArguments(draw)).map((draw) => [draw.node, draw.operator]))
  const isKnownFault = ({at}: CallNode): boolean =>
    facts.faults.some((fault) => fault.at.start >= at.start && fault.at.end <= at.end)
  return calls
    .filter((node) => draws.has(node) || (own(FUNCTIONS, node.op) && !NEVER_FAIL.includes(node.op)))
    .filter((node) => !isKnownFault(node))
    .flatMap((node): Problem[] => {
      const operator = draws.get(node)
      const mustHit = node.op === 'index' && !guardedLookups(script).has(node)
      const isDeclared = (name: string): boolean => project.settings.attributes.has(name)
      const visits = follow().visitsTo(node)
      if (!mustHit && !visits.some(({path, term}) => mayFail(term!, path.known, isDeclared))) return []
      for (const {path, term} of follow({synthetic: true}).visitsTo(node)) {
        const failure = operator
          ? failureOfDraw(term!, path.known, operator, DRAWINGS[experiment.runtime].draws)
          : failureOfCall(term!, path.known)
        if (failure) {
          const message = `${whoHas(failure.example)}, the script fails: ${failure.fault.message}`
          return [{code: 'bad-value', at: node.at, message, hint: hintFor(failure, node)}]
        }
        const miss = mustHit ? missOf(term!, path.known) : undefined
        if (!miss) continue
        const message = `${whoHas(miss.example)}, this is null: ${describeValue(miss.base)} has nothing at ${describeValue(miss.index)}.`
        const fix = Array.isArray(miss.base)
          ? `Keep the index from 0 to ${miss.base.length - 1} (randomInteger includes its "max")`
          : 'Add the key'
        return [{code: 'bad-value', at: node.at, message, hint: `${fix}, or add "?? DEFAULT".`}]
      }
      return []
    })
}
