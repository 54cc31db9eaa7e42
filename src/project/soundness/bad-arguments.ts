import type {Problem} from '../../core/base/problem.js'
import type {Span} from '../../core/base/span.js'
import {closest} from '../../core/base/suggest.js'
import {listOf, quote} from '../../core/base/words.js'
import type {CallNode} from '../../core/model/script.js'
import {argument, callsOf} from '../../core/planout/nodes.js'
import {missingArguments, type Operator, operatorTable} from '../../core/planout/operators.js'
import {RUNTIMES} from '../../core/runtimes/index.js'
import {forEachScript} from './check.js'

function checkCall(node: CallNode, operator: Operator): Problem[] {
  const {op, args} = node
  const problem = (at: Span, message: string, hint?: string): Problem => ({code: 'bad-arguments', at, message, hint})
  const repeated = args.filter(({name}, i) => name === 'op' || args.findIndex((arg) => arg.name === name) < i)
  if (repeated.length > 0)
    return repeated.map(({name, nameAt}) => problem(nameAt, `${op} is given ${quote(name)} twice.`))
  if (operator.optional === 'any') return []

  const allowed = [...operator.required, ...operator.optional]
  // Interpreters plant a `salt` in whatever is assigned, so every operator puts up with one.
  const extra = args.filter(({name}) => !allowed.includes(name) && name !== 'salt')
  const missing = missingArguments(node, operator)
  const usage = `${op}(${operator.required.map((name) => `${name}=...`).join(', ')})`
  if (extra.some(({name}) => name === 'value') && missing.includes('values')) {
    return [
      problem(
        node.at,
        `${op} with one bare argument fails in every runtime.`,
        `Write ${op}(a, b), or ${op}(values=list).`,
      ),
    ]
  }
  if (extra.some(({name}) => name === 'value' || name === 'values')) {
    return [
      problem(
        node.at,
        `${op} does not take these arguments.`,
        `Write ${operator.required[0] === 'value' ? `${op}(x)` : usage}.`,
      ),
    ]
  }
  const unused = allowed.filter((name) => !args.some((arg) => arg.name === name))
  const meant = extra.map(({name}) => closest(name, unused))
  const lacking = missing.filter((name) => !meant.includes(name))
  return [
    ...extra.map(({name, nameAt}, i) =>
      problem(
        nameAt,
        `${op} has no argument ${quote(name)}.`,
        meant[i] ? `Did you mean ${quote(meant[i])}?` : `Write ${usage}.`,
      ),
    ),
    ...(lacking.length > extra.filter((_, i) => !meant[i]).length
      ? [problem(node.at, `${op} needs ${listOf(lacking.map(quote))}, and fails without.`, `Write ${usage}.`)]
      : []),
  ]
}

/** Every operator gets the arguments that it declares. Functions in rules are checked as they are read. */
export const badArguments = forEachScript(({runtime}, {script}, project) =>
  callsOf(script).flatMap((node) => {
    const operator = operatorTable(project.operators).get(node.op)
    const countsValues = node.op === 'length' && node.args.length === 1 && argument(node, 'values')
    if (countsValues && RUNTIMES[runtime].lengthTakesValues) return []
    return operator ? checkCall(node, operator) : []
  }),
)
