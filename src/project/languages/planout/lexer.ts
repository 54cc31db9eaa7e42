import {syntaxError} from '../../../core/base/errors.js'
import type {Span} from '../../../core/base/span.js'
import {quote} from '../../../core/base/words.js'
import type {CodeText} from '../../source/embedded.js'
import {CURLY_HINT, CURLY_MESSAGE, CURLY_QUOTES} from '../../source/located.js'

export interface Token {
  kind: 'name' | 'number' | 'string' | 'symbol' | 'end'
  /** As written. Keywords are symbols. */
  text: string
  at: Span
  /** A line ended since the last token, which may stand for a semicolon. */
  onNewLine: boolean
}

const KEYWORDS = new Set(['true', 'false', 'null', 'if', 'else', 'switch', 'return'])
const NAME = /[A-Za-z_]\w*(?:\.\w+)*/y
const BLANKS = /\s+|#[^\n]*/y
const PATTERNS = [
  ['name', NAME],
  ['number', /(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d+)?/y],
  ['string', /"[^"\\]*(?:\\.[^"\\]*)*"|'[^']*'/y],
  ['symbol', /<-|\|\||&&|\?\?|[=><!]=|=>|[;=:[\](),{}+%*\-/><!@]/y],
] as const

const SYMBOL_HINTS: Record<string, string> = {'&': 'Write "&&".', '|': 'Write "||".', '?': 'Use "if", or "??".'}

function matchAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset
  return pattern.exec(text)?.[0]
}

export function isName(text: string): boolean {
  return matchAt(NAME, text, 0) === text && !KEYWORDS.has(text)
}

export class Lexer {
  private offset = 0

  constructor(private readonly code: CodeText) {}

  next(): Token {
    const {text} = this.code
    const previousEnd = this.offset
    for (let blank; (blank = matchAt(BLANKS, text, this.offset));) this.offset += blank.length
    const start = this.offset
    const onNewLine = text.slice(previousEnd, start).includes('\n')
    if (start === text.length) return {kind: 'end', text: '', at: this.code.span(previousEnd, previousEnd), onNewLine}
    for (const [kind, pattern] of PATTERNS) {
      const written = matchAt(pattern, text, start)
      if (written === undefined) continue
      this.offset += written.length
      const at = this.code.span(start, this.offset)
      return {kind: KEYWORDS.has(written) ? 'symbol' : kind, text: written, at, onNewLine}
    }
    const character = String.fromCodePoint(text.codePointAt(start)!)
    const at = this.code.span(start, start + character.length)
    if (CURLY_QUOTES.test(character)) throw syntaxError(at, CURLY_MESSAGE, CURLY_HINT)
    if (character === '"' || character === "'") throw syntaxError(at, 'This string is never closed.')
    throw syntaxError(at, `PlanOut has no use for ${quote(character)} here.`, SYMBOL_HINTS[character])
  }
}
