// Why a test may have come to have only one outcome.
import {listOf} from '../../../../core/base/words.js'
import type {CallNode, ScriptNode} from '../../../../core/model/script.js'
import {callsOf, operandsOf} from '../../../../core/planout/nodes.js'
import {describeValue, isTrue, type Value} from '../../../../core/planout/values.js'
import {isComparison} from '../../paths/comparisons.js'
import type {Paths} from '../../paths/paths.js'
import {isListed, type Possible, rangeOf} from '../../paths/possible.js'
import {readsIn, sidesOf} from './reading.js'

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

export function settledHint(test: ScriptNode, paths: Paths): string {
  const bare = test.kind === 'call' ? bareAlternative(test) : undefined
  if (bare !== undefined)
    return `${describeValue(bare)} alone counts as true. Compare on each side of "||", or use "??" for a default.`
  const [comparison, another] = callsOf(test).filter(({op}) => isComparison(op))
  const sides = comparison && !another ? sidesOf(comparison).map(([side]) => side) : [test]
  const read = sides.find((side) => side.kind === 'get') ?? (another ? undefined : readsIn(test)[0])
  const values = read && describe(paths.valuesAt(read))
  return values
    ? `Here, ${read.name} is ${values}. Change the test to fit, or remove it.`
    : 'Check its "&&" and "||", and the tests before it. Change it, or remove it.'
}
