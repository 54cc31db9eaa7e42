import {syntaxError} from '../../../core/base/errors.js'
import {LIMITS, TOO_DEEP} from '../../../core/base/limits.js'
import type {Span} from '../../../core/base/span.js'
import {quote} from '../../../core/base/words.js'
import type {CodeText} from '../../source/embedded.js'
import {CURLY_HINT, CURLY_MESSAGE, CURLY_QUOTES} from '../../source/located.js'

/** An expression as written, before names and types are checked. */
export type Form =
  | {kind: 'literal'; at: Span; value: string | number | boolean; text: string}
  | {kind: 'name'; at: Span; name: string}
  | {kind: 'call'; at: Span; name: string; nameAt: Span; args: Form[]}

const BLANKS = /\s+|;[^\n]*/y
const STRING = /"[^"\\]*(?:\\[^][^"\\]*)*"/y
const WORD = /[^\s()";]+/y
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/
const ESCAPES: Record<string, string> = {'"': '"', '\\': '\\', '/': '/', n: '\n', t: '\t', r: '\r'}
const PREFIX_HINT = 'A function comes first, inside the brackets: (= platform "ios").'

class Reader {
  private offset = 0

  constructor(private readonly code: CodeText) {}

  /** Whole : Form */
  whole(): Form {
    if (!this.skipBlanks())
      throw syntaxError(this.span(0, 0), 'The expression is empty.', 'Write "true" to match everyone.')
    const form = this.form(0)
    if (!this.skipBlanks()) return form
    const at = this.span(this.offset, this.offset + 1)
    if (this.code.text[this.offset] === ')') throw syntaxError(at, 'This bracket closes nothing.')
    const hint = form.kind === 'call' ? 'Join several tests with (and ...) or (or ...).' : PREFIX_HINT
    throw syntaxError(at, 'The expression has ended, but there is more.', hint)
  }

  /** Form : STRING | NUMBER | true | false | NAME | ( NAME Form... ) */
  private form(depth: number): Form {
    const start = this.offset
    const first = this.code.text[start]
    if (first === '(') return this.call(depth + 1)
    if (first === ')') throw syntaxError(this.span(start, start + 1), 'This bracket closes nothing.')
    return first === '"' ? this.string() : this.word()
  }

  private call(depth: number): Form {
    const start = this.offset++
    const opening = this.span(start, start + 1)
    if (depth > LIMITS.nesting) throw syntaxError(opening, TOO_DEEP)
    const forms: Form[] = []
    while (this.skipBlanks() && this.code.text[this.offset] !== ')') forms.push(this.form(depth))
    if (this.offset++ === this.code.text.length) throw syntaxError(opening, 'This bracket is never closed.', 'Add ")".')
    const [head, ...args] = forms
    if (head?.kind !== 'name') throw syntaxError(head?.at ?? opening, 'Expected the name of a function.', PREFIX_HINT)
    return {kind: 'call', at: this.span(start), name: head.name, nameAt: head.at, args}
  }

  private string(): Form {
    const start = this.offset
    const text = this.match(STRING)
    if (text === undefined) {
      const curly = this.code.text.slice(start).search(CURLY_QUOTES)
      if (curly >= 0) throw syntaxError(this.span(start + curly, start + curly + 1), CURLY_MESSAGE, CURLY_HINT)
      throw syntaxError(this.span(start, start + 1), 'This string is never closed.')
    }
    const value = text
      .slice(1, -1)
      .replace(/\\(?:u([\da-fA-F]{4})|([^]))/g, (escape, hex?: string, letter = '', index = 0) => {
        const meaning = hex ? String.fromCharCode(parseInt(hex, 16)) : ESCAPES[letter as string]
        if (meaning !== undefined) return meaning
        const at = start + 1 + (index as number)
        throw syntaxError(this.span(at, at + 2), `There is no escape ${escape}.`, 'Write a backslash as \\\\.')
      })
    return {kind: 'literal', at: this.span(start), value, text: value}
  }

  private word(): Form {
    const start = this.offset
    const text = this.match(WORD)!
    const at = this.span(start)
    const curly = text.search(CURLY_QUOTES)
    if (curly >= 0) throw syntaxError(this.span(start + curly, start + curly + 1), CURLY_MESSAGE, CURLY_HINT)
    if (text === 'true' || text === 'false') return {kind: 'literal', at, value: text === 'true', text}
    if (NUMBER.test(text) && Number.isFinite(Number(text))) return {kind: 'literal', at, value: Number(text) + 0, text}
    if (/^(?:[+-]?\d|')/.test(text))
      throw syntaxError(at, `${quote(text)} is neither a number nor a name.`, 'Text needs double quotes.')
    return {kind: 'name', at, name: text}
  }

  /** Whether anything is left. */
  private skipBlanks(): boolean {
    while (this.match(BLANKS) !== undefined);
    return this.offset < this.code.text.length
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset
    const text = pattern.exec(this.code.text)?.[0]
    this.offset += text?.length ?? 0
    return text
  }

  private span(start: number, end = this.offset): Span {
    return this.code.span(start, end)
  }
}

/** Parses a targeting expression. Throws at the first error. */
export function readForm(code: CodeText): Form {
  return new Reader(code).whole()
}
