import type {DataSettings} from '../../core/model/measures.js'
import type {Project} from '../../core/model/project.js'
import {isNamedAsExperiment, seemsToNameExperiments} from '../events/guesses.js'
import type {EventReader} from '../events/reader.js'
import type {SurveyedColumn} from '../events/survey.js'
import type {Engine} from '../metrics/engine.js'
import {EXPOSURE, type TallyQuery} from '../store/store.js'
import type {CellSql} from './faults.js'
import {Columns, headerOf, type Layout, layoutOf, surveyOf} from './layout.js'
import {type Group, type Scan, scan} from './scan.js'
import type {Cell, Table} from './table.js'

/** Which rows are wanted, and how they are laid out. */
export interface Subject extends Pick<DataSettings, 'columns' | 'exposure'> {
  /** Without one, the data may name only one experiment. */
  name: string | undefined
  /** Absent where there is no project. */
  known?: {project: Project; reader: EventReader}
}

/** A table after its scan. */
export interface Reading extends Scan, Subject {
  table: Table
  engine: Engine
  layout: Layout
  headers: Columns
  /** The groups that are not another experiment's. */
  own: Group[]
  /** Those of them that make participants. */
  exposures: Group[]
  /** Unread columns that may name experiments, with what they hold in the rows that name none otherwise. */
  suspects: SurveyedColumn[]
  /** The columns that a script reads. */
  inputs: [name: string, cell: Cell][]
}

export const distinct = (texts: (string | null | undefined)[]): string[] =>
  [...new Set(texts)].filter((text) => typeof text === 'string').sort()

export const among = ({dialect}: Engine, texts: string[]): string =>
  `IN (${texts.map((text) => dialect.literal(text)).join(', ')})`

/** Conditions for a row to be this experiment's. */
export function ownRows({layout: {fields}, name, engine}: Reading, sql: CellSql): string[] {
  if (!fields.experiment || name === undefined) return []
  const own = engine.dialect.literal(name)
  return [`COALESCE(${sql('text', fields.experiment)}, ${own}) = ${own}`]
}

/** Conditions for a row to be in one of the groups, as far as its event tells. */
export function withEvents({layout: {fields}, engine}: Reading, groups: Group[], sql: CellSql): string[] {
  const events = distinct(groups.map(({event}) => event))
  return fields.event && events.length > 0 ? [`${sql('text', fields.event)} ${among(engine, events)}`] : []
}

export const inTable =
  (table: Table): CellSql =>
  (kind, cell) =>
    table[kind](cell)

export function unread(columns: SurveyedColumn[], {fields}: Layout): SurveyedColumn[] {
  const read = new Set(Object.values(fields).map(headerOf))
  return columns.filter(({header}) => !read.has(header))
}

/** A sample may show only one of the experiments that a column names, so the scan watches those that might name any. */
function suspectsIn(table: Table, headers: Columns, layout: Layout, {columns, known}: Subject): SurveyedColumn[] {
  if (columns?.experiment !== undefined) return []
  const unseen = table.columns.filter((column) => !headers.surveyed.some(({header}) => header === column))
  const blank = surveyOf([{line: 0, columns: unseen, values: unseen}]).map((each) => ({...each, values: []}))
  return unread([...headers.surveyed, ...blank], layout).filter(
    (column) => isNamedAsExperiment(column) || (known && seemsToNameExperiments(column, known.reader, known.project)),
  )
}

export async function readTable(table: Table, engine: Engine, subject: Subject, query: TallyQuery): Promise<Reading> {
  const reader = subject.known?.reader
  const headers = new Columns(table, surveyOf(await table.sample()))
  const layout = layoutOf(headers, subject, query, reader)
  const watched = suspectsIn(table, headers, layout, subject)
  const bound = reader && reader.experiment.design.kind !== 'variants' ? reader.contexts.bind(table.columns) : []
  const inputs = bound.map(([name, column]): [string, Cell] => [name, {column: table.columns[column]!}])
  const scanned = await scan(
    table,
    engine,
    layout,
    watched.map(({header}) => headers.find(header)!),
    table.call ? inputs.map(([, cell]) => cell) : [],
  )
  const {name, exposure = EXPOSURE} = subject
  const own = scanned.groups.filter(({experiment}) => name === undefined || (experiment ?? name) === name)
  const exposes = ({event}: Group): boolean => [EXPOSURE, exposure.toLowerCase()].includes(event?.toLowerCase() ?? '')
  const unnamed = own.filter(({experiment}) => experiment === null)
  const suspects = watched
    .map((column, i) => ({...column, values: distinct(unnamed.map((group) => group.watched[i]))}))
    .filter(({values}) => values.length > 0)
  const exposures = layout.fields.event ? own.filter(exposes) : own
  return {...subject, ...scanned, table, engine, layout, headers, own, exposures, suspects, inputs}
}
