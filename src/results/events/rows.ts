import {hash} from 'node:crypto'
import {findColumn, foldName} from '../../core/base/columns.js'
import {canonicalJson} from '../../core/base/json-value.js'
import {plainJson, suppliedText} from '../../core/base/written.js'
import {type Field, FIELDS, type Headers} from '../../core/model/measures.js'
import type {Project} from '../../core/model/project.js'
import type {DataRecord} from '../../project/tables/records.js'
import type {StoredEvent} from '../store/store.js'
import {missingColumn, type Place, placeAt, placeOf, REQUIRED, usualNames} from './columns.js'
import {fromPlanoutLog, isPlanoutLog} from './planout-log.js'
import type {EventReader, GivenEvent} from './reader.js'

type Values = DataRecord['values']

export interface Row extends GivenEvent {
  /** Set if the row names its experiment. */
  experiment?: unknown
  /** What the row is known by. Stores keep these keys, so they may never change. */
  key(event: Pick<StoredEvent, 'event' | 'time'>): string
}

/** How to read the rows that have one set of columns. */
export interface RowReader {
  /** Undefined for a row of another experiment. */
  read(values: Values): Row | undefined
  /** The columns that may hold what no field gives. */
  unread: number[]
  /** The fields that have a column of their own. */
  fields: Field[]
}

/** The columns other than those that were read, in a form that does not depend on their order or the file's format. */
function otherContent(columns: readonly string[], read: number[]): (values: Values) => string[] {
  const others = columns
    .map((name, column) => ({name: foldName(name), column}))
    .filter(({name, column}) => name !== '' && !read.includes(column))
  return (values) =>
    others
      .filter(({column}) => (values[column] ?? '') !== '')
      .map(({name, column}) => `${name}=${suppliedText(values[column]) ?? canonicalJson(plainJson(values[column]))}`)
      .sort()
}

/**
 * `usual` is the row as it reads with no column named, so that naming one does not store a purchase twice.
 * A computed variant is left out, since an edit may alter it. `rest` is what else the row holds, such as an order's number.
 */
function keyOf(usual: Pick<GivenEvent, 'variant' | 'label' | 'value'>, rest: string[]): Row['key'] {
  const [variant, label, value] = [usual.variant, usual.label, usual.value].map((cell) => suppliedText(cell) || null)
  const content = [variant?.split(',').sort() ?? null, label, value && Number(value.replace(',', '.')), ...rest]
  return ({event, time}) => hash('sha256', JSON.stringify([event, time, ...content]), 'base64').slice(0, 12)
}

function logReader(columns: readonly string[], headers: Headers, reader: EventReader, project: Project): RowReader {
  const rest = otherContent(columns, [columns.indexOf('time')])
  const named = Object.entries(headers).map(([field, header]) => [field, placeOf(columns, header)] as const)
  return {
    fields: [],
    unread: columns.flatMap((name, column) => (name === 'params' || name === 'extra_data' ? [column] : [])),
    read(values) {
      const usual = fromPlanoutLog(Object.fromEntries(columns.map((name, i) => [name, values[i]])), reader, project)
      if (!usual) return undefined
      const given = Object.fromEntries(named.map(([field, place]) => [field, place?.read(values)]))
      return {...usual, ...given, experiment: reader.experiment.name, key: keyOf(usual, rest(values))}
    },
  }
}

function tableReader(columns: readonly string[], headers: Headers, reader: EventReader): RowReader {
  const {contexts, experiment} = reader
  const usualPlace = (field: Field): Place | undefined =>
    placeAt(findColumn(columns, usualNames(field, contexts.idNames)))
  const places = FIELDS.map((field) => {
    const header = headers[field]
    const place = header === undefined ? usualPlace(field) : placeOf(columns, header)
    if (!place && REQUIRED.includes(field)) throw missingColumn(field, header ?? field, columns)
    return place
  })
  const keyed = FIELDS.map((field, i) => (REQUIRED.includes(field) ? places[i] : usualPlace(field)))
  const [user, event, time, variant, value, label, named] = places
  const unit = placeOf(columns, reader.unit ?? '')
  const isUser = unit !== undefined && unit.column >= 0 && unit.column === user!.column
  const [, , , usualVariant, usualValue, usualLabel] = keyed
  const rest = otherContent(
    columns,
    keyed.map((place) => place?.column ?? -1),
  )
  return {
    fields: FIELDS.filter((_, i) => (places[i]?.column ?? -1) >= 0),
    // The experiment's own column may hold JSON, which names nothing until a header reaches into it.
    unread: [...columns.keys()].filter(
      (column) => !places.some((place) => place !== named && place?.column === column),
    ),
    read(values) {
      const name = suppliedText(named?.read(values))
      if (name && name !== experiment.name) return undefined
      const usual = {
        variant: usualVariant?.read(values),
        label: usualLabel?.read(values),
        value: usualValue?.read(values),
      }
      return {
        user: user!.read(values),
        unit: isUser ? undefined : unit?.read(values),
        event: event!.read(values),
        time: time!.read(values),
        variant: variant?.read(values),
        label: label?.read(values),
        value: value?.read(values),
        experiment: name,
        key: keyOf(usual, rest(values)),
        context: () => contexts.readRow(columns, values),
      }
    },
  }
}

export function rowReader(
  columns: readonly string[],
  headers: Headers,
  reader: EventReader,
  project: Project,
): RowReader {
  return isPlanoutLog(columns) ? logReader(columns, headers, reader, project) : tableReader(columns, headers, reader)
}
