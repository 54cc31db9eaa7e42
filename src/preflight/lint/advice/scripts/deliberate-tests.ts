// Tests that have one outcome on purpose.
import type {ScriptNode} from '../../../../core/model/script.js'
import {argument, callsOf, nodesOf} from '../../../../core/planout/nodes.js'
import {isTrue} from '../../../../core/planout/values.js'
import {wordsOf} from '../spelling.js'
import type {Study} from '../study.js'
import {isCall, nullChecked, readsIn} from './reading.js'

const MAIN_SWITCH = /\b(?:enabled?|active|running|live|kill(?:ed)?|disabled?|paused?|stop(?:ped)?)\b/
const DEBUG_SWITCH = /\b(?:debug|qa|force[ds]?|override|testing|dev)\b/

/** A check for null, or on a divisor, is worth keeping though it has no effect today. */
export function isPrecaution(test: ScriptNode, {calls}: Study): boolean {
  const divisors = calls.flatMap((node) =>
    isCall(node, '/', '%') ? readsIn(argument(node, 'right')!).map(({name}) => name) : [],
  )
  const [reads, checked] = [readsIn(test), nullChecked(test)]
  const asksIfNull = callsOf(test).every(({op}) => op !== 'coalesce')
  const isOnZero = nodesOf(test).every((node) => node.kind !== 'value' || node.value === 0 || node.value === 1)
  return (
    reads.length > 0 &&
    reads.every((read) => (asksIfNull && checked.has(read)) || (isOnZero && divisors.includes(read.name)))
  )
}

/** The test reads only a switch, such as `enabled = true` or `debug = false`, that lets the experiment run. */
export function isSwitchAtRest(test: ScriptNode, outcome: boolean, losesNothing: boolean, study: Study): boolean {
  const [read, another] = readsIn(test)
  const [set, again] = study.assignments.filter(({name}) => name === read?.name)
  if (!set || again || another || set.value.kind !== 'value') return false
  const [words, {value}] = [wordsOf(set.name).join(' '), set.value]
  if (DEBUG_SWITCH.test(words)) return !outcome && !isTrue(value)
  return losesNothing && MAIN_SWITCH.test(words) && [true, false, 0, 1].some((each) => each === value)
}
