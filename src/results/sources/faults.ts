// The ways in which a cell can be bad, as SQL that finds it and words that explain it.
import {UserError} from '../../core/base/errors.js'
import {parseEventTime} from '../../core/base/time.js'
import {quote} from '../../core/base/words.js'
import {parseId, parseNumber, Written} from '../../core/base/written.js'
import {headerOf, type Layout} from './layout.js'
import type {Cell, Table} from './table.js'

/** Gives SQL for a cell, whether in the table itself or in a SELECT from it. */
export type CellSql = (kind: 'text' | 'number' | 'time', cell: Cell) => string

export interface Fault {
  cell: Cell
  when(sql: CellSql): string
  /** Throws or gives the error for a cell's text. */
  explain: (text: string | null) => UserError | undefined
}

const LATEST_TIME = Date.UTC(2200, 0)
/** Its square is still a double. */
const LARGEST_VALUE = '1e100'

const empty = (cell: Cell, what: string): Fault => ({
  cell,
  when: (sql) => `${sql('text', cell)} IS NULL`,
  explain: () => new UserError(`The ${what} is missing.`, 'Fill it in, or leave out such rows.'),
})

const mangledId = (cell: Cell): Fault => ({
  cell,
  when(sql) {
    const id = sql('text', cell)
    const forms = ['_E+__', '_e+__', '_.%E+%', '_.%e+%', '_,%E+%', '_,%e+%'].map((form) => `${id} LIKE '${form}'`)
    return `${id} LIKE '%+%' AND SUBSTRING(${id}, 1, 1) BETWEEN '0' AND '9' AND (${forms.join(' OR ')})`
  },
  explain: (text) => new UserError(`The ID ${quote(parseId(new Written(text!)))} looks like a rounded number.`),
})

const badTime = (cell: Cell): Fault => ({
  cell,
  when: (sql) => `NOT (COALESCE(${sql('time', cell)}, -1) BETWEEN 0 AND ${LATEST_TIME - 1})`,
  explain(text) {
    if (text === null) return new UserError('The time is missing.')
    const time = parseEventTime(text)
    return time < 0 || time >= LATEST_TIME
      ? new UserError(`The time ${quote(text)} is not between 1970 and 2200.`)
      : new UserError(`The time ${quote(text)} cannot be read here.`, 'Write times as 2026-03-04T09:30:00Z.')
  },
})

const badNumber = (cell: Cell): Fault => ({
  cell,
  when: (sql) => `${sql('text', cell)} IS NOT NULL AND COALESCE(abs(${sql('number', cell)}), 1e300) > ${LARGEST_VALUE}`,
  explain: (text) =>
    Math.abs(parseNumber(text!) ?? 0) > Number(LARGEST_VALUE)
      ? new UserError(`The value ${text} is out of range.`)
      : new UserError(
          `${quote(text!)} is not a number, nor true or false.`,
          'Leave out currency signs and thousands separators, and leave a cell empty where there is no value.',
        ),
})

/** A row is known by its first fault. The value's comes last, since it matters only for some events. */
export function faultsOf({fields: {user, event, time, value}, numbers}: Layout): Fault[] {
  return [
    ...(user ? [empty(user, 'ID'), mangledId(user)] : []),
    ...(event ? [empty(event, 'event')] : []),
    ...(time ? [badTime(time)] : []),
    ...[...numbers.values(), ...(value ? [value] : [])].map(badNumber),
  ]
}

/** Throws what `explain` says of the first row for which the condition holds, with that row's place. */
export async function failAt(
  table: Table,
  condition: string,
  {cell, explain}: Omit<Fault, 'when'>,
  advice?: string,
): Promise<never> {
  const [row] = await table.query(
    `SELECT ${table.text(cell)} AS found_text FROM ${table.from} WHERE ${condition} LIMIT 1`,
  )
  const place = (await table.locate?.(condition)) ?? table.name
  try {
    throw explain((row?.found_text as string | null | undefined) ?? null) ?? new UserError('This cell cannot be read.')
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    throw new UserError(
      `${place}: In the column ${quote(headerOf(cell))}: ${error.message}`,
      [error.hint, advice].filter(Boolean).join(' ') || undefined,
    )
  }
}
