import {createRequire} from 'node:module'
import {escapeControls} from '../../core/base/words.js'
import {style} from './style.js'
import {lineWidth} from './width.js'

let measure: ((text: string) => number) | undefined

/** Columns on a terminal. The library's Unicode tables are slow to load, and most text needs none of them. */
export function widthOf(text: string): number {
  if (/^[ -~\u00a1-\u00ac\u00ae-\u024f\u2500-\u259f]*$/.test(text)) return text.length
  measure ??= (createRequire(import.meta.url)('string-width') as {default: (text: string) => number}).default
  return measure(text)
}

/** Cuts a word that is too long for a line into pieces that fit. */
function pieces(word: string, width: number): string[] {
  if (widthOf(word) <= width) return [word]
  const result = ['']
  let used = 0
  for (const character of word) {
    const size = widthOf(character)
    if (used + size > width && used > 0) {
      result.push('')
      used = 0
    }
    result[result.length - 1] += character
    used += size
  }
  return result
}

/** A command to copy counts as one word: in quotes, or from a colon to the end. */
const WORD = /(?<=^| )(?:(["`])experiment .*?\1[^ ]*|(?<=: )experiment [a-z].*|[^ ]*)/g

/** What a line may break between. A wide script has no spaces, so it breaks anywhere, except in a path. */
export function wordsOf(text: string, width: number): string[] {
  return (escapeControls(text).match(WORD) ?? []).flatMap((word) =>
    widthOf(word) > word.length && !/[ /]/.test(word) ? pieces(word, width) : [word],
  )
}

/** Users' text made safe and broken into lines. A word that is too long overflows, so that it can be copied. */
export function wrap(text: string, width: number): string[] {
  if (width === Infinity) return [escapeControls(text)]
  const lines: string[] = []
  for (const word of wordsOf(text, width)) {
    const last = lines.at(-1)
    if (last !== undefined && widthOf(last) + 1 + widthOf(word) <= width) lines[lines.length - 1] += ` ${word}`
    else if (word !== '' || last === undefined) lines.push(word)
  }
  return lines
}

/** Wrapped text behind a lead, with later lines indented to match, or by `hang`. The paints apply after measuring. */
export function paragraph(text: string, lead = '', paintLead = plain, paint = plain, hang = widthOf(lead)): string {
  const indent = ' '.repeat(hang)
  return wrap(text, lineWidth() - indent.length)
    .map((line, i) => `${i === 0 ? paintLead(lead) : indent}${paint(line)}\n`)
    .join('')
}

export type Paint = (text: string) => string
export const plain: Paint = (text) => text

/** A name with a remark beside it, or under it if the line would be too long. */
export function heading(name: string, remark = '', indent = '', paint: Paint = style.dim): string {
  const [left, right] = [escapeControls(name), escapeControls(remark)]
  if (widthOf(`${indent}${left}  ${right}`) <= lineWidth())
    return `${indent}${style.bold(left)}${right && `  ${paint(right)}`}\n`
  return paragraph(name, indent, undefined, style.bold) + (remark && paragraph(remark, `${indent}  `, undefined, paint))
}
