export const LOGICAL = 1
const COMPARISON = 2
export const ADDITIVE = 3
export const MULTIPLICATIVE = 4
export const PREFIX = 5
export const POSTFIX = 6

interface Infix {
  level: number
  op: string
  /** Whether the operands are `values`, or `left` and `right`. */
  listed: boolean
}

/** `a - b` and `a != b` are built from `+` and `==`. */
export const INFIX = new Map<string, Infix>([
  ['||', {level: LOGICAL, op: 'or', listed: true}],
  ['&&', {level: LOGICAL, op: 'and', listed: true}],
  ['??', {level: LOGICAL, op: 'coalesce', listed: true}],
  ['==', {level: COMPARISON, op: 'equals', listed: false}],
  ['!=', {level: COMPARISON, op: 'equals', listed: false}],
  ['<', {level: COMPARISON, op: '<', listed: false}],
  ['<=', {level: COMPARISON, op: '<=', listed: false}],
  ['>', {level: COMPARISON, op: '>', listed: false}],
  ['>=', {level: COMPARISON, op: '>=', listed: false}],
  ['+', {level: ADDITIVE, op: 'sum', listed: true}],
  ['-', {level: ADDITIVE, op: 'sum', listed: true}],
  ['*', {level: MULTIPLICATIVE, op: 'product', listed: true}],
  ['/', {level: MULTIPLICATIVE, op: '/', listed: false}],
  ['%', {level: MULTIPLICATIVE, op: '%', listed: false}],
])
