import {printParseErrorCode, visit} from 'jsonc-parser'
import {syntaxError} from '../../core/base/errors.js'
import {LIMITS, TOO_DEEP} from '../../core/base/limits.js'
import type {Report} from '../../core/base/problem.js'
import type {SourceFile, Span} from '../../core/base/span.js'
import {
  CURLY_HINT,
  CURLY_MESSAGE,
  CURLY_QUOTES,
  type List,
  type Located,
  type Mapping,
  repeatedKey,
  type Scalar,
} from './located.js'

const MESSAGES: Record<string, string> = {
  InvalidSymbol: 'This is not JSON. Keys and text need double quotes.',
  InvalidNumberFormat: 'This is not a JSON number.',
  PropertyNameExpected: 'Expected a key in double quotes.',
  ValueExpected: 'Expected a value.',
  ColonExpected: 'Expected ":".',
  CommaExpected: 'Expected "," before this.',
  CloseBraceExpected: 'Expected "}".',
  CloseBracketExpected: 'Expected "]".',
  EndOfFileExpected: 'Expected the file to end here.',
  UnexpectedEndOfComment: 'This comment is never closed.',
  UnexpectedEndOfString: 'This string is not closed on its line.',
  UnexpectedEndOfNumber: 'This number is unfinished.',
  InvalidUnicode: 'A \\u escape needs four hex digits.',
  InvalidEscapeCharacter: 'This string holds an escape that JSON lacks. Write a backslash as \\\\.',
  InvalidCharacter: 'This string holds a control character, which must be escaped.',
}

/** Reads JSON, with comments and trailing commas. Throws where it does not parse. */
export function parseJson(file: SourceFile, report: Report): Located {
  const span = (start: number, length: number): Span => ({file, start, end: start + length})
  const open: (List | Mapping)[] = []
  let root: Located | undefined
  let key = {key: '', keyAt: span(0, 0)}
  let comma: number | undefined

  const nonstandard = (what: string, at: Span): void => {
    const message = `JSON has no ${what}. It is read here, but strict parsers refuse the file.`
    report({code: 'nonstandard-json', message, hint: 'Remove it, or write the file as YAML.', at})
  }
  const add = (value: Located): void => {
    const parent = open.at(-1)
    comma = undefined
    if (!parent) root = value
    else if (parent.kind === 'list') parent.items.push(value)
    else if (parent.entries.has(key.key)) report(repeatedKey(key.key, key.keyAt))
    else parent.entries.set(key.key, {...key, value})
  }
  const begin = (node: List | Mapping): void => {
    add(node)
    if (open.push(node) > LIMITS.nesting) throw syntaxError(node.at, TOO_DEEP)
  }
  const end = (offset: number): void => {
    if (comma !== undefined) nonstandard('trailing commas', span(comma, 1))
    comma = undefined
    open.pop()!.at.end = offset + 1
  }

  visit(
    file.text,
    {
      onObjectBegin: (offset) => begin({kind: 'map', at: span(offset, 1), entries: new Map()}),
      onArrayBegin: (offset) => begin({kind: 'list', at: span(offset, 1), items: []}),
      onObjectEnd: end,
      onArrayEnd: end,
      onObjectProperty: (name, offset, length) => void (key = {key: name, keyAt: span(offset, length)}),
      onSeparator: (character, offset) => void (comma = character === ',' ? offset : undefined),
      onComment: (offset, length) => nonstandard('comments', span(offset, length)),
      onLiteralValue(value: Scalar['value'], offset, length) {
        const isText = typeof value === 'string'
        const text = isText ? value : file.text.slice(offset, offset + length)
        add({kind: 'scalar', at: span(offset, length), value, text, quoting: isText ? 'double' : 'plain'})
      },
      onError(code, offset, length) {
        const curly = file.text.slice(offset, offset + length).search(CURLY_QUOTES)
        if (curly >= 0) throw syntaxError(span(offset + curly, 1), CURLY_MESSAGE, CURLY_HINT)
        throw syntaxError(span(offset, length), MESSAGES[printParseErrorCode(code)] ?? 'This is not JSON.')
      },
    },
    {allowTrailingComma: true},
  )
  return root!
}
