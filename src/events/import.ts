import {hash} from 'node:crypto'
import type {Project} from '../model/project.js'
import {findWithHistory} from '../model/queries.js'
import {UserError} from '../source/errors.js'
import {disk} from '../source/files.js'
import {canonicalJson} from '../source/json-value.js'
import {atLine} from '../source/lines.js'
import {type DataRecord, findColumn, foldName, readRecords} from '../source/records.js'
import {plainJson, suppliedText} from '../source/written.js'
import type {Store, StoredEvent} from '../store/store.js'
import {fromPlanoutLog, isPlanoutLog} from './planout-log.js'
import {EventReader, type GivenEvent} from './reader.js'

export interface ImportResult {
  experiment: string
  /** Rows of this experiment. */
  read: number
  /** Of those, the ones that the store did not have. */
  stored: number
  /** Rows that name another experiment. */
  skipped: number
  /** Exposures, with no variant given, of users for whom the script returns false. They are left out. */
  not_enrolled: number
}

/** `rest` is what else the row holds, such as an order's number, which tells it from one that is otherwise equal. */
type RowReader = (values: DataRecord['values']) => (GivenEvent & {rest: string[]}) | undefined

/** The columns other than those that were read, in a form that does not depend on their order or the file's format. */
function otherContent(columns: readonly string[], read: number[]): (values: DataRecord['values']) => string[] {
  const others = columns
    .map((name, column) => ({name: foldName(name), column}))
    .filter(({name, column}) => name !== '' && !read.includes(column))
  return (values) =>
    others
      .filter(({column}) => (values[column] ?? '') !== '')
      .map(({name, column}) => `${name}=${suppliedText(values[column]) ?? canonicalJson(plainJson(values[column]))}`)
      .sort()
}

function rowReader(columns: readonly string[], reader: EventReader, project: Project): RowReader {
  if (isPlanoutLog(columns)) {
    const rest = otherContent(columns, [columns.indexOf('time')])
    return (values) => {
      const given = fromPlanoutLog(Object.fromEntries(columns.map((name, i) => [name, values[i]])), reader, project)
      return given && {...given, rest: rest(values)}
    }
  }
  const need = (...names: string[]): number => {
    const column = findColumn(columns, names)
    if (column < 0) throw new UserError(`There is no "${names[0]}".`, 'An event has "user", "event" and "time".')
    return column
  }
  const [user, event, time] = [
    need('user', ...reader.contexts.idNames),
    need('event'),
    need('time', 'timestamp', 'date'),
  ]
  const [variant = -1, label = -1, value = -1, experiment = -1] = ['variant', 'label', 'value', 'experiment'].map(
    (name) => findColumn(columns, [name]),
  )
  const cell = (values: DataRecord['values'], column: number): unknown => (column < 0 ? undefined : values[column])
  const {name} = reader.experiment
  const rest = otherContent(columns, [user, event, time, variant, label, value, experiment])
  return (values) =>
    (suppliedText(cell(values, experiment)) ?? name) === name
      ? {
          user: values[user],
          event: values[event],
          time: values[time],
          variant: cell(values, variant),
          label: cell(values, label),
          value: cell(values, value),
          rest: rest(values),
          context: () => reader.contexts.readRow(columns, values),
        }
      : undefined
}

/** Stores keep these keys, so this may never change. A computed variant is left out, since an edit may alter it. */
function keyOf({event, time, variant, label, value}: Omit<StoredEvent, 'key'>, rest: string[]): string {
  return hash(
    'sha256',
    JSON.stringify([event, time, variant?.split(',').sort() ?? null, label, value, ...rest]),
    'base64',
  ).slice(0, 12)
}

/** Reads CSV, JSON Lines or PlanOut's log into the store: all of the file or, if a row is bad, none. */
export async function importEvents(project: Project, name: string, file: string, store: Store): Promise<ImportResult> {
  const reader = new EventReader(project, findWithHistory(project, name))
  const result = {experiment: name, read: 0, skipped: 0, not_enrolled: 0}
  let known: readonly string[] | undefined
  let read: RowReader

  const leaveOut = (why: 'skipped' | 'not_enrolled'): [] => {
    result[why]++
    return []
  }
  const toEvents = ({line, columns, values}: DataRecord): StoredEvent[] => {
    try {
      if (columns !== known) read = rowReader((known = columns), reader, project)
      const given = read(values)
      if (!given) return leaveOut('skipped')
      const event = reader.read(given)
      const variant = reader.variantOf(event, given)
      if (variant === undefined) return leaveOut('not_enrolled')
      result.read++
      // A spread that adds a key is many times slower.
      return [Object.assign(event, {key: keyOf(event, given.rest), variant})]
    } catch (error) {
      throw atLine(disk.display(file), line, error)
    }
  }
  async function* batches(): AsyncGenerator<StoredEvent[]> {
    for await (const records of readRecords(file, ['user', ...reader.contexts.idNames])) yield records.flatMap(toEvents)
  }
  const stored = await store.import(batches())
  return {...result, stored}
}
