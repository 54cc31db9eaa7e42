import type {Problem} from '../../../core/base/problem.js'
import {callsOf, operandsOf} from '../../../core/planout/nodes.js'
import {forEachScript} from '../../../project/soundness/check.js'

/** PlanOut gives `||` and `&&` one level, so `a || b && c` is not what other languages make of it. */
export const mixedPrecedence = forEachScript((_, {script}) =>
  callsOf(script).flatMap((node): Problem[] => {
    const [left] = node.op === 'and' && !node.called ? operandsOf(node) : []
    // In source, the two start at one place unless there is a bracket between. In compiled code they never do.
    if (left?.kind !== 'call' || left.op !== 'or' || left.called || left.at.start !== node.at.start) return []
    const message = 'PlanOut reads "a || b && c" as "(a || b) && c", where most languages read "a || (b && c)".'
    return [{code: 'mixed-precedence', at: node.at, message, hint: 'Add brackets to say which you mean.'}]
  }),
)
