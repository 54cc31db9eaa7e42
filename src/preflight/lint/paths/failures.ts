// Examples of users for whom an operation goes wrong.
import {numeric} from '../../../core/planout/arithmetic.js'
import type {DrawStyle} from '../../../core/planout/chance.js'
import type {DrawOperator} from '../../../core/planout/draws.js'
import {asNumeric, asText, isValueMap, ScriptFault, type Value} from '../../../core/planout/values.js'
import {attempt} from './comparisons.js'
import type {Knowledge} from './knowledge.js'
import {apply, applyToRows, combinations, lengthOf, onlyNumbers, operandsOfTerm} from './operations.js'
import {admits, isListed, onlyValue, type Possible, without} from './possible.js'
import {argumentOf, partsOfTerms, type Term} from './terms.js'
import {type Example, exampleIn, findExample} from './witness.js'

export interface Failure {
  fault: ScriptFault
  example: Example
}

function exampleOf<T>(
  terms: Term[],
  start: Knowledge,
  judge: (values: Value[]) => T | undefined,
  anyOfType = false,
): (T & {example: Example}) | undefined {
  if (combinations(terms.map(start.valuesOf))?.every((values) => !judge(values))) return undefined
  const judgeFixed = (known: Knowledge): (T & {example: Example}) | undefined => {
    const values = terms.map((term) => onlyValue(known.valuesOf(term)))
    const found = values.includes(undefined) ? undefined : judge(values as Value[])
    return found ? {...found, example: exampleIn(known, terms)} : undefined
  }
  return findExample(start, terms, judgeFixed, anyOfType)
}

function failureIn(terms: Term[], known: Knowledge, run: (values: Value[]) => unknown): Failure | undefined {
  // A null from a lookup is a mistake of the lookup.
  const looksUp = [...partsOfTerms(terms)].some((term) => term.kind === 'call' && term.op === 'index')
  const faulting = (onlyTypes: boolean) => (values: Value[]) => {
    const fault = looksUp && values.includes(null) ? undefined : attempt(() => run(values))
    return fault instanceof ScriptFault && (!onlyTypes || fault.code === 'type-mismatch') ? {fault} : undefined
  }
  return exampleOf(terms, known, faulting(false)) ?? exampleOf(terms, known, faulting(true), true)
}

/** A quick answer that needs no example: false only if nobody whose `present` inputs are there can make it fail. */
export function mayFail(term: Term, known: Knowledge, present: (input: string) => boolean): boolean {
  if (term.kind === 'draw' && term.node.op === 'bernoulliTrial') {
    const p = known.valuesOf(argumentOf(term, 'p')!)
    return !isListed(p) || p.listed.some((value) => typeof value !== 'number' || value < 0 || value > 1)
  }
  if (term.kind !== 'call') return true
  const valuesOf = (arg: Term): Possible =>
    arg.kind === 'input' && present(arg.name) ? without(known.valuesOf(arg), [null]) : known.valuesOf(arg)
  const sets = term.args.map(valuesOf)
  const rows = combinations(sets)
  if (rows) return applyToRows(term, rows).some((result) => result instanceof ScriptFault)
  const [base, key] = term.op === 'index' ? operandsOfTerm(term).map(valuesOf) : []
  if (base && key && isListed(base) && base.listed.every(isValueMap) && !key.collections) return false
  const areNumbers = sets.every((each) => onlyNumbers(each) && !admits(each, null))
  return !areNumbers || ['/', '%', 'index', 'length', 'sqrt'].includes(term.op)
}

export function failureOfCall(term: Term, known: Knowledge): Failure | undefined {
  if (term.kind !== 'call') return undefined
  const {op, args} = term
  const divisor = op === '/' || op === '%' ? argumentOf(term, 'right') : undefined
  if (divisor && [0, false].some((zero) => admits(known.valuesOf(divisor), zero))) {
    const failure = failureIn([divisor], known, ([value]) =>
      apply(
        term,
        args.map((arg) => (arg === divisor ? value! : 1)),
      ),
    )
    if (failure) return failure
  }
  const sets = args.map(known.valuesOf)
  const allNumbers = sets.every((each) => onlyNumbers(each) && !each.listed.includes(null))
  if (allNumbers && !['index', 'length', 'sqrt'].includes(op)) return undefined
  // These take only numbers, so one operand can be at fault whatever the other is.
  if (divisor || (op === 'sum' && !term.names))
    return args.map((arg) => failureIn([arg], known, ([value]) => numeric(value!))).find(Boolean)
  return failureIn(args, known, (values) => apply(term, values))
}

export function failureOfDraw(
  term: Term,
  known: Knowledge,
  operator: DrawOperator,
  style: DrawStyle,
): Failure | undefined {
  if (term.kind !== 'draw' || !operator.checks) return undefined
  const {checks} = operator
  const names = term.names.filter((name) => Object.hasOwn(checks, name))
  const args = names.map((name) => argumentOf(term, name)!)
  const plan = (values: Value[]): unknown =>
    operator.plan(Object.fromEntries(names.map((name, i) => [name, values[i]!])), style)
  const alone = names.map((name, i) => failureIn([args[i]!], known, ([value]) => checks[name]!(value!, name)))
  return alone.find(Boolean) ?? failureIn(args, known, plan)
}

export interface Miss {
  /** Where only the list's length is known, that stands in for it. */
  base: Value
  index: Value
  example: Example
}

/** A filter that may drop an item may drop them all. Any test of its result counts as a guard. */
function mayBeEmpty(list: Term, known: Knowledge): boolean {
  if (list.kind !== 'draw' || list.node.op !== 'bernoulliFilter') return false
  const p = onlyValue(known.valuesOf(argumentOf(list, 'p')!))
  return typeof p === 'number' && p < 1 && !partsOfTerms([...known.shown.keys()]).has(list)
}

/** A user for whom a list or a map has nothing at an index. */
export function missOf(term: Term, known: Knowledge): Miss | undefined {
  if (term.kind !== 'call' || !admits(known.valuesOf(term), null)) return undefined
  const [base, index] = operandsOfTerm(term) as [Term, Term]
  const isOutside = (place: Value, length: number): boolean => {
    const number = Number(asNumeric(place))
    return number < 0 || number >= length
  }
  const place = onlyValue(known.valuesOf(index))
  if (place !== undefined && mayBeEmpty(base, known)) return {base: [], index: place, example: [[base, []]]}
  const length = isListed(known.valuesOf(base)) ? undefined : lengthOf(base, known.valuesOf)
  if (length !== undefined)
    return exampleOf([index], known, ([place]) =>
      isOutside(place!, length) ? {base: length, index: place!} : undefined,
    )
  return exampleOf([base, index], known, (values) => {
    const [base, index] = values as [Value, Value]
    const key = asText(index)
    const misses = Array.isArray(base)
      ? isOutside(index, base.length)
      : isValueMap(base) && (key === undefined || !Object.hasOwn(base, key))
    return misses && index !== null ? {base, index} : undefined
  })
}
