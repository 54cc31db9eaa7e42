// Why a test may have come to have only one outcome.
import {listOf} from '../../../../core/base/words.js'
import type {CallNode, ScriptNode} from '../../../../core/model/script.js'
import {callsOf, operandsOf} from '../../../../core/planout/nodes.js'
import {describeValue, isTrue, type Value} from '../../../../core/planout/values.js'
import {isComparison, isOrder} from '../../paths/comparisons.js'
import type {Paths} from '../../paths/paths.js'
import {isListed, type Possible, rangeOf} from '../../paths/possible.js'
import {isCall, type Read, readsIn, sidesOf} from './reading.js'

/** The `'GB'` of `country == 'US' || 'GB'`. */
export function bareAlternative(node: CallNode): Value | undefined {
  const operands = node.op === 'or' ? operandsOf(node) : []
  return operands.flatMap((each) => (each.kind === 'value' ? [each.value] : [])).find(isTrue)
}

function describe(values: Possible): string | undefined {
  const {listed, numbers, text, ids, collections} = values
  if (isListed(values) && listed.length <= 8) return listOf(listed.map(describeValue), 'or')
  if (ids || collections || (text && numbers)) return undefined
  if (text) return values.except?.length ? undefined : 'text'
  const range = rangeOf(values)
  if (!range) return undefined
  const [hasMin, hasMax] = [Number.isFinite(range.min), Number.isFinite(range.max)]
  if (hasMin) return hasMax ? `from ${range.min} to ${range.max}` : `at least ${range.min}`
  return hasMax ? `at most ${range.max}` : 'a number'
}

/** The innermost part of a test that has one outcome by itself, and so settles the whole. */
function causeOf(test: ScriptNode, paths: Paths): ScriptNode {
  if (!isCall(test, 'and', 'or')) return test
  const operands = operandsOf(test).filter((operand) => paths.reaches(operand))
  const isAlone = (operand: ScriptNode): boolean => {
    const names = readsIn(operand).map(({name}) => name)
    return operands.every((other) => other === operand || readsIn(other).every(({name}) => !names.includes(name)))
  }
  const cause = operands.find((operand) => paths.outcomeOf(operand) === (test.op === 'or') && isAlone(operand))
  return cause ? causeOf(cause, paths) : test
}

export function settledHint(whole: ScriptNode, paths: Paths): string {
  const bare = whole.kind === 'call' ? bareAlternative(whole) : undefined
  if (bare !== undefined)
    return `${describeValue(bare)} alone counts as true. Compare on each side of "||", or use "??" for a default.`
  const test = causeOf(whole, paths)
  const isOrdering = (node: ScriptNode): node is CallNode => node.kind === 'call' && isOrder(node.op)
  if (isOrdering(test) && sidesOf(test).some(([side]) => isOrdering(side)))
    return 'Comparisons do not chain: "a < b < c" compares the outcome of "a < b" with c. Write "a < b && b < c".'
  if (readsIn(test).length === 0) return 'Write a test that depends on the user. A case for everyone else goes last.'
  if (isCall(test, 'and', 'or')) return 'Check its "&&" and "||", and the tests before it. Change it, or remove it.'
  const comparison = callsOf(test).find(({op}) => isComparison(op))
  const read = (comparison && sidesOf(comparison).find(([side]) => side.kind === 'get')?.[0]) ?? readsIn(test)[0]!
  const [{name}, values] = [read as Read, paths.valuesAt(read)]
  const [text] = comparison ? [] : values.listed.filter((value) => typeof value === 'string' && value !== '')
  if (text !== undefined) return `Any text but '' counts as true. Compare it, as in ${name} == ${describeValue(text)}.`
  const described = describe(values)
  return described
    ? `Here, ${name} can only be ${described}. Change the test to fit, or remove it.`
    : 'Check the tests before it. Change it, or remove it.'
}
