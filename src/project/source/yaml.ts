import {
  type Alias,
  Composer,
  type CST,
  isAlias,
  isMap,
  isScalar,
  Lexer,
  type ParsedNode,
  Parser,
  type Scalar as YamlScalar,
  type YAMLError,
  type YAMLMap,
} from 'yaml'
import {syntaxError} from '../../core/base/errors.js'
import {LIMITS, TOO_DEEP} from '../../core/base/limits.js'
import type {Report} from '../../core/base/problem.js'
import type {SourceFile, Span} from '../../core/base/span.js'
import {
  CURLY_HINT,
  CURLY_MESSAGE,
  entriesOf,
  type Entry,
  type Located,
  type Mapping,
  type Quoting,
  repeatedKey,
  type Scalar,
} from './located.js'

const QUOTING: Record<string, Quoting> = {
  QUOTE_DOUBLE: 'double',
  QUOTE_SINGLE: 'single',
  BLOCK_FOLDED: 'block',
  BLOCK_LITERAL: 'block',
}

const HINTS: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put quotes around a value that holds ": ".',
  BAD_INDENT: 'Check the indentation, and that each bracket above is closed.',
}

/** Opens with a typographic quote that closes at the very end, or not at all. */
const CURLY_DELIMITED = /^[“„‘‚”’][^“”„‘]*[”“’‘"']$|^[“„‘‚”][^”“’‘]*$/

/** Feeds the parser one token at a time, to refuse deep nesting before anything recurses on it. */
function* tokens(file: SourceFile): Generator<CST.Token> {
  const parser = new Parser()
  for (const lexeme of new Lexer().lex(file.text)) {
    yield* parser.next(lexeme)
    // The stack also holds the document and the scalar being read.
    if (parser.stack.length > LIMITS.nesting + 2) {
      throw syntaxError({file, start: parser.offset - 1, end: parser.offset}, TOO_DEEP)
    }
  }
  yield* parser.end()
}

interface Anchored {
  value: Located
  /** How many values and characters it stands for, with its own aliases expanded. */
  size: number
  text: number
  depth: number
}

class Converter {
  private readonly anchors = new Map<string, Anchored>()
  private values = 0
  private text = 0
  private aliased = 0
  private aliasedText = 0
  private deepest = 0

  constructor(
    private readonly file: SourceFile,
    private readonly report: Report,
  ) {}

  convert(node: ParsedNode | null, near: Span, depth: number): Located {
    if (node === null) return {kind: 'scalar', at: near, value: null, text: '', quoting: 'plain'}
    const at = {file: this.file, start: node.range[0], end: node.range[1]}
    if (isAlias(node)) return this.alias(node, at, depth)
    const [valuesBefore, textBefore, deepestBefore] = [this.values++, this.text, this.deepest]
    this.deepest = depth
    if (node.anchor) this.anchors.delete(node.anchor)
    let value: Located
    if (isScalar(node)) value = this.scalar(node, at)
    else if (isMap(node)) value = this.mapping(node, at, depth + 1)
    else value = {kind: 'list', at, items: node.items.map((item) => this.convert(item, at, depth + 1))}
    if (node.anchor) {
      this.anchors.set(node.anchor, {
        value,
        size: this.values - valuesBefore,
        text: this.text - textBefore,
        depth: this.deepest - depth,
      })
    }
    this.deepest = Math.max(this.deepest, deepestBefore)
    return value
  }

  private alias({source}: Alias, at: Span, depth: number): Located {
    const anchored = this.anchors.get(source)
    if (!anchored) {
      const hint = 'If this is text that starts with "*", put quotes around it.'
      throw syntaxError(at, `The alias *${source} follows no finished anchor of that name.`, hint)
    }
    this.values += anchored.size
    this.text += anchored.text
    this.deepest = Math.max(this.deepest, depth + anchored.depth)
    if (this.deepest > LIMITS.nesting) throw syntaxError(at, TOO_DEEP)
    if ((this.aliased += anchored.size) > LIMITS.aliasedValues) {
      throw syntaxError(at, `YAML aliases expand to more than ${LIMITS.aliasedValues} values, which is the limit.`)
    }
    if ((this.aliasedText += anchored.text) > LIMITS.aliasedText) {
      throw syntaxError(at, 'YAML aliases expand to more than 16 MiB of text, which is the limit.')
    }
    return anchored.value
  }

  private scalar(node: YamlScalar.Parsed, at: Span): Scalar {
    const quoting = QUOTING[node.type ?? ''] ?? 'plain'
    const value = node.value as Scalar['value']
    const text = typeof value === 'string' ? value : node.source
    this.text += text.length
    if (quoting === 'plain' && CURLY_DELIMITED.test(text)) {
      throw syntaxError({...at, end: at.start + 1}, CURLY_MESSAGE, CURLY_HINT)
    }
    return {kind: 'scalar', at, value, text, quoting}
  }

  private mapping(node: YAMLMap.Parsed, at: Span, depth: number): Mapping {
    const entries = new Map<string, Entry>()
    const merged: Entry[] = []
    for (const pair of node.items) {
      const key = this.convert(pair.key, at, depth)
      if (key.kind !== 'scalar') throw syntaxError(key.at, 'A key must be text, not a list or a map.')
      const value = this.convert(pair.value, key.at, depth)
      if (key.text === '<<' && key.quoting === 'plain') {
        const sources = value.kind === 'list' ? value.items : [value]
        if (sources.some(({kind}) => kind !== 'map')) throw syntaxError(key.at, '"<<" merges only maps.')
        merged.push(...sources.flatMap(entriesOf))
      } else if (entries.has(key.text)) {
        this.report(repeatedKey(key.text, key.at))
      } else {
        entries.set(key.text, {key: key.text, keyAt: key.at, value})
      }
    }
    for (const entry of merged) if (!entries.has(entry.key)) entries.set(entry.key, entry)
    return {kind: 'map', at, entries}
  }
}

function toSyntaxError(file: SourceFile, {pos: [start, end], message, code}: YAMLError): Error {
  // An error on a line where a value opens with a typographic quote is that quote's doing.
  const lineStart = file.text.lastIndexOf('\n', start - 1) + 1
  const curly = /^(?:.*?[:,[{-])?[ \t]*[“„‘]/.exec(file.text.slice(lineStart, start + 1))
  if (curly) {
    const after = lineStart + curly[0].length
    return syntaxError({file, start: after - 1, end: after}, CURLY_MESSAGE, CURLY_HINT)
  }
  const tagged =
    code === 'TAG_RESOLVE_FAILED' ? 'If this is text that starts with "!", put quotes around it.' : undefined
  return syntaxError({file, start, end}, `${message}.`, tagged ?? HINTS[code])
}

/** Reads one YAML 1.2 document. Throws where it does not parse. */
export function parseYaml(file: SourceFile, report: Report): Located {
  // Repeated keys are found here instead: the library's own search is quadratic.
  const composer = new Composer({uniqueKeys: false, schema: 'core', resolveKnownTags: false})
  const [document, ...others] = composer.compose(tokens(file), true, file.text.length)
  const error = document!.errors[0] ?? document!.warnings.find(({code}) => code === 'TAG_RESOLVE_FAILED')
  if (error) throw toSyntaxError(file, error)
  const second = others.find(({contents}) => contents && !(isScalar(contents) && contents.value === null))
  if (second) {
    const at = {file, start: second.range[0], end: second.range[0] + 3}
    throw syntaxError(at, 'A second YAML document starts here.', 'Give each its own file.')
  }
  return new Converter(file, report).convert(document!.contents, {file, start: 0, end: 0}, 0)
}
