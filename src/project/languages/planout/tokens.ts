import {syntaxError} from '../../../core/base/errors.js'
import {LIMITS, TOO_DEEP} from '../../../core/base/limits.js'
import {type Span, through} from '../../../core/base/span.js'
import {quote} from '../../../core/base/words.js'
import type {CodeText} from '../../source/embedded.js'
import {Lexer, type Token} from './lexer.js'

const HINTS: Record<string, string> = {
  '<-': '"<-" assigns. To compare with a negative number, write "< -".',
  '/': 'Comments start with "#".',
  '=': 'To compare, write "==".',
}

/** The parser's view of the tokens: two of look-ahead, and a bound on nesting. */
export class Tokens {
  current: Token
  private following: Token | undefined
  private last: Token
  private depth = 0
  private readonly lexer: Lexer

  constructor(code: CodeText) {
    this.lexer = new Lexer(code)
    this.last = this.current = this.lexer.next()
  }

  peek(): Token {
    return (this.following ??= this.lexer.next())
  }

  advance(): Token {
    this.last = this.current
    this.current = this.following ?? this.lexer.next()
    this.following = undefined
    return this.last
  }

  at(symbol: string): boolean {
    return this.current.text === symbol
  }

  take(symbol: string): Token | undefined {
    return this.at(symbol) ? this.advance() : undefined
  }

  expect(symbol: string): Token {
    return this.take(symbol) ?? this.fail(quote(symbol))
  }

  fail(expected: string, hint = HINTS[this.current.text]): never {
    const {kind, text, at} = this.current
    throw syntaxError(
      at,
      `Expected ${expected}, but ${kind === 'end' ? 'the script ends' : `found ${quote(text)}`}.`,
      hint,
    )
  }

  /** From `start` to the end of the last token taken. */
  since(start: Span): Span {
    return through(start, this.last.at)
  }

  nested<T>(parse: () => T): T {
    if (this.depth++ > LIMITS.nesting) throw syntaxError(this.current.at, TOO_DEEP)
    const result = parse()
    this.depth--
    return result
  }

  /** Items with commas between them, up to and including `close`. */
  separated<T>(close: string, parseItem: () => T): T[] {
    const items: T[] = []
    if (!this.at(close)) {
      do items.push(parseItem())
      while (this.take(','))
    }
    if (!this.take(close)) this.fail(`"," or ${quote(close)}`)
    return items
  }
}
