// What each built-in operator may give, from what its arguments may hold.
import {isValueMap} from '../../../core/planout/values.js'
import {
  ANY_NUMBER,
  containerOf,
  everyOption,
  INTEGERS,
  isOnly,
  isWithin,
  itemsOf,
  leastSize,
  mayBe,
  NOTHING,
  type Range,
  type Shape,
  shape,
  shapeOfValue,
  soleValue,
  union,
  withoutNull,
} from './shapes.js'

export interface ArgumentShapes {
  named: ReadonlyMap<string, Shape>
  /** An argument that is not given holds nothing. */
  of: (name: string) => Shape
  /** The items of `values`: one shape each where they are written out, and else one for all. */
  operands: Shape[]
}

const NULL = shapeOfValue(null)
const BOOLEAN = union([false, true].map(shapeOfValue))

const rangeOf = ({range}: Shape): Range => range ?? ANY_NUMBER

/** Bounds of an operation that is monotonic in each operand. */
function corners(a: Range, b: Range, apply: (x: number, y: number) => number): Range {
  const results = a.flatMap((x) => b.map((y) => apply(x, y)))
  return results.some(Number.isNaN) ? ANY_NUMBER : [Math.min(...results), Math.max(...results)]
}

function arithmetic(operands: Shape[], range: Range): Shape {
  const all = union(operands)
  return shape(mayBe(all, 'float') ? 'float' : mayBe(all, 'unknown', 'number') ? 'number' : 'integer', {range})
}

function fold({operands, of}: ArgumentShapes, start: number, apply: (x: number, y: number) => number): Shape {
  const each = of('values').size?.every((size) => size === operands.length)
  const range = operands.map(rangeOf).reduce((a, b) => corners(a, b, apply), [start, start])
  return arithmetic(operands, each ? range : ANY_NUMBER)
}

function product(args: ArgumentShapes): Shape {
  const repeated = args.operands
    .filter((operand) => mayBe(operand, 'text', 'list'))
    .map(({kinds, items}): Shape => ({kinds, items, size: [0, Infinity]}))
  return union([fold(args, 1, (x, y) => x * y), ...repeated])
}

function quotient({of}: ArgumentShapes): Shape {
  const [low, high] = rangeOf(of('right'))
  const range = low > 0 || high < 0 ? corners(rangeOf(of('left')), [low, high], (x, y) => x / y) : ANY_NUMBER
  return shape('float', {range})
}

function remainder({of}: ArgumentShapes): Shape {
  const [low, high] = rangeOf(of('right'))
  const result = arithmetic([of('left'), of('right')], [Math.min(low, 0), Math.max(high, 0)])
  return isOnly(result, 'integer') && low > 0 ? {...result, range: [0, high - 1]} : result
}

function extreme({operands}: ArgumentShapes, pick: (x: number, y: number) => number): Shape {
  const all = union(operands)
  return all.range ? {...all, range: operands.map(rangeOf).reduce((a, b) => corners(a, b, pick))} : all
}

function mapped(value: Shape, apply: (x: number) => number): Range {
  return corners(rangeOf(value), [0, 0], (x) => apply(x))
}

function element({of}: ArgumentShapes): Shape {
  const [base, index] = [of('base'), of('index')]
  const map = soleValue(base) ?? null
  const found = isValueMap(map)
    ? everyOption(index, (key) => typeof key === 'string' && Object.hasOwn(map, key))
    : isOnly(base, 'list') && isOnly(index, ...INTEGERS) && isWithin(index, 0, leastSize(base) - 1)
  return union([itemsOf(base), found ? NOTHING : NULL])
}

function firstPresent({operands}: ArgumentShapes): Shape {
  const certain = operands.findIndex((operand) => !mayBe(operand, 'null', 'unknown'))
  const reached = certain < 0 ? operands : operands.slice(0, certain + 1)
  return union([...reached.map(withoutNull), reached.every((operand) => mayBe(operand, 'null')) ? NULL : NOTHING])
}

function choice({of}: ArgumentShapes): Shape {
  const choices = of('choices')
  return union([itemsOf(choices), choices.size?.[0] === 0 ? shapeOfValue([]) : NOTHING])
}

function sample({of}: ArgumentShapes): Shape {
  return shape('list', {items: [itemsOf(of('choices'))], size: of('draws').range ?? of('choices').size})
}

const between = ({of}: ArgumentShapes): Range => [rangeOf(of('min'))[0], rangeOf(of('max'))[1]]

export const RESULT_SHAPES = new Map<string, (args: ArgumentShapes) => Shape>([
  ...['and', 'or', 'not', 'equals', '<', '<=', '>', '>='].map((op) => [op, (): Shape => BOOLEAN] as const),
  ['coalesce', firstPresent],
  ['sum', (args) => fold(args, 0, (x, y) => x + y)],
  ['product', product],
  ['/', quotient],
  ['%', remainder],
  ['min', (args) => extreme(args, Math.min)],
  ['max', (args) => extreme(args, Math.max)],
  [
    'negative',
    ({of}) =>
      arithmetic(
        [of('value')],
        mapped(of('value'), (x) => -x),
      ),
  ],
  [
    'round',
    ({of}) =>
      shape('integer', {range: corners(rangeOf(of('value')), [0, 1], (x, up) => (up ? Math.ceil(x) : Math.floor(x)))}),
  ],
  ['exp', ({of}) => shape('float', {range: mapped(of('value'), Math.exp)})],
  ['sqrt', ({of}) => shape('float', {range: mapped(of('value'), Math.sqrt)})],
  ['length', ({named}) => shape('count', {range: lengths(union([...named.values()]))})],
  ['index', element],
  [
    'map',
    ({named}) =>
      containerOf(
        'map',
        [...named].flatMap(([name, value]) => (name === 'salt' ? [] : value)),
      ),
  ],
  ['uniformChoice', choice],
  ['weightedChoice', choice],
  ['bernoulliTrial', () => shape('count', {options: [0, 1], range: [0, 1]})],
  ['randomInteger', (args) => shape('count', {range: between(args)})],
  ['randomFloat', (args) => shape('float', {range: between(args)})],
  [
    'bernoulliFilter',
    ({of}) => shape('list', {items: [itemsOf(of('choices'))], size: [0, of('choices').size?.[1] ?? 0]}),
  ],
  ['sample', sample],
  ['fastSample', sample],
])

function lengths(value: Shape): Range {
  return (isOnly(value, 'list', 'map') && value.size) || [0, Infinity]
}
