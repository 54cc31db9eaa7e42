// Tests that have one outcome on purpose.
import type {Branch, ScriptNode} from '../../../../core/model/script.js'
import {argument, callsOf, childrenOf, nodesOf} from '../../../../core/planout/nodes.js'
import {isTrue} from '../../../../core/planout/values.js'
import {isOrder} from '../../paths/comparisons.js'
import type {Paths} from '../../paths/paths.js'
import {onlyValue, rangeOf} from '../../paths/possible.js'
import {wordsOf} from '../spelling.js'
import type {Study} from '../study.js'
import {isCall, nullChecked, readsIn, sidesOf, statementsOf} from './reading.js'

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

export function onlyTurnsAway(node: ScriptNode): boolean {
  if (node.kind === 'seq') return node.body.every(onlyTurnsAway)
  return node.kind === 'return' && node.value.kind === 'value' && !node.value.value
}

/** The expressions without which a user is turned away, as in `if (!store) { return false; }`. */
export function requiredBy(nodes: ScriptNode[]): ScriptNode[] {
  return nodes
    .flatMap((node) => (node.kind === 'cond' ? node.branches : []))
    .flatMap(({test, then}) => (isCall(test, 'not') && onlyTurnsAway(then) ? childrenOf(test) : []))
}

/** `if (n > 50) { n = 50; }` is a limit, which nobody need reach. */
export function isCap({test, then}: Branch): boolean {
  const [set, another] = statementsOf(then)
  if (test.kind !== 'call' || !isOrder(test.op) || set?.kind !== 'set' || another) return false
  const isSame = (a: ScriptNode, b: ScriptNode): boolean =>
    (a.kind === 'value' && b.kind === 'value' && a.value === b.value) ||
    (a.kind === 'get' && b.kind === 'get' && a.name === b.name)
  return sidesOf(test).some(
    ([side, limit]) => side.kind === 'get' && side.name === set.name && isSame(limit, set.value),
  )
}

/** The test holds a roll against the top of its scale, 100 or 1, as the gate of a finished ramp does. */
export function isFullRamp(test: ScriptNode, paths: Paths): boolean {
  const isAtTop = ([roll, limit]: ScriptNode[]): boolean => {
    const [range, top] = [rangeOf(paths.valuesAt(roll!)), onlyValue(paths.valuesAt(limit!))]
    if (!range || paths.sourcesAt(roll!).draws.length === 0) return false
    return top === 100 ? range.max === 99 || range.max === 100 : top === 1 && range.max === 1 && !range.whole
  }
  return callsOf(test).some((node) => isOrder(node.op) && sidesOf(node).some(isAtTop))
}

/** An `else` for a case that may be added: it turns users away, or falls back on what an earlier branch sets. */
export function isSafetyNet({test, then}: Branch, earlier: Branch[]): boolean {
  const settings = (node: ScriptNode): string[] =>
    statementsOf(node).map((each) =>
      each.kind === 'set' && each.value.kind === 'value' ? JSON.stringify([each.name, each.value.value]) : '',
    )
  const own = settings(then)
  const isRepeatOf = (branch: Branch): boolean => own.every((each) => each && settings(branch.then).includes(each))
  return test.kind === 'value' && (onlyTurnsAway(then) || earlier.some(isRepeatOf))
}
