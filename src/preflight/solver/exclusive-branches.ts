// Whether the tests on the way to two draws rule each other out.
import {canonicalJson} from '../../core/base/json-value.js'
import type {ScriptNode} from '../../core/model/script.js'
import type {Condition} from '../../core/planout/analysis/script-facts.js'
import {argument, operandsOf} from '../../core/planout/nodes.js'
import {areEqual, isTrue, type Value} from '../../core/planout/values.js'
import {toCompiled} from '../../project/languages/planout/compiled.js'

/** A test, given the value of one expression in it. Undefined where that does not decide it. */
type Verdict = (subject: string, value: Value) => boolean | undefined

interface Test {
  verdict: Verdict
  /** Each expression that is tested, with a constant that it is compared to. */
  marks: [subject: string, constant: Value][]
}

const ORDERS = new Map<string, (a: number, b: number) => boolean>([
  ['<', (a, b) => a < b],
  ['<=', (a, b) => a <= b],
  ['>', (a, b) => a > b],
  ['>=', (a, b) => a >= b],
])

const textOf = (node: ScriptNode): string => canonicalJson(toCompiled(node))

function leaf(node: ScriptNode, constant: Value, decide: (value: Value) => boolean | undefined): Test {
  const own = textOf(node)
  return {marks: [[own, constant]], verdict: (subject, value) => (subject === own ? decide(value) : undefined)}
}

function comparison(op: string, left: ScriptNode, right: ScriptNode): Test | undefined {
  const [fixed, other] = left.kind === 'value' ? [left, right] : [right, left]
  if (fixed.kind !== 'value') return undefined
  const constant = fixed.value
  if (op === 'equals') return leaf(other, constant, (value) => areEqual(value, constant))
  const order = ORDERS.get(op)
  if (!order || typeof constant !== 'number') return undefined
  // What is not a number cannot be ordered against one, so no user passes that test either way.
  return leaf(other, constant, (value) =>
    typeof value !== 'number' ? undefined : fixed === left ? order(constant, value) : order(value, constant),
  )
}

function junction(parts: Test[], decisive: boolean): Test {
  return {
    marks: parts.flatMap(({marks}) => marks),
    verdict(subject, value) {
      const verdicts = parts.map(({verdict}) => verdict(subject, value))
      return verdicts.includes(decisive) ? decisive : verdicts.includes(undefined) ? undefined : !decisive
    },
  }
}

function read(node: ScriptNode): Test {
  if (node.kind !== 'call') return leaf(node, 0, isTrue)
  const [left, right, negated] = ['left', 'right', 'value'].map((name) => argument(node, name))
  if (node.op === 'and' || node.op === 'or') return junction(operandsOf(node).map(read), node.op === 'or')
  if (node.op !== 'not' || !negated) return (left && right && comparison(node.op, left, right)) ?? leaf(node, 0, isTrue)
  const {marks, verdict} = read(negated)
  return {
    marks,
    verdict(subject, value) {
      const inner = verdict(subject, value)
      return inner === undefined ? undefined : !inner
    },
  }
}

const tests = new WeakMap<ScriptNode, Test>()

function testOf(node: ScriptNode): Test {
  if (!tests.has(node)) tests.set(node, read(node))
  return tests.get(node)!
}

/** A value from each stretch that the constants mark out, and one that is none of them. */
function candidates(constants: Value[]): Value[] {
  const numbers = constants.filter((value) => typeof value === 'number').sort((a, b) => a - b)
  if (numbers.length < constants.length) return [...constants, '\0other']
  const between = numbers.map((value, i) => (value + (numbers[i + 1] ?? value + 2)) / 2)
  return [numbers[0]! - 1, ...numbers, ...between]
}

/** True only if one test goes both ways, or some expression has no value that passes every test. */
export function excludeEachOther(a: Condition[], b: Condition[]): boolean {
  // The branches of one `if` part at the first test that they do not share.
  const fork = a.findIndex(({test, holds}, i) => test !== b[i]?.test || holds !== b[i].holds)
  if (fork >= 0 && a[fork]!.test === b[fork]?.test) return true
  const conditions = [...a, ...b].map(({test, holds}) => ({...testOf(test), holds}))
  const constants = new Map<string, Value[]>()
  for (const [subject, constant] of conditions.flatMap(({marks}) => marks))
    constants.set(subject, [...(constants.get(subject) ?? []), constant])
  return [...constants].some(([subject, values]) =>
    candidates(values).every((value) => conditions.some(({verdict, holds}) => verdict(subject, value) === !holds)),
  )
}
