import {findColumn, foldName} from '../../core/base/columns.js'
import {UserError} from '../../core/base/errors.js'
import {isMap} from '../../core/base/json-value.js'
import {listOf, plural, quote} from '../../core/base/words.js'
import {parseExactJson, type Supplied, Written} from '../../core/base/written.js'
import {disk, type FileSystem} from '../disk/files.js'
import {DELIMITERS, RecordJoiner, splitRecord, UNCLOSED_QUOTE} from './csv.js'
import {atLine, LineError, type Lines, readLines} from './lines.js'

/** One row of a table or one object of JSON Lines. Records with the same keys share `columns`. */
export interface DataRecord {
  line: number
  columns: readonly string[]
  /** Undefined or null where a cell is empty. */
  values: (Supplied | undefined)[]
}

/** A table in which no header is one of the user ID's names. */
export class NoIdColumn extends LineError {
  constructor(
    file: string,
    line: number,
    idNames: readonly string[],
    readonly cells: string[],
  ) {
    const hint = `Name that column ${listOf([...new Set(idNames)], 'or')} in a header row.`
    super(file, line, 'No column is named as the user ID.', hint)
  }
}

type LineReader = (text: string, line: number) => DataRecord | undefined

export interface Layout {
  read: LineReader
  finish?(): void
}

function jsonLines(): Layout {
  let columns: string[] = []
  return {
    read(text, line) {
      if (text.trim() === '') return undefined
      const object = parseExactJson(text)
      if (!isMap(object)) throw new UserError('Expected one JSON object on each line.')
      const keys = Object.keys(object)
      if (keys.length !== columns.length || keys.some((key, i) => key !== columns[i])) columns = keys
      return {line, columns, values: Object.values(object)}
    },
  }
}

export function table(file: string, headerLine: number, columns: string[], delimiter: string): Layout {
  const repeated = columns.find((name, i) => name !== '' && columns.indexOf(name) < i)
  if (repeated !== undefined) throw new LineError(file, headerLine, `Two columns are named ${quote(repeated)}.`)
  const joiner = new RecordJoiner(delimiter)
  return {
    read(text, line) {
      const cells = line > headerLine ? joiner.push(text, line) : undefined
      if (!cells || cells.every((cell) => cell === '')) return undefined
      // Exports that were joined end to end repeat their header.
      if (columns.length > 1 && cells.every((cell, i) => cell === columns[i])) return undefined
      if (cells.length > columns.length && cells.slice(columns.length).some(Boolean)) {
        const reason = `This row has ${plural(cells.length, 'cell')}, but the header has ${columns.length}.`
        throw new LineError(file, joiner.line, reason, `Put quotes around a cell that holds ${quote(delimiter)}.`)
      }
      return {line: joiner.line, columns, values: cells.map((cell) => (cell === '' ? undefined : new Written(cell)))}
    },
    finish() {
      if (joiner.unfinished) throw new LineError(file, joiner.line, UNCLOSED_QUOTE)
    },
  }
}

function bareIds(column: string): Layout {
  const columns = [column]
  return {
    read(text, line) {
      const id = text.trim()
      return id === '' ? undefined : {line, columns, values: [new Written(id)]}
    },
  }
}

export function tryCells(text: string, delimiter: string): string[] {
  try {
    return splitRecord(text, delimiter) ?? []
  } catch {
    return []
  }
}

const isIdLike = (text: string): boolean => /[\d@]/.test(text)

function findHeader(file: string, head: string[], idNames: readonly string[]): Layout | undefined {
  const filled = head.filter((text) => text.trim() !== '')
  for (const [index, text] of head.entries()) {
    const readings = DELIMITERS.map((delimiter) => ({delimiter, cells: tryCells(text, delimiter)}))
    const [best] = readings
      .filter(({cells}) => findColumn(cells, idNames) >= 0)
      .sort((a, b) => b.cells.length - a.cells.length)
    if (!best) continue
    // In a plain list of IDs, "user" further down is somebody's ID and not a header under a title.
    const above = filled.slice(0, filled.indexOf(text))
    const below = filled.slice(above.length + 1)
    const isHeader =
      best.cells.length > 1 ||
      above.every((title) => /\s|^sep=/.test(title.trim())) ||
      (!above.some(isIdLike) && (foldName(best.cells[0]!) === 'userid' || (below.length > 0 && below.every(isIdLike))))
    if (!isHeader) continue
    return table(file, index + 1, best.cells, best.delimiter)
  }
  return undefined
}

const JSON_LINES_HINT = 'Write JSON Lines: one object on each line.'

function filledLines(head: string[]): {filled: string[]; firstLine: number} {
  const filled = head.map((text) => text.trim()).filter(Boolean)
  return {filled, firstLine: head.findIndex((text) => text.trim() !== '') + 1}
}

/** Undefined unless the file starts as JSON Lines. Other JSON is refused. */
export function detectJson(file: string, head: string[]): Layout | undefined {
  const {filled, firstLine} = filledLines(head)
  const [first = '', ...rest] = filled
  if (first === '{')
    throw new LineError(file, firstLine, 'This is JSON that is spread over several lines.', JSON_LINES_HINT)
  if (/^\{\s*["“}]/.test(first) || (/\.(?:jsonl|ndjson)$/i.test(file) && /^(?:```|\/\/|#)/.test(first)))
    return jsonLines()
  if (/^\[\s*(?:[[\]{"']|$|-?\d+\s*,)/.test(first) || (rest.length === 0 && /^\[\s*\d+\s*\]$/.test(first)))
    throw new LineError(file, firstLine, 'This is one JSON list (an array), not JSON Lines.', JSON_LINES_HINT)
  return undefined
}

function detectLayout(file: string, head: string[], idNames: readonly string[]): Layout {
  const known = detectJson(file, head) ?? findHeader(file, head, idNames)
  if (known) return known

  const {filled, firstLine} = filledLines(head)
  const [first = '', ...rest] = filled
  const isSheet = /\.[ct]sv$/i.test(file)
  const delimited = (text: string): boolean => /[,;\t]/.test(text)
  const hasColumns = isSheet ? filled.some(delimited) : filled.length > 0 && filled.every(delimited)
  const hasOtherHeader = isSheet && !isIdLike(first) && rest.length > 0 && rest.every(isIdLike)
  if (hasColumns || hasOtherHeader) {
    const [cells] = DELIMITERS.map((delimiter) => tryCells(first, delimiter)).sort((a, b) => b.length - a.length)
    throw new NoIdColumn(file, firstLine, idNames, cells!)
  }
  return isSheet ? table(file, 0, [idNames[0]!], ',') : bareIds(idNames[0]!)
}

const HEAD_LINES = 30

/** Streams text (one ID a line), CSV or JSON Lines. A header is known by a column with one of `idNames`. */
export function readRecords(
  path: string,
  idNames: readonly string[],
  from: FileSystem = disk,
): AsyncGenerator<DataRecord[]> {
  return readLaidOut(path, (file, head) => detectLayout(file, head, idNames), from)
}

/** Streams a file in the layout that `detect` finds in its first lines. */
export async function* readLaidOut(
  path: string,
  detect: (file: string, head: string[]) => Layout,
  from: FileSystem,
): AsyncGenerator<DataRecord[]> {
  const file = from.display(path)
  let layout: Layout | undefined
  let head: string[] = []
  const toRecords = ({first, lines}: Lines): DataRecord[] => {
    layout ??= detect(file, lines.slice(0, HEAD_LINES))
    const records: DataRecord[] = []
    let index = 0
    try {
      for (; index < lines.length; index++) {
        const record = layout.read(lines[index]!, first + index)
        if (record) records.push(record)
      }
    } catch (error) {
      throw atLine(file, first + index, error)
    }
    return records
  }

  for await (const batch of readLines(path, from)) {
    if (layout) yield toRecords(batch)
    else if ((head = head.concat(batch.lines)).length >= HEAD_LINES) yield toRecords({first: 1, lines: head})
  }
  if (!layout) yield toRecords({first: 1, lines: head})
  layout!.finish?.()
}
