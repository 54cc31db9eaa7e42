import type {SourceFile, Span} from '../../core/base/span.js'
import type {Scalar} from './located.js'

/** Code to parse, which may stand inside a string in another file. */
export interface CodeText {
  text: string
  span(start: number, end: number): Span
}

export function wholeFile(file: SourceFile): CodeText {
  return {text: file.text, span: (start, end) => ({file, start, end})}
}

const isBlank = (character: string): boolean => /[ \t\n\r]/.test(character)
const HEX_DIGITS: Record<string, number> = {x: 2, u: 4, U: 8}

/** The characters that one written character or escape stands for, and how long it is in the file. */
function readWritten(raw: string, at: number, {quoting}: Scalar): [meaning: string, width: number] {
  if (quoting === 'single' && raw[at] === "'") return ["'", 2]
  if (quoting !== 'double' || raw[at] !== '\\') return [raw[at]!, 1]
  const letter = raw[at + 1] ?? ''
  const digits = HEX_DIGITS[letter]
  if (digits) return [String.fromCodePoint(parseInt(raw.slice(at + 2, at + 2 + digits), 16)), 2 + digits]
  return [/[ntr]/.test(letter) ? ' ' : letter, 2]
}

/**
 * Maps a string's content back into its file. Folding and indentation change only blanks,
 * so every other character of the content pairs with one written character or escape.
 */
export function embedded(scalar: Scalar): CodeText {
  const {text, quoting, at} = scalar
  const {file} = at
  const quoted = quoting === 'single' || quoting === 'double'
  const last = at.end - (quoted ? 1 : 0)
  let written = quoting === 'block' ? file.text.indexOf('\n', at.start) + 1 || last : at.start + (quoted ? 1 : 0)
  if (last - written === text.length && file.text.startsWith(text, written)) {
    return {text, span: (start, end) => ({file, start: written + start, end: written + end})}
  }

  const starts = new Int32Array(text.length + 1)
  const ends = new Int32Array(text.length + 1)
  let index = 0
  let previousEnd = written
  while (written < last) {
    const [meaning, width] = readWritten(file.text, written, scalar)
    if (!isBlank(meaning)) {
      for (; isBlank(text.charAt(index)); index++) starts[index] = ends[index] = previousEnd
      previousEnd = written + width
      starts.fill(written, index, index + meaning.length)
      ends.fill(previousEnd, index, index + meaning.length)
      index += meaning.length
    }
    written += width
  }
  starts.fill(previousEnd, index)
  ends.fill(previousEnd, index)
  return {
    text,
    span: (start, end) => ({file, start: starts[start]!, end: end > start ? ends[end - 1]! : starts[start]!}),
  }
}
