import {RULE_FUNCTIONS} from '../../../core/rules/functions.js'

const ARGUMENTS: Record<string, string> = {
  not: 'test',
  cond: 'test value ... else-value',
  'one-of': 'x a b ...',
  'starts-with': 'x "prefix"',
  'ends-with': 'x "suffix"',
  contains: 'x "part"',
  'in-area': 'centre-lat centre-lng half-side lat lng',
  'in-sample-group': '"name" percent id',
  'in-list': '"name" id',
  and: 'test ...',
  or: 'test ...',
}

/** How a function of rules is called, for hints. */
export function usageOf(name: string): string {
  return `(${name} ${ARGUMENTS[name] ?? (RULE_FUNCTIONS.get(name)!.arity[1] > 2 ? 'a b ...' : 'a b')})`
}
