// The SDK checks no shapes. Where it would throw on one or coerce it at random, the file is refused.
import type {Report} from '../../../../core/base/problem.js'
import type {Span} from '../../../../core/base/span.js'
import {quote} from '../../../../core/base/words.js'
import type {Range} from '../../../../core/flags/growthbook/program.js'
import {field, itemsOf, type Located, numberOf} from '../../../source/located.js'

export function refuse({at}: {at: Span}, message: string, report: Report, hint?: string): void {
  report({code: 'schema', at, message, hint})
}

export function refuseBandit(node: Located, report: Report): void {
  const hint = 'Check a copy of the file without "contextualBandits" and the rules that use them.'
  refuse(node, 'Contextual bandits are not reproduced.', report, hint)
}

/** The value under a key, unless the SDK takes it for absent: null, false, 0 or empty text. */
export function given(node: Located | undefined, key: string): Located | undefined {
  const value = field(node, key)
  return value?.kind === 'scalar' && !value.value ? undefined : value
}

export function listUnder(node: Located, key: string, report: Report): Located[] | undefined {
  const list = given(node, key)
  if (list && list.kind !== 'list') refuse(list, `${quote(key)} must be a list.`, report)
  return list && itemsOf(list)
}

export function mapsUnder(node: Located, key: string, report: Report): Located[] {
  const items = listUnder(node, key, report) ?? []
  for (const item of items) if (item.kind !== 'map') refuse(item, `Each item of ${quote(key)} must be a map.`, report)
  return items.filter((item) => item.kind === 'map')
}

/** Text, as JavaScript would make it of any scalar. */
export function textUnder(node: Located, key: string, report: Report): string | undefined {
  const value = given(node, key)
  if (value?.kind === 'scalar') return String(value.value)
  if (value) refuse(value, `${quote(key)} must be text.`, report)
  return undefined
}

export function rangeFrom(node: Located, report: Report, edges = itemsOf(node)): Range {
  const [start, end] = edges.map(numberOf)
  if (start === undefined || end === undefined) {
    refuse(node, 'A range needs two numbers: its start and its end.', report)
    return [0, 0]
  }
  // Sums of weights overshoot 1 by a rounding error, and the SDK allows them 0.01.
  if (start < 0 || end > 1.01 || start > end) {
    const message = `A hash lies from 0 to 1, so ${start} to ${end} is not a range of it.`
    report({code: 'out-of-range', at: node.at, message, hint: 'Write 20% as [0, 0.2].', tolerated: true})
  }
  return [start, end]
}
