import {own} from '../../../../core/base/json-value.js'
import type {Problem} from '../../../../core/base/problem.js'
import type {Project} from '../../../../core/model/project.js'
import type {CallNode, ScriptNode} from '../../../../core/model/script.js'
import {fixedArguments} from '../../../../core/planout/analysis/script-facts.js'
import {FUNCTIONS} from '../../../../core/planout/functions.js'
import {nodesOf} from '../../../../core/planout/nodes.js'
import {describeValue} from '../../../../core/planout/values.js'
import {DRAWINGS} from '../../../../core/runtimes/drawings.js'
import {isOrder} from '../../paths/comparisons.js'
import {type Failure, failureOfCall, failureOfDraw, mayFail, type Miss, missOf} from '../../paths/failures.js'
import type {Example} from '../../paths/witness.js'
import type {Advisor, Study} from '../study.js'
import {usersIn} from './example.js'
import {nullChecked, orDefault, readsIn, tested} from './reading.js'
import {VERSION_HINT} from './text-version.js'

const NEVER_FAIL = ['and', 'or', 'not', 'coalesce', 'equals', 'map']

/** The lookups whose result is tested or has a fallback, at once or through a variable. */
function guardedLookups(script: ScriptNode): Set<ScriptNode> {
  const guarded = new Set([...nullChecked(script), ...tested(script)])
  const names = readsIn(script).flatMap((read) => (guarded.has(read) ? [read.name] : []))
  for (const node of nodesOf(script)) if (node.kind === 'set' && names.includes(node.name)) guarded.add(node.value)
  return guarded
}

function typeHint({example}: Failure, {op}: CallNode, {settings}: Project): string {
  const types = example.map(([term]) => term.kind === 'input' && settings.attributes.get(term.name)?.type)
  if (isOrder(op) && types.includes('version')) return VERSION_HINT
  if (isOrder(op) && types.includes('date')) return `A date is text to a script. Put it in quotes, as in '2026-01-31'.`
  return isOrder(op)
    ? 'Compare numbers with numbers, and text with text. A number has no quotes.'
    : 'Give it values of the type it needs. A number has no quotes, and "+" does not join text.'
}

function hintFor(failure: Failure, node: CallNode, project: Project): string {
  if (failure.fault.code === 'type-mismatch') return typeHint(failure, node, project)
  if (node.op === '/' || node.op === '%') return 'Test that the divisor is not 0 first, or leave 0 out of its values.'
  return failure.fault.argument === 'p'
    ? 'Keep it from 0 to 1 on every path. min(..., 1) limits one that is worked out.'
    : 'Test the value first, or limit it.'
}

const whoHas = (example: Example, study: Study): string => `For ${usersIn(example, study) ?? 'the users who get here'}`

function failed(failure: Failure, node: CallNode, study: Study): Problem {
  // A value that is worked out is no percent that someone wrote.
  const isWritten = (number: string): boolean =>
    study.nodes.some((each) => each.kind === 'value' && each.value === Number(number))
  const cause = failure.fault.message.replace(/ For ([\d.]+)%, .*/, (tip, p: string) => (isWritten(p) ? tip : ''))
  const message = `${whoHas(failure.example, study)}, the script fails: ${cause}`
  return {code: 'bad-value', at: node.at, message, hint: hintFor(failure, node, study.project)}
}

function missHint({base, example}: Miss, {experiment}: Study): string {
  const length = Array.isArray(base) ? base.length : base
  if (typeof length !== 'number') return `Add the key${orDefault('MAP[KEY]', experiment)}`
  const isDrawn = example.some(([term]) => term.kind === 'draw' && term.node.op === 'randomInteger')
  const limit = `Keep the index from 0 to ${length - 1}${isDrawn ? ' (randomInteger includes its "max")' : ''}`
  return `${length === 0 ? 'Test its length first' : limit}${orDefault('LIST[INDEX]', experiment)}`
}

function missed(miss: Miss, {at}: CallNode, study: Study): Problem {
  const {base, index, example} = miss
  const what = typeof base === 'number' ? `a list of ${base}` : describeValue(base)
  const message = `${whoHas(example, study)}, this is null: ${what} has nothing at ${describeValue(index)}.`
  return {code: 'bad-value', at, message, hint: missHint(miss, study)}
}

/** No operation goes wrong for a user who can be shown to exist. */
export const badValue: Advisor = (study) => {
  const {experiment, script, facts, calls, project, follow} = study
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
        if (failure) return [failed(failure, node, study)]
        const miss = mustHit ? missOf(term!, path.known) : undefined
        if (miss) return [missed(miss, node, study)]
      }
      return []
    })
}
