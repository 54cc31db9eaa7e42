import {findColumn, idColumnNames} from '../../../core/base/columns.js'
import {FIELDS} from '../../../core/model/measures.js'
import {DELIMITERS} from '../../../project/tables/csv.js'
import {tryCells} from '../../../project/tables/records.js'

export interface Header {
  line: number
  cells: string[]
  delimiter: string
}

const USUAL_NAMES = [...FIELDS, ...idColumnNames('user'), 'timestamp']

const filled = ({cells}: Header): number => cells.filter(Boolean).length

/** A title or a note has fewer cells than the rows below it. */
function spansRows(header: Header, head: string[]): boolean {
  const below = head.slice(header.line).filter((text) => text.trim() !== '')
  const widths = below.map((text) => tryCells(text, header.delimiter).filter(Boolean).length).sort((a, b) => a - b)
  const unnamed = header.cells[0] === '' ? 1 : 0
  return filled(header) > 1 && filled(header) + unnamed >= (widths[widths.length >> 1] ?? 0)
}

/** A table of participants need have no column of a known name, so the header is also known by its shape. */
export function findHeader(head: string[], names: readonly string[]): Header | undefined {
  const lines = head.flatMap((text, index) => {
    const readings = DELIMITERS.map((delimiter) => ({line: index + 1, cells: tryCells(text, delimiter), delimiter}))
    const widest = readings.sort((a, b) => b.cells.length - a.cells.length)[0]!
    return filled(widest) === 0 || /^"?sep=/i.test(text) ? [] : [widest]
  })
  const isNamed = ({cells}: Header): boolean => findColumn(cells, [...names, ...USUAL_NAMES]) >= 0
  const hasValues = ({cells}: Header): boolean =>
    cells.some((cell) => /^(?:[\d\s.,:/TZ+-]*\dZ?|true|false)$/i.test(cell))
  const spanning = lines.filter((line) => spansRows(line, head))
  const firstRow = spanning.find(hasValues)?.line ?? Infinity
  return (
    spanning.find((line) => line.line <= firstRow && isNamed(line) && !hasValues(line)) ??
    lines.find((line) => line.line < (spanning[0]?.line ?? Infinity) && filled(line) > 1 && isNamed(line)) ??
    spanning[0] ??
    lines[0]
  )
}
