import {findColumn} from '../../core/base/columns.js'
import {UserError} from '../../core/base/errors.js'
import {suggest} from '../../core/base/suggest.js'
import {forShell, listOf, quote} from '../../core/base/words.js'
import {parseExactJson, suppliedText, Written} from '../../core/base/written.js'
import {type Field, FIELDS, type Headers} from '../../core/model/measures.js'
import type {DataRecord} from '../../project/tables/records.js'

export const REQUIRED: readonly Field[] = ['user', 'event', 'time']

/** What a field's column is called where none is named for it. */
export function usualNames(field: Field, idNames: readonly string[]): string[] {
  return [field, ...(field === 'user' ? idNames : field === 'time' ? ['timestamp', 'date'] : [])]
}

export function headersFrom(pairs: Iterable<[field: string, header: string]>, required = REQUIRED): Headers {
  const headers: Headers = {}
  for (const [name, header] of pairs) {
    const field = FIELDS.find((each) => each === name)
    if (!field)
      throw new UserError(`An event has no field ${quote(name)} to take from a column.`, suggest(name, FIELDS))
    if (field in headers) throw new UserError(`Two columns are given for "${field}".`)
    if (header === '' && required.includes(field)) throw new UserError(`The column for "${field}" needs a header.`)
    headers[field] = header
  }
  return headers
}

export const columnFlag = (field: Field, header: string): string => `--column ${forShell(`${field}=${header}`)}`

export function missingColumn(field: Field, header: string, present: readonly string[]): UserError {
  const found = present.length > 0 ? `The file has ${listOf(present.map(quote))}. ` : ''
  return new UserError(`There is no ${quote(header)}.`, `${found}Name the right column with --column ${field}=HEADER.`)
}

/** What a JSON object or list holds, also where it is written out as text in a cell. */
function partsOf(value: unknown): object | undefined {
  const text = value instanceof Written ? value.text : value
  if (typeof text !== 'string') return typeof text === 'object' && text !== null ? text : undefined
  if (!text.startsWith('{') && !text.startsWith('[')) return undefined
  try {
    return parseExactJson(text) as object
  } catch {
    return undefined
  }
}

/** Every way to read a header as a column and a path within it, since a key may hold a dot itself. */
export function splitsOf(header: string): [name: string, path: string | undefined][] {
  const dots = [...header.matchAll(/\./g)].map(({index}) => index).reverse()
  return [[header, undefined], ...dots.map((at): [string, string] => [header.slice(0, at), header.slice(at + 1)])]
}

/** Where a field lies in a row. */
export interface Place {
  /** The column that holds this field and nothing else, or -1. */
  column: number
  read(values: readonly unknown[]): unknown
}

export function placeAt(column: number): Place | undefined {
  return column < 0 ? undefined : {column, read: (values) => values[column]}
}

export function placeOf(columns: readonly string[], header: string): Place | undefined {
  for (const [name, path] of header === '' ? [] : splitsOf(header)) {
    const column = findColumn(columns, [name])
    if (column < 0) continue
    if (path === undefined) return placeAt(column)
    return {
      column: -1,
      read(values) {
        const parts = partsOf(values[column]) ?? {}
        return placeOf(Object.keys(parts), path)?.read(Object.values(parts))
      },
    }
  }
  return undefined
}

export type Cell = [header: string, text: string]

/** Each value in some of a row's columns, however deep in JSON, under the header that would reach it. */
export function cellsIn({columns, values}: DataRecord, wanted: readonly number[]): Cell[] {
  const cells: Cell[] = []
  const visit = (header: string, value: unknown, depth: number): void => {
    const parts = depth < 10 ? partsOf(value) : undefined
    if (parts) for (const [key, part] of Object.entries(parts)) visit(`${header}.${key}`, part, depth + 1)
    else if (suppliedText(value)) cells.push([header, suppliedText(value)!])
  }
  for (const column of wanted) visit(columns[column]!, values[column], 0)
  return cells
}
