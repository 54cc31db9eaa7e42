// Which of a table's columns gives what.
import {findColumn, foldName, idColumnNames} from '../../core/base/columns.js'
import {UserError} from '../../core/base/errors.js'
import {listOf, quote} from '../../core/base/words.js'
import {type Field, FIELDS, type Headers} from '../../core/model/measures.js'
import type {DataRecord} from '../../project/tables/records.js'
import {cellsIn, REQUIRED, splitsOf, usualNames} from '../events/columns.js'
import type {EventReader} from '../events/reader.js'
import {Survey, type SurveyedColumn} from '../events/survey.js'
import type {TallyQuery} from '../store/store.js'
import type {Cell, Table} from './table.js'

export interface Layout {
  fields: Partial<Record<Field, Cell>>
  /** Who a row is about. It is not the `user` field where the experiment's unit has a column of its own. */
  person: Cell | undefined
  texts: Map<string, Cell>
  numbers: Map<string, Cell>
  warnings: string[]
}

const MOST_LISTED = 60
const USER_NAMES = idColumnNames('user')

export const headerOf = ({column, path}: Cell): string => (path === undefined ? column : `${column}.${path}`)

/** What a file's header row is likely to hold. */
export function expectedHeaders(given: Headers, idNames = USER_NAMES): string[] {
  return FIELDS.flatMap((field) =>
    given[field] ? splitsOf(given[field]).map(([name]) => name) : usualNames(field, idNames),
  )
}

export function surveyOf(records: DataRecord[]): SurveyedColumn[] {
  const survey = new Survey()
  for (const record of records) survey.add(cellsIn(record, [...record.columns.keys()]))
  return survey.columns
}

/** A table's headers, with those that a sample shows within its JSON. */
export class Columns {
  private readonly headers: string[]

  constructor(
    private readonly table: Pick<Table, 'name' | 'columns'>,
    readonly surveyed: SurveyedColumn[],
  ) {
    this.headers = [...new Set([...table.columns, ...surveyed.map(({header}) => header)])].filter(Boolean)
  }

  /** A path is taken on trust, since its key may be in no row of the sample. */
  find(header: string): Cell | undefined {
    const {columns} = this.table
    const spelt = this.headers[findColumn(this.headers, [header])] ?? header
    for (const [name, path] of header === '' ? [] : splitsOf(spelt)) {
      const column = columns[findColumn(columns, [name])]
      if (column !== undefined) return {column, path}
    }
    return undefined
  }

  first(names: string[]): Cell | undefined {
    const column = this.table.columns[findColumn(this.table.columns, names)]
    return column === undefined ? undefined : {column}
  }

  missing(what: string, fix: string): UserError {
    const listed = this.headers.slice(0, MOST_LISTED).map(quote)
    if (this.headers.length > MOST_LISTED) listed.push(`${this.headers.length - MOST_LISTED} more`)
    const present = listed.length > 0 ? `Its columns are ${listed.join(', ')}.` : 'It has no columns.'
    return new UserError(`${this.table.name} has no column ${what}.`, `${present} ${fix}`)
  }

  missingField(field: Field, header: string = field): UserError {
    return this.missing(quote(header), `Name the right one with --column ${field}=HEADER.`)
  }

  require(header: string, purpose: string, fix: string): Cell {
    const cell = this.find(header)
    if (!cell) throw this.missing(`${quote(header)} ${purpose}`, fix)
    return cell
  }
}

/** The column of a unit that is not the user, such as an organisation. */
function unitCell(columns: Columns, unit: string): Cell | undefined {
  const nested = columns.surveyed.filter(({names}) => names[0] === foldName(unit))
  return columns.first([unit]) ?? (nested.length === 1 ? columns.find(nested[0]!.header) : undefined)
}

function numberCells(columns: Columns, hasEvents: boolean, {goal, metrics = []}: TallyQuery): Map<string, Cell> {
  const cells = new Map<string, Cell>()
  if (!hasEvents) {
    const orEvents = 'If each row is an event and not a participant, add --column event=HEADER.'
    const fix = `Name the goal's column with --goal HEADER. ${orEvents}`
    if (goal === undefined && metrics.length === 0) throw columns.missing('"event", and no goal is named', fix)
    for (const {name, event} of metrics)
      cells.set(event, columns.require(event, `for the metric ${quote(name)}`, `Name one as its "event". ${orEvents}`))
    if (goal !== undefined) cells.set(goal, columns.require(goal, 'for the goal', fix))
  }
  for (const {name, cuped} of metrics)
    if (typeof cuped === 'string')
      cells.set(cuped, columns.require(cuped, `to adjust ${quote(name)} by`, 'Name one as its "cuped".'))
  return cells
}

export function layoutOf(
  columns: Columns,
  {columns: headers = {}, exposure}: {columns?: Headers | undefined; exposure?: string | undefined},
  query: TallyQuery,
  reader: EventReader | undefined,
): Layout {
  const fields: Layout['fields'] = {}
  for (const field of FIELDS) {
    const header = headers[field]
    const cell =
      header === undefined
        ? columns.first(usualNames(field, reader?.contexts.idNames ?? USER_NAMES))
        : columns.find(header)
    if (cell) fields[field] = cell
    else if (header) throw columns.missingField(field, header)
  }

  const warnings: string[] = []
  let person = fields.user
  const unit = reader?.experiment.unit
  if (unit !== undefined && findColumn(USER_NAMES, [unit]) < 0) {
    const cell = unitCell(columns, unit)
    if (cell) {
      if (!headers.user) person = columns.first(USER_NAMES) ?? cell
      fields.user = cell
    } else if (person && !headers.user)
      warnings.push(
        `The experiment's unit is ${quote(unit)}, which no column is named. ${quote(headerOf(person))} was taken to hold it; if another does, add --column user=HEADER.`,
      )
  }

  const absent = fields.event || exposure !== undefined ? REQUIRED.filter((field) => !fields[field]) : []
  if (absent.length > 0)
    throw columns.missing(
      listOf(absent.map(quote), 'or'),
      `Add ${absent.map((field) => `--column ${field}=HEADER`).join(' ')}.`,
    )
  if (!fields.variant && !(reader && fields.user)) throw columns.missingField('variant')
  // A participant's values are in the columns that the metrics name.
  if (!fields.event) delete fields.value
  const numbers = numberCells(columns, Boolean(fields.event), query)
  // An outcome may happen to be called "label" or "time".
  const measured = fields.event ? [] : [...numbers.values()].map(headerOf)
  for (const field of ['label', 'time'] as const)
    if (!headers[field] && fields[field] && measured.includes(headerOf(fields[field]))) delete fields[field]
  if (!fields.time && (query.fromDay !== undefined || query.toDay !== undefined))
    throw columns.missing('"time", which --from and --to go by', 'Name it with --column time=HEADER.')
  const texts = new Map(query.by?.map((by) => [by, columns.require(by, 'to divide by', 'Name one with --by HEADER.')]))
  return {fields, person, texts, numbers, warnings}
}
