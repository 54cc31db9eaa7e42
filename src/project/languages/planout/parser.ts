import {syntaxError} from '../../../core/base/errors.js'
import {LIMITS, TOO_DEEP} from '../../../core/base/limits.js'
import {type Span, through} from '../../../core/base/span.js'
import type {Argument, Branch, ScriptNode} from '../../../core/model/script.js'
import {call, childrenOf} from '../../../core/planout/nodes.js'
import type {CodeText} from '../../source/embedded.js'
import {INFIX, LOGICAL, MULTIPLICATIVE, PREFIX} from './infix.js'
import {parseConstant, parseJsonLiteral} from './literals.js'
import {Tokens} from './tokens.js'

/** A chain such as `a || b || c` nests in pairs: two nodes for each link. */
const DEEPEST_TREE = 4 * LIMITS.nesting

function combine(symbol: string, left: ScriptNode, right: ScriptNode, at: Span): ScriptNode {
  const {op, listed} = INFIX.get(symbol)!
  if (symbol === '!=') return call('not', at, {value: call(op, at, {left, right})})
  if (!listed) return call(op, at, {left, right})
  const items = [left, symbol === '-' ? call('negative', right.at, {value: right}) : right]
  return call(op, at, {values: {kind: 'list', at, items, bare: true}})
}

class Parser {
  constructor(private readonly tokens: Tokens) {}

  /** Script : Statement... */
  script(): ScriptNode {
    const {at} = this.tokens.current
    const body = this.statements('')
    return {kind: 'seq', at: this.tokens.since(at), body}
  }

  private statements(close: string): ScriptNode[] {
    const {tokens} = this
    const body: ScriptNode[] = []
    while (!tokens.at(close)) {
      if (tokens.current.kind === 'end') tokens.fail('"}"')
      body.push(this.statement())
    }
    return body
  }

  /** Statement : (Assignment | If | Switch | return Expression) ;? */
  private statement(): ScriptNode {
    const {tokens} = this
    const {kind, at} = tokens.current
    let node: ScriptNode
    if (kind === 'name') node = this.assignment()
    else if (tokens.at('if')) node = this.ifChain()
    else if (tokens.at('switch')) node = tokens.nested(() => this.switchCases())
    else if (tokens.take('return')) node = {kind: 'return', value: this.expression(), at: tokens.since(at)}
    else return tokens.fail('a statement, such as "name = value;"')
    tokens.take(';')
    return node
  }

  /** Assignment : NAME (= | <-) Expression, before a semicolon, a line end or the block's end */
  private assignment(): ScriptNode {
    const {tokens} = this
    const {text: name, at} = tokens.advance()
    if (!tokens.take('=') && !tokens.take('<-')) tokens.fail(`"=" after ${name}`)
    const value = this.expression()
    if (!tokens.current.onNewLine && ![';', '}', ''].includes(tokens.current.text)) tokens.fail('";"')
    return {kind: 'set', at: tokens.since(at), name, value}
  }

  /** If : if ( Expression ) Expression [else (If | Expression)] */
  private ifChain(): ScriptNode {
    const {tokens} = this
    const {at} = tokens.current
    const branches: Branch[] = []
    while (tokens.take('if')) {
      tokens.expect('(')
      const test = this.expression()
      tokens.expect(')')
      branches.push({test, then: this.branchBody()})
      const otherwise = tokens.take('else')
      if (!otherwise) break
      if (tokens.at('if')) continue
      branches.push({test: {kind: 'value', at: otherwise.at, value: true}, then: this.branchBody()})
      break
    }
    return {kind: 'cond', at: tokens.since(at), branches}
  }

  private branchBody(): ScriptNode {
    const {tokens} = this
    const isStatement = tokens.at('return') || (tokens.current.kind === 'name' && tokens.peek().text === '=')
    return isStatement ? tokens.fail('"{"', 'The body of an "if" needs braces.') : this.expression()
  }

  /** Switch : switch { (Expression => (Statement | Block ;?))... } */
  private switchCases(): ScriptNode {
    const {tokens} = this
    const {at} = tokens.advance()
    const branches: Branch[] = []
    tokens.expect('{')
    while (!tokens.take('}')) {
      const test = this.expression()
      tokens.expect('=>')
      const result = tokens.at('{') ? this.primary() : this.statement()
      if (result.kind === 'seq') tokens.take(';')
      branches.push({test, then: result.kind === 'seq' ? result : {kind: 'seq', at: result.at, body: [result]}})
    }
    return {kind: 'cond', at: tokens.since(at), branches, writtenAsSwitch: true}
  }

  /** Expression : Unary (INFIX Unary)..., by the levels in infix.ts */
  private expression(loosest = LOGICAL): ScriptNode {
    const {tokens} = this
    const {at} = tokens.current
    let left = tokens.nested(() => this.unary())
    for (let infix; (infix = INFIX.get(tokens.current.text)) && infix.level >= loosest;) {
      const {text} = tokens.advance()
      left = combine(text, left, this.expression(infix.level + 1), tokens.since(at))
    }
    return left
  }

  /** Unary : - Product | ! Unary | Primary ([ Expression ])... */
  private unary(): ScriptNode {
    const {tokens} = this
    const {at} = tokens.current
    if (tokens.at('-') || tokens.at('!')) {
      const negates = tokens.advance().text === '-'
      const value = this.expression(negates ? MULTIPLICATIVE : PREFIX)
      const node = call(negates ? 'negative' : 'not', tokens.since(at), {value})
      return !negates && INFIX.has(tokens.current.text) ? {...node, beforeInfix: true} : node
    }
    let base = this.primary()
    while (tokens.take('[')) {
      const index = this.expression()
      tokens.expect(']')
      base = call('index', tokens.since(at), {base, index})
    }
    return base
  }

  /** Primary : Constant | NAME | Call | @ Json | [ Expression, ... ] | ( Expression ) | { Statement... } */
  private primary(): ScriptNode {
    const {tokens} = this
    const {kind, text, at} = tokens.current
    const constant = parseConstant(tokens)
    if (constant !== undefined) return {kind: 'value', at, value: constant}
    if (kind === 'name') {
      tokens.advance()
      return tokens.take('(') ? this.callTo(text, at) : {kind: 'get', at, name: text}
    }
    if (tokens.take('@')) return {kind: 'literal', value: parseJsonLiteral(tokens), at: tokens.since(at)}
    if (tokens.take('[')) {
      return {kind: 'list', items: tokens.separated(']', () => this.expression()), bare: false, at: tokens.since(at)}
    }
    if (tokens.take('{')) return {kind: 'seq', body: this.statements('}'), at: through(at, tokens.advance().at)}
    if (!tokens.take('(')) tokens.fail('a value')
    const inner = this.expression()
    tokens.expect(')')
    return inner
  }

  /** Call : NAME ( NAME = Expression, ... ) | NAME ( Expression, ... ) */
  private callTo(op: string, start: Span): ScriptNode {
    const {tokens} = this
    if (tokens.current.kind === 'name' && tokens.peek().text === '=') {
      const args = tokens.separated(')', () => this.namedArgument())
      return {kind: 'call', at: tokens.since(start), op, args, called: true}
    }
    const items = tokens.separated(')', () => this.expression())
    const at = tokens.since(start)
    const values: ScriptNode = {kind: 'list', at, items, bare: true}
    if (op === 'array' && items.length > 1) return {...values, bare: false}
    return {...call(op, at, items.length > 1 ? {values} : items[0] ? {value: items[0]} : {}), called: true}
  }

  private namedArgument(): Argument {
    const {tokens} = this
    if (tokens.current.kind !== 'name') tokens.fail('an argument, as in "name=value"')
    const {text: name, at: nameAt} = tokens.advance()
    tokens.expect('=')
    return {name, nameAt, value: this.expression()}
  }
}

/** Chains are parsed in a loop, but later stages recurse over them. */
function checkDepth(script: ScriptNode): void {
  let level = [script]
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > DEEPEST_TREE) throw syntaxError(level[0]!.at, TOO_DEEP)
    level = level.flatMap(childrenOf)
  }
}

/** Parses PlanOut source. Throws at the first error. */
export function parseScript(code: CodeText): ScriptNode {
  const script = new Parser(new Tokens(code)).script()
  checkDepth(script)
  return script
}
