import type {Problem} from '../../../../core/base/problem.js'
import type {Expression} from '../../../../core/model/expression.js'
import type {Project} from '../../../../core/model/project.js'
import {nameIn} from '../../../../core/rules/functions.js'
import {listSize} from '../../../../core/rules/user-list.js'
import {attributesIn} from '../../../../core/rules/walk.js'
import type {Check} from '../../../../project/soundness/check.js'
import {reasonerFor} from '../../../solver/reasoner.js'
import {callsIn, numberIn, ownersIn} from './targeting.js'

type Finding = Pick<Problem, 'at' | 'message' | 'hint'>

/** What holds for every user for whom a part of a condition can make the whole true. */
interface Context {
  passed: Expression[]
  missed: Expression[]
}

const ANYONE: Context = {passed: [], missed: []}
/** Past this many, a part's neighbours are left out, so that a long condition takes linear time. */
const MOST_NEIGHBOURS = 30

/** Whether it is fixed on purpose, or for now: `true`, a rollout at 0% or 100%, an empty list. */
function isSwitch(node: Expression, project: Project): boolean {
  if (node.kind !== 'call') return node.kind === 'literal'
  if (node.name === 'in-sample-group') return [0, 100].includes(numberIn(node.args[1]) ?? NaN)
  if (node.name === 'in-list') return listSize(project.lists.get(nameIn(node.args[0]))!) === 0
  if (['and', 'or', 'not'].includes(node.name)) return node.args.some((arg) => isSwitch(arg, project))
  if (node.name === 'cond')
    return node.args.some(
      (arg, i) => (arg.kind === 'call' || (i % 2 === 0 && i < node.args.length - 1)) && isSwitch(arg, project),
    )
  return attributesIn(node).length === 0
}

function verdict(node: Expression, {passed, missed}: Context, project: Project): Finding | undefined {
  const reasoner = reasonerFor(project)
  const {at} = node
  if (!reasoner.satisfiable(node)) {
    const hint =
      callsIn(node, 'and').length > 0
        ? 'Its parts contradict each other. Did you mean "or"?'
        : 'Correct it, or remove it.'
    return {at, message: 'This test is never true, for any user.', hint}
  }
  if (!reasoner.falsifiable(node)) {
    const message = 'This test is never false, so it keeps out only users who lack an attribute that it reads.'
    const isOr = node.kind === 'call' && node.name === 'or'
    return {
      at,
      message,
      hint: isOr ? 'Every value passes one of its parts. Did you mean "and"?' : 'Correct it, or write true.',
    }
  }
  if (passed.length + missed.length === 0 || reasoner.satisfiableWithout([node, ...passed], missed)) return undefined
  return missed.length > 0
    ? {
        at,
        message: 'No user gets this branch: whoever passes its test was taken or kept out before.',
        hint: 'Put the narrower test first, or remove this one.',
      }
    : {
        at,
        message: 'This test is never true for users who pass the rest of the condition.',
        hint: 'Check the brackets, or remove it.',
      }
}

/** The innermost tests with one outcome. `counts` is false below a `not` or the like, where being true need not help. */
function findingsIn(node: Expression, context: Context, counts: boolean, project: Project): Finding[] {
  const args = node.kind === 'call' && ['and', 'or', 'not', 'cond'].includes(node.name) ? node.args : []
  const name = node.kind === 'call' ? node.name : ''
  const usable = (tests: Expression[]): Expression[] => tests.filter((test) => !isSwitch(test, project))
  const bare = name === 'or' && args.length > 1 && args.find((arg) => arg.kind === 'literal' && arg.value === true)
  if (bare) {
    const message = 'This makes its "or" true for every user, so the tests beside it keep nobody out.'
    return [{at: bare.at, message, hint: 'Remove it, or remove them.'}]
  }
  const own = isSwitch(node, project) ? undefined : verdict(node, context, project)
  // The parts of a contradiction each contradict the rest, and are not to blame.
  const around = own ? ANYONE : context
  const inner = args.flatMap((arg, i) => {
    if (name === 'cond') {
      const isTest = i % 2 === 0 && i < args.length - 1
      const earlier = isTest ? args.slice(0, Math.min(i, 2 * MOST_NEIGHBOURS)).filter((_, j) => j % 2 === 0) : []
      return findingsIn(arg, {passed: isTest ? around.passed : [], missed: usable(earlier)}, false, project)
    }
    if (own || !counts || name === 'not') return findingsIn(arg, ANYONE, false, project)
    const neighbours =
      name === 'and' && callsIn(arg, 'or', 'cond').length > 0
        ? args.slice(0, MOST_NEIGHBOURS).filter((other) => other !== arg)
        : []
    return findingsIn(arg, {passed: [...around.passed, ...usable(neighbours)], missed: []}, true, project)
  })
  return inner.length > 0 || !own ? inner : [own]
}

/** Every test in a rule or a `when` can go both ways. This reports only what it has proved. */
export const fixedTests: Check = ({project}) =>
  ownersIn(project).flatMap(({name, when}): Problem[] => {
    // A condition that is never true as a whole is a `dead-rule`.
    if (!when || !reasonerFor(project).satisfiable(when)) return []
    return findingsIn(when, ANYONE, true, project).map((found) => ({code: 'unreachable', ...found, subject: name}))
  })
