import {createRequire} from 'node:module'
import {escapeControls} from '../../core/base/words.js'
import {style} from './style.js'

export const WIDTH = 80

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

/** Users' text made safe and broken into lines. A long word stays whole, so that a path can be copied,
 * unless `hard` or it is in a wide script, which has no spaces. */
export function wrap(text: string, width: number, hard = false): string[] {
  const lines: string[] = []
  for (const word of escapeControls(text)
    .split(' ')
    .flatMap((each) => (hard || widthOf(each) > each.length ? pieces(each, width) : [each]))) {
    const last = lines.at(-1)
    if (last !== undefined && widthOf(last) + 1 + widthOf(word) <= width) lines[lines.length - 1] += ` ${word}`
    else lines.push(word)
  }
  return lines
}

/** Wrapped text behind a lead, with later lines indented to match, or by `hang`. The paints apply after measuring. */
export function paragraph(text: string, lead = '', paintLead = plain, paint = plain, hang = widthOf(lead)): string {
  const indent = ' '.repeat(hang)
  return wrap(text, WIDTH - indent.length)
    .map((line, i) => `${i === 0 ? paintLead(lead) : indent}${paint(line)}\n`)
    .join('')
}

export type Paint = (text: string) => string
export const plain: Paint = (text) => text

/** A name with a remark beside it, or under it if the line would be too long. */
export function heading(name: string, remark = '', indent = '', paint: Paint = style.dim): string {
  const [left, right] = [escapeControls(name), escapeControls(remark)]
  if (widthOf(`${indent}${left}  ${right}`) <= WIDTH)
    return `${indent}${style.bold(left)}${right && `  ${paint(right)}`}\n`
  return paragraph(name, indent, undefined, style.bold) + (remark && paragraph(remark, `${indent}  `, undefined, paint))
}
