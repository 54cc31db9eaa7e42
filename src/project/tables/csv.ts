import {parse} from 'csv-parse/sync'
import {UserError} from '../../core/base/errors.js'
import {LIMITS} from '../../core/base/limits.js'

export const DELIMITERS = [',', ';', '\t']

/** One record's cells, trimmed unless quoted; undefined while a quoted cell is still open. */
export function splitRecord(text: string, delimiter: string): string[] | undefined {
  // Most records hold no quote, and splitting those directly is several times faster.
  if (!text.includes('"')) return text.split(delimiter).map((cell) => cell.trim())
  // Records of fully quoted, simple cells are nearly as common.
  const inner = text.startsWith('"') && text.endsWith('"') ? text.slice(1, -1).split(`"${delimiter}"`) : undefined
  if (text.length > 1 && inner?.every((cell) => !cell.includes('"'))) return inner
  try {
    return parse(text, {delimiter, relax_quotes: true, trim: true, record_delimiter: '\0'})[0]
  } catch (error) {
    if ((error as {code?: string}).code === 'CSV_QUOTE_NOT_CLOSED') return undefined
    throw new UserError('This row is not valid CSV.', 'Put quotes around a whole cell, and double any quote inside it.')
  }
}

export const UNCLOSED_QUOTE = 'A quoted cell that starts on this line is never closed.'

/** Joins the lines of a record whose quoted cell holds a line break. */
export class RecordJoiner {
  private open: string | undefined
  /** The line on which the current record started. */
  line = 0

  constructor(private readonly delimiter: string) {}

  get unfinished(): boolean {
    return this.open !== undefined
  }

  push(text: string, line: number): string[] | undefined {
    if (this.open === undefined) this.line = line
    const record = this.open === undefined ? text : `${this.open}\n${text}`
    if (record.length > LIMITS.requestBytes && this.unfinished) throw new UserError(UNCLOSED_QUOTE)
    // Only a quote can close an open cell.
    const cells = this.unfinished && !text.includes('"') ? undefined : splitRecord(record, this.delimiter)
    this.open = cells ? undefined : record
    return cells
  }
}
