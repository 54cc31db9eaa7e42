import {hash} from 'node:crypto'
import type {Project} from '../model/project.js'
import {findExperiment} from '../model/queries.js'
import {UserError} from '../source/errors.js'
import {disk} from '../source/files.js'
import {atLine} from '../source/lines.js'
import {type DataRecord, findColumn, readRecords} from '../source/records.js'
import {suppliedText} from '../source/written.js'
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
}

type RowReader = (values: DataRecord['values']) => GivenEvent | undefined

function rowReader(columns: readonly string[], reader: EventReader, project: Project): RowReader {
  if (isPlanoutLog(columns))
    return (values) => fromPlanoutLog(Object.fromEntries(columns.map((name, i) => [name, values[i]])), reader, project)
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
  return (values) =>
    (suppliedText(cell(values, experiment)) ?? name) === name
      ? {
          user: values[user],
          event: values[event],
          time: values[time],
          variant: cell(values, variant),
          label: cell(values, label),
          value: cell(values, value),
          context: () => reader.contexts.readRow(columns, values),
        }
      : undefined
}

/** Stores keep these keys, so this may never change. A computed variant is left out, since an edit may alter it. */
function keyOf({event, time, variant, label, value}: Omit<StoredEvent, 'key'>): string {
  return hash(
    'sha256',
    JSON.stringify([event, time, variant?.split(',').sort() ?? null, label, value]),
    'base64',
  ).slice(0, 12)
}

/** Reads CSV, JSON Lines or PlanOut's log into the store: all of the file or, if a row is bad, none. */
export async function importEvents(project: Project, name: string, file: string, store: Store): Promise<ImportResult> {
  const reader = new EventReader(project, findExperiment(project, name))
  const result = {experiment: name, read: 0, skipped: 0}
  let known: readonly string[] | undefined
  let read: RowReader

  const toEvents = ({line, columns, values}: DataRecord): StoredEvent[] => {
    try {
      if (columns !== known) read = rowReader((known = columns), reader, project)
      const given = read(values)
      result[given ? 'read' : 'skipped']++
      if (!given) return []
      const event = reader.read(given)
      return [{...event, key: keyOf(event), variant: reader.variantOf(event, given)}]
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
