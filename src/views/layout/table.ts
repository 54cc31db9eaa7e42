import {escapeControls} from '../../core/base/words.js'
import {type Paint, plain, WIDTH, widthOf, wrap} from './text.js'

export interface TableOptions {
  header?: string[]
  /** `l` or `r` for each column. Columns past its end are aligned right. */
  align?: string
  indent?: number
  paint?: (row: number, column: number) => Paint | undefined
  paintHeader?: Paint
}

const GAP = 2
const NARROWEST = 8

/** Columns that fit the width: the widest are narrowed, and their text wraps. Nothing is cut off. */
export function table(
  rows: string[][],
  {header, align = 'l', indent = 2, paint, paintHeader = plain}: TableOptions = {},
): string {
  const all = header ? [header, ...rows] : rows
  const widths = (all[0] ?? []).map((_, column) =>
    all.reduce((most, row) => Math.min(WIDTH, Math.max(most, widthOf(escapeControls(row[column]!)))), 0),
  )
  const total = (): number => indent + widths.reduce((sum, width) => sum + width + GAP, -GAP)
  while (total() > WIDTH && Math.max(...widths) > NARROWEST) widths[widths.indexOf(Math.max(...widths))]!--

  const format = (row: string[], index: number): string => {
    const cells = row.map((cell, column) => wrap(cell, widths[column]!, true))
    const line = (depth: number): string =>
      cells
        .map((lines, column) => {
          const text = lines[depth] ?? ''
          const padding = ' '.repeat(Math.max(0, widths[column]! - widthOf(text)))
          const painted = text && ((index < 0 ? paintHeader : paint?.(index, column)) ?? plain)(text)
          return align[column] === 'l' ? painted + padding : padding + painted
        })
        .join(' '.repeat(GAP))
    return Array.from(
      {length: Math.max(...cells.map(({length}) => length))},
      (_, depth) => `${(' '.repeat(indent) + line(depth)).trimEnd()}\n`,
    ).join('')
  }
  return all.map((row, index) => format(row, header ? index - 1 : index)).join('')
}
