import {syntaxError} from '../../../core/base/errors.js'
import {isMap, type Json} from '../../../core/base/json-value.js'
import type {Span} from '../../../core/base/span.js'
import {quote} from '../../../core/base/words.js'
import type {Branch, CallNode, ScriptNode} from '../../../core/model/script.js'
import {argument, operandsOf} from '../../../core/planout/nodes.js'
import {ADDITIVE, INFIX, LOGICAL, MULTIPLICATIVE, POSTFIX, PREFIX} from './infix.js'
import {isName} from './lexer.js'

/** Source text, and the level of its loosest operator. */
type Printed = [text: string, level: number]

function unwritable(at: Span, what: string): never {
  throw syntaxError(at, `PlanOut source has no way to write ${what}.`, 'Keep this script as JSON.')
}

function name(text: string, at: Span): string {
  return isName(text) ? text : unwritable(at, `the name ${quote(text)}`)
}

/** Source has no escapes: what stands between the quotes is the value. */
function string(text: string, at: Span): string {
  if (!text.includes("'")) return `'${text}'`
  return /^[^"\\]*(?:\\.[^"\\]*)*$/.test(text) ? `"${text}"` : unwritable(at, `the text ${quote(text)}`)
}

function json(value: Json, at: Span): string {
  if (typeof value === 'string') return /["\\]/.test(value) ? string(value, at) : `"${value}"`
  if (Array.isArray(value)) return `[${value.map((item) => json(item, at)).join(', ')}]`
  if (!isMap(value)) return String(value)
  const entries = Object.entries(value).map(([key, item]) => `${json(key, at)}: ${json(item, at)}`)
  return `{${entries.join(', ')}}`
}

function only(node: ScriptNode, op: string, ...names: string[]): ScriptNode[] | undefined {
  if (node.kind !== 'call' || node.op !== op || node.args.length !== names.length) return undefined
  const values = names.map((key) => argument(node, key))
  return values.every((value) => value !== undefined) ? values : undefined
}

function infixOperands(node: CallNode, listed: boolean): ScriptNode[] | undefined {
  if (!listed) return only(node, node.op, 'left', 'right')
  const [values] = only(node, node.op, 'values') ?? []
  return values?.kind === 'list' && values.bare && values.items.length === 2 ? values.items : undefined
}

class Printer {
  private indent = ''

  statements(node: ScriptNode): string {
    if (node.kind === 'seq') return node.body.map((child) => this.statements(child)).join('')
    if (node.kind === 'set') return `${this.indent}${name(node.name, node.at)} = ${this.operand(node.value)};\n`
    if (node.kind === 'return') return `${this.indent}return ${this.operand(node.value)};\n`
    if (node.kind !== 'cond') return unwritable(node.at, 'a value that stands alone as a statement')
    if (node.branches.length === 0) return `${this.indent}switch {}\n`
    const last = node.branches.length - 1
    return `${this.indent}${node.branches.map((branch, i) => this.branch(branch, i > 0 && i === last)).join(' else ')}\n`
  }

  private branch({test, then}: Branch, mayBeElse: boolean): string {
    const isStatement = ['set', 'return', 'cond'].includes(then.kind)
    const body = isStatement ? this.block(then) : this.operand(then)
    return mayBeElse && test.kind === 'value' && test.value === true ? body : `if (${this.operand(test)}) ${body}`
  }

  private block(node: ScriptNode): string {
    const outer = this.indent
    this.indent += '  '
    const body = this.statements(node)
    this.indent = outer
    return body === '' ? '{}' : `{\n${body}${outer}}`
  }

  private operand(node: ScriptNode, loosest = LOGICAL): string {
    const [text, level] = this.expression(node)
    return level < loosest ? `(${text})` : text
  }

  private expression(node: ScriptNode): Printed {
    switch (node.kind) {
      case 'value':
        if (typeof node.value === 'string') return [string(node.value, node.at), POSTFIX]
        if (typeof node.value === 'number' && node.value < 0) return [String(node.value), ADDITIVE]
        return [(isMap(node.value) ? '@' : '') + json(node.value, node.at), POSTFIX]
      case 'literal':
        return [`@${json(node.value, node.at)}`, POSTFIX]
      case 'list':
        return [`[${this.list(node.items)}]`, POSTFIX]
      case 'get':
        return [name(node.name, node.at), POSTFIX]
      case 'seq':
        return [this.block(node), POSTFIX]
      case 'call':
        return this.operator(node) ?? [`${name(node.op, node.at)}(${this.args(node)})`, POSTFIX]
      default:
        return unwritable(node.at, `"${node.kind}" as a value`)
    }
  }

  private list(items: ScriptNode[]): string {
    return items.map((item) => this.operand(item)).join(', ')
  }

  private args(node: CallNode): string {
    const [value] = only(node, node.op, 'value') ?? []
    if (value) return this.operand(value)
    const [values] = only(node, node.op, 'values') ?? []
    if (values?.kind === 'list' && values.bare && values.items.length > 1) return this.list(values.items)
    return node.args.map((arg) => `${name(arg.name, arg.nameAt)}=${this.operand(arg.value)}`).join(', ')
  }

  private operator(node: CallNode): Printed | undefined {
    const [base, index] = only(node, 'index', 'base', 'index') ?? []
    if (base && index) return [`${this.operand(base, POSTFIX)}[${this.operand(index)}]`, POSTFIX]
    const [negated] = only(node, 'negative', 'value') ?? []
    if (negated) return [`-${this.operand(negated, MULTIPLICATIVE)}`, ADDITIVE]
    const [denied] = only(node, 'not', 'value') ?? []
    const unequal = denied && only(denied, 'equals', 'left', 'right')
    if (unequal) return this.infix('!=', unequal[0]!, unequal[1]!)
    if (denied) return [`!${this.operand(denied, PREFIX)}`, PREFIX]

    const [symbol, infix] = [...INFIX].find(([, {op}]) => op === node.op) ?? []
    const [left, right] = (infix && infixOperands(node, infix.listed)) ?? []
    if (!symbol || !left || !right) return undefined
    const [subtracted] = (symbol === '+' && only(right, 'negative', 'value')) || []
    return subtracted ? this.infix('-', left, subtracted) : this.infix(symbol, left, right)
  }

  private infix(symbol: string, left: ScriptNode, right: ScriptNode): Printed {
    const {level, op} = INFIX.get(symbol)!
    // PlanOut reads `a || b && c` left to right; the brackets say so to readers who expect otherwise.
    const mixed = level === LOGICAL && left.kind === 'call' && left.op !== op && operandsOf(left).length > 0
    return [`${this.operand(left, mixed ? level + 1 : level)} ${symbol} ${this.operand(right, level + 1)}`, level]
  }
}

/** Readable source that compiles to the same code. */
export function printScript(script: ScriptNode): string {
  return new Printer().statements(script)
}
