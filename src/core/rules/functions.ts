import type {Expression, Primitive} from '../model/expression.js'
import {flooredRemainder} from '../planout/arithmetic.js'
import {areaAround, isInArea} from './areas.js'

/** A value for the user in one row; undefined is *unknown*. */
export type Compute = (row: number) => Primitive | undefined
type Numeric = (row: number) => number | undefined

/** Where an expression gets its facts about users. */
export interface Users {
  attribute(node: Expression & {kind: 'attribute'}): Compute
  /** The user's place in a sample group, from 0 to 1. */
  sample(group: string, id: Expression): Numeric
  inList(list: string, id: Expression): Compute
}

/** How arguments are checked; check.ts holds the rule for each. */
export type Signature = 'logic' | 'cond' | 'equality' | 'order' | 'arithmetic' | 'text' | 'area' | 'sample' | 'list'

export interface RuleFunction {
  arity: [least: number, most: number]
  signature: Signature
  build(args: Compute[], nodes: Expression[], users: Users): Compute
}

function junction(decisive: boolean): RuleFunction {
  return {
    arity: [1, Infinity],
    signature: 'logic',
    build: (tests) => (row) => {
      let result: boolean | undefined = !decisive
      for (const test of tests) {
        const value = test(row)
        if (value === decisive) return decisive
        if (value === undefined) result = undefined
      }
      return result
    },
  }
}

function pairwise(signature: Signature, test: (a: Primitive, b: Primitive) => boolean): RuleFunction {
  return {
    arity: [2, 2],
    signature,
    build([left, right]) {
      return (row) => {
        const a = left!(row)
        const b = right!(row)
        return a === undefined || b === undefined ? undefined : test(a, b)
      }
    },
  }
}

function arithmetic(arity: [number, number], apply: (a: number, b: number) => number): RuleFunction {
  return {
    arity,
    signature: 'arithmetic',
    build(args) {
      // `(- x)` is `(- 0 x)`.
      const [first, ...rest] = (args.length === 1 ? [() => 0, ...args] : args) as Numeric[]
      return (row) => {
        let result = first!(row) ?? NaN
        for (const operand of rest) {
          result = apply(result, operand(row) ?? NaN)
          if (!Number.isFinite(result)) return undefined
        }
        return result
      }
    },
  }
}

const not: RuleFunction['build'] =
  ([test]) =>
  (row) => {
    const value = test!(row)
    return value === undefined ? undefined : !value
  }

const cond: RuleFunction['build'] = (args) => (row) => {
  for (let i = 0; i < args.length - 1; i += 2) if (args[i]!(row) === true) return args[i + 1]!(row)
  return args.at(-1)!(row)
}

const oneOf: RuleFunction['build'] = ([subject, ...options], [, ...nodes]) => {
  const literals = new Set(nodes.flatMap((node) => (node.kind === 'literal' ? [node.value] : [])))
  const computed = options.filter((_, i) => nodes[i]!.kind !== 'literal')
  return (row) => {
    const value = subject!(row)
    if (value === undefined) return undefined
    if (literals.has(value)) return true
    let result: false | undefined = false
    for (const option of computed) {
      const other = option(row)
      if (other === value) return true
      if (other === undefined) result = undefined
    }
    return result
  }
}

const inArea: RuleFunction['build'] = (args, nodes) => {
  const [centreLat, centreLng, halfSide, lat, lng] = args as [Numeric, Numeric, Numeric, Numeric, Numeric]
  const areaFor = (row: number): ReturnType<typeof areaAround> | undefined => {
    const box = [centreLat(row), centreLng(row), halfSide(row)]
    return box.includes(undefined) ? undefined : areaAround(box[0]!, box[1]!, box[2]!)
  }
  const fixed = nodes.slice(0, 3).every(({kind}) => kind === 'literal') ? areaFor(0) : undefined
  return (row) => {
    const area = fixed ?? areaFor(row)
    const latitude = lat(row)
    const longitude = lng(row)
    return area && latitude !== undefined && longitude !== undefined ? isInArea(area, latitude, longitude) : undefined
  }
}

/** The name of a sample group or a list, which the type check has shown to be a literal. */
export function nameIn(node: Expression | undefined): string {
  return (node as Expression & {kind: 'literal'}).text
}

export function isInSample(u: number, percent: number): boolean {
  return 100 * u < percent || percent >= 100
}

const inSampleGroup: RuleFunction['build'] = (args, [group, , id], users) => {
  const percent = args[1] as Numeric
  const place = users.sample(nameIn(group), id!)
  return (row) => {
    const limit = percent(row)
    const u = place(row)
    return limit === undefined || u === undefined ? undefined : isInSample(u, limit)
  }
}

export const RULE_FUNCTIONS: ReadonlyMap<string, RuleFunction> = new Map<string, RuleFunction>([
  ['and', junction(false)],
  ['or', junction(true)],
  ['not', {arity: [1, 1], signature: 'logic', build: not}],
  ['cond', {arity: [3, Infinity], signature: 'cond', build: cond}],
  ['=', pairwise('equality', (a, b) => a === b)],
  ['not=', pairwise('equality', (a, b) => a !== b)],
  ['<', pairwise('order', (a, b) => a < b)],
  ['<=', pairwise('order', (a, b) => a <= b)],
  ['>', pairwise('order', (a, b) => a > b)],
  ['>=', pairwise('order', (a, b) => a >= b)],
  ['+', arithmetic([2, Infinity], (a, b) => a + b)],
  ['-', arithmetic([1, Infinity], (a, b) => a - b)],
  ['*', arithmetic([2, Infinity], (a, b) => a * b)],
  ['/', arithmetic([2, Infinity], (a, b) => a / b)],
  ['mod', arithmetic([2, 2], flooredRemainder)],
  ['one-of', {arity: [2, Infinity], signature: 'equality', build: oneOf}],
  ['starts-with', pairwise('text', (a, b) => (a as string).startsWith(b as string))],
  ['ends-with', pairwise('text', (a, b) => (a as string).endsWith(b as string))],
  ['contains', pairwise('text', (a, b) => (a as string).includes(b as string))],
  ['in-area', {arity: [5, 5], signature: 'area', build: inArea}],
  ['in-sample-group', {arity: [3, 3], signature: 'sample', build: inSampleGroup}],
  [
    'in-list',
    {
      arity: [2, 2],
      signature: 'list',
      build: (_, [list, id], users) => users.inList(nameIn(list), id!),
    },
  ],
])

export function compileExpression(node: Expression, users: Users): Compute {
  if (node.kind === 'attribute') return users.attribute(node)
  if (node.kind === 'literal') {
    const {value} = node
    return () => value
  }
  const args = node.args.map((arg) => compileExpression(arg, users))
  return RULE_FUNCTIONS.get(node.name)!.build(args, node.args, users)
}
