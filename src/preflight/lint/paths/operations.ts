// What operators give for sets of values. Listed values go through the evaluator's own operators.
import {own} from '../../../core/base/json-value.js'
import {FUNCTIONS, type Operand} from '../../../core/planout/functions.js'
import {isValueMap, ScriptFault, type Value} from '../../../core/planout/values.js'
import {attempt, compared, isComparison} from './comparisons.js'
import {
  ALL_NUMBERS,
  ANYTHING,
  between,
  canBe,
  isEmpty,
  isListed,
  NOTHING,
  oneOf,
  onlyValue,
  type Possible,
  type Range,
  rangeOf,
  union,
  without,
} from './possible.js'
import {argumentOf, type Call, type Term} from './terms.js'

export type ValuesOf = (term: Term) => Possible

const MOST_COMBINATIONS = 512

/** Every way to pick one value from each, unless there are too many. */
export function combinations(sets: Possible[]): Value[][] | undefined {
  if (!sets.every(isListed) || sets.reduce((count, {listed}) => count * listed.length, 1) > MOST_COMBINATIONS)
    return undefined
  let rows: Value[][] = [[]]
  for (const {listed} of sets) {
    const longer: Value[][] = []
    for (const row of rows) for (const value of listed) longer.push([...row, value])
    rows = longer
  }
  return rows
}

/** What the operator gives for each row of arguments. */
export function applyToRows({op, names}: Call, rows: Value[][]): (Value | ScriptFault)[] {
  const args = new Map<string, Operand>(names?.map((name, i) => [name, {run: (row) => rows[row]![i]!}]))
  if (!names) args.set('values', {run: (row) => rows[row]!})
  const evaluate = own(FUNCTIONS, op)!.build(args)
  return rows.map((_, row) => attempt(() => evaluate(row)))
}

export function apply(call: Call, values: Value[]): Value | ScriptFault {
  return applyToRows(call, [values])[0]!
}

/** The values at each place of a list, if its length is known. */
export function itemsOf(term: Term, valuesOf: ValuesOf): Possible[] | undefined {
  if (term.kind === 'list') return term.args.map(valuesOf)
  const possible = valuesOf(term)
  const lists = possible.listed.filter((value) => Array.isArray(value))
  if (possible.collections || lists.some(({length}) => length !== lists[0]!.length)) return undefined
  return lists[0]?.map((_, i) => oneOf(lists.map((list) => list[i]!)))
}

/** The number of items in a list that is written out or sampled, if it is the same for everyone. */
export function lengthOf(term: Term, valuesOf: ValuesOf): number | undefined {
  if (term.kind !== 'draw' || !['sample', 'fastSample'].includes(term.node.op)) return itemsOf(term, valuesOf)?.length
  const draws = argumentOf(term, 'draws')
  if (!draws) return lengthOf(argumentOf(term, 'choices')!, valuesOf)
  const count = onlyValue(valuesOf(draws))
  return typeof count === 'number' ? count : undefined
}

function corners(a: Range, b: Range, combine: (x: number, y: number) => number, whole: boolean): Range {
  const ends = [a.min, a.max].flatMap((x) => [b.min, b.max].map((y) => combine(x, y)))
  return ends.some(Number.isNaN) ? {...ALL_NUMBERS, whole} : {min: Math.min(...ends), max: Math.max(...ends), whole}
}

const RANGES: Record<string, (a: Range, b: Range) => Range> = {
  sum: (a, b) => ({min: a.min + b.min, max: a.max + b.max, whole: a.whole && b.whole}),
  product: (a, b) => corners(a, b, (x, y) => x * y, a.whole && b.whole),
  min: (a, b) => corners(a, b, Math.min, a.whole && b.whole),
  max: (a, b) => corners(a, b, Math.max, a.whole && b.whole),
  '/': (a, b) => (b.min <= 0 && b.max >= 0 ? ALL_NUMBERS : corners(a, b, (x, y) => x / y, false)),
  '%': (a, b) => {
    const whole = a.whole && b.whole
    return {min: Math.min(0, b.min + Number(whole)), max: Math.max(0, b.max - Number(whole)), whole}
  },
  negative: ({min, max, whole}) => ({min: -max, max: -min, whole}),
  round: ({min, max}) => ({min: Math.ceil(min - 0.5), max: Math.floor(max + 0.5), whole: true}),
  exp: ({min, max}) => ({min: Math.exp(min), max: Math.exp(max), whole: false}),
  sqrt: ({min, max}) => ({min: Math.sqrt(Math.max(min, 0)), max: Math.sqrt(Math.max(max, 0)), whole: false}),
}

export function onlyNumbers({listed, text, ids, collections}: Possible): boolean {
  return !text && !ids && !collections && listed.every((value) => value === null || typeof value === 'number')
}

function arithmetic(op: string, sets: Possible[]): Possible {
  if (['min', 'max'].includes(op) && !sets.every(onlyNumbers)) return union(sets)
  // Text and lists can be repeated.
  if (op === 'product' && !sets.every(onlyNumbers)) return without(ANYTHING, [null])
  const [a, b] = [rangeOf(sets[0]!), rangeOf(sets.at(-1)!)]
  if (!a || !b) return NOTHING
  const {min, max, whole} = RANGES[op]!(a, b)
  return min <= max ? between(min, max, whole) : ANYTHING
}

function indexed(base: Term, index: Possible, valuesOf: ValuesOf): Possible {
  const {listed, collections} = valuesOf(base)
  if (listed.some(isValueMap)) {
    const entries = listed.flatMap((value) => (Array.isArray(value) || isValueMap(value) ? Object.values(value) : []))
    return collections ? ANYTHING : oneOf([...entries, null])
  }
  const [items, range] = [itemsOf(base, valuesOf), rangeOf(index)]
  if (!items || !range) return ANYTHING
  const misses = range.min < 0 || range.max >= items.length
  return union([...items.filter((_, i) => i >= range.min && i <= range.max), oneOf(misses ? [null] : [])])
}

/** The arguments, in the order in which the operator names them. */
export function operandsOfTerm(term: Call): Term[] {
  const required = own(FUNCTIONS, term.op)?.required ?? []
  return term.names ? required.flatMap((name) => argumentOf(term, name) ?? []) : term.args
}

function coalesced([first, ...rest]: Possible[]): Possible {
  if (rest.length === 0 || !first!.listed.includes(null)) return first!
  return union([without(first!, [null]), coalesced(rest)])
}

function junction(sets: Possible[], decisive: boolean): Possible {
  const decides = sets.some((each) => canBe(each, decisive))
  return oneOf([...(decides ? [decisive] : []), ...(sets.every((each) => canBe(each, !decisive)) ? [!decisive] : [])])
}

/** Leaves out whatever makes the operator fail. */
export function resultsOf(term: Call, valuesOf: ValuesOf): Possible {
  const {op, names} = term
  if (!own(FUNCTIONS, op)) return ANYTHING
  const rows = combinations(term.args.map(valuesOf))
  if (rows) return oneOf(applyToRows(term, rows).filter((each): each is Value => !(each instanceof ScriptFault)))
  const operands = operandsOfTerm(term)
  const sets = operands.map(valuesOf)
  if (op === 'map') return {listed: [], collections: true}
  if (op === 'length') {
    const [list] = term.args
    return list!.kind === 'list' ? oneOf([list!.args.length]) : between(0, Infinity, true)
  }
  if (names?.includes('values')) return ANYTHING
  if (op === 'and' || op === 'or') return junction(sets, op === 'or')
  if (op === 'coalesce') return coalesced(sets)
  if (op === 'not') return oneOf([true, false].filter((holds) => canBe(sets[0]!, !holds)))
  if (op === 'index') return indexed(operands[0]!, sets[1]!, valuesOf)
  if (isComparison(op))
    return oneOf([true, false].filter((holds) => !compared(op, sets[0]!, sets[1]!, holds).some(isEmpty)))
  return Object.hasOwn(RANGES, op) ? arithmetic(op, sets) : ANYTHING
}
