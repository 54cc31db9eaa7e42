import {escapeControls} from '../../core/base/words.js'
import {type Paint, paragraph, plain, widthOf, wordsOf, wrap} from './text.js'
import {lineWidth} from './width.js'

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
/** One very long cell does not push every other row's columns out of sight. */
const MOST_PADDED = 100

const widest = (texts: string[]): number => texts.reduce((most, text) => Math.max(most, widthOf(text)), 0)

/** Narrows the widest columns, but none below its longest word. Undefined if they still need more room. */
function fit(columns: string[][], room: number): number[] | undefined {
  const widths = columns.map((cells) => Math.min(MOST_PADDED, widest(cells.map(escapeControls))))
  if (room === Infinity) return widths
  const least = columns.map((cells) => Math.max(NARROWEST, widest(cells.flatMap((cell) => wordsOf(cell, NARROWEST)))))
  while (widths.reduce((sum, width) => sum + width + GAP, -GAP) > room) {
    const narrowable = widths.map((width, column) => (width > least[column]! ? width : 0))
    if (Math.max(...narrowable) === 0) return undefined
    widths[narrowable.indexOf(Math.max(...narrowable))]!--
  }
  return widths
}

/** Each row as a block: its first cell, and under it the others, each behind its heading or else run together. */
function stacked(rows: string[][], {header, indent = 2, paint}: TableOptions): string {
  const block = (cells: string[], row: number): string => {
    const [first = '', ...others] = cells.map((cell) => cell.trim())
    const lines = header
      ? [first, ...others.map((cell, i) => cell && [header[i + 1]!.trim(), cell].filter(Boolean).join(': '))]
      : [first, others.filter(Boolean).join('  ')]
    const lead = (column: number): string => ' '.repeat(column > 0 ? indent + GAP : indent)
    return lines.map((line, column) => line && paragraph(line, lead(column), plain, paint?.(row, column))).join('')
  }
  return rows.map(block).join('')
}

/** Columns that fit the terminal, with their text wrapped, or else blocks. Nothing is cut off. */
export function table(rows: string[][], options: TableOptions = {}): string {
  const {header, align = 'l', indent = 2, paint, paintHeader = plain} = options
  const all = header ? [header, ...rows] : rows
  const room = lineWidth() - indent
  const columns = (all[0] ?? []).map((_, column) => all.map((row) => row[column]!))
  const widths = fit(columns, room)
  if (!widths) return stacked(rows, options)

  const format = (row: string[], index: number): string => {
    const cells = row.map((cell, column) => wrap(cell, room === Infinity ? room : widths[column]!))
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
