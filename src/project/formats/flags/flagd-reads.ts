// The attributes that targeting reads, with values on both sides of each test.
import type {Json} from '../../../core/base/json-value.js'
import {
  type Branch,
  BUILT_IN,
  type Call,
  childrenOf,
  constantOf,
  type Logic,
  pathOf,
} from '../../../core/flags/flagd/logic.js'
import {LOOPS} from '../../../core/flags/flagd/operators.js'
import {fullVersion} from '../../../core/flags/flagd/versions.js'

type Note = (path: string, values: Json[]) => void

const OTHER = 'other'
const ORDERINGS = ['<', '<=', '>', '>=']
const EQUALITIES = ['==', '!=', '===', '!==']
const ARITHMETIC = ['+', '-', '*', '/', '%', 'abs', 'min', 'max']

function around(value: Json): Json[] {
  if (typeof value === 'number') return [value - 1, value, value + 1]
  if (typeof value === 'boolean') return [true, false]
  return Array.isArray(value) ? value.flatMap(around) : [value, OTHER]
}

function versionsAround(value: Json): Json[] {
  const version = fullVersion(value)
  const [major, minor, patch] = (version ?? '').split('.').map((part) => parseInt(part))
  if (!version || [major, minor, patch].some((part) => !Number.isInteger(part))) return []
  return ['0.0.0', version, `${major}.${minor}.${patch! + 1}`, `${major}.${minor! + 1}.0`, `${major! + 1}.0.0`]
}

/** Values to try for the argument at `place`, going by the literals beside it. */
function samples({op, args}: Call, place: number): Json[] {
  const literals = args.map(constantOf).filter((value) => value !== undefined)
  const last = literals.at(-1)
  if (ARITHMETIC.includes(op)) return [0, 1, 10, 100, ...literals.flatMap(around)]
  if (last === undefined) return ORDERINGS.includes(op) ? [0, 1, 2] : []
  if (EQUALITIES.includes(op)) return around(last)
  if (ORDERINGS.includes(op))
    return literals.flatMap((value) => (typeof value === 'string' ? ['', value, `${value}z`] : around(value)))
  if (op === 'sem_ver') return literals.flatMap(versionsAround)
  if (op === 'in') return place === 0 ? around(last) : typeof last === 'string' ? [last, OTHER] : [[last], []]
  if (op.startsWith('contains_')) return [last, []]
  if (typeof last !== 'string') return []
  return op === 'starts_with' ? [`${last}x`, OTHER] : op === 'ends_with' ? [`x${last}`, OTHER] : []
}

/** `wanted` is what to try if this turns out to be an attribute. */
function visit(logic: Logic, wanted: Json[], note: Note): void {
  if (logic.kind !== 'call') return childrenOf(logic).forEach((item) => visit(item, [], note))
  const {op, args} = logic
  const path = pathOf(logic)
  if (path !== undefined) note(path, wanted)
  if (op === 'missing' || op === 'missing_some')
    for (const name of args.flatMap((arg) => constantOf(arg) ?? []))
      if (typeof name === 'string') note(name, [null, OTHER])
  if ((Object.hasOwn(LOOPS, op) || op === 'reduce') && args[0] && args[1]) {
    const lists: Json[] = [[]]
    visit(args[1], [], (inner, values) => {
      const isItem = inner === '' || op === 'reduce'
      for (const value of values)
        lists.push([
          isItem
            ? value
            : inner
                .split('.')
                .filter(Boolean)
                .reduceRight<Json>((held, key) => ({[key]: held}), value),
        ])
    })
    return visit(args[0], lists, note)
  }
  args.forEach((arg, i) => {
    const isIf = op === 'if' || op === '?:'
    const isTest = ['!', '!!', 'and', 'or'].includes(op) || (isIf && i % 2 === 0 && i < args.length - 1)
    visit(arg, isTest ? [true, false] : isIf ? wanted : samples(logic, i), note)
  })
}

export function readsOf(branches: Branch[], variants: string[]): Map<string, Json[]> {
  const reads = new Map<string, Json[]>()
  const note: Note = (path, values) => {
    if (path === '' || path.split('.')[0] === BUILT_IN) return
    reads.set(path, [...(reads.get(path) ?? []), ...values])
  }
  for (const {when, then} of branches) {
    if (when) visit(when, [true, false], note)
    visit(then, variants, note)
  }
  for (const [path, values] of reads) {
    const distinct = [...new Map(values.map((value) => [JSON.stringify(value), value])).values()]
    // A test of mere presence says nothing of the type, so other tests of the same attribute decide it.
    const typed = distinct.filter((value) => typeof value !== 'boolean')
    reads.set(
      path,
      typed.length > 0 && typed.length < distinct.length
        ? [...typed.filter((value) => value !== null), null]
        : distinct,
    )
  }
  return reads
}
