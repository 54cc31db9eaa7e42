import {inPlace, UserError} from '../../core/base/errors.js'
import {listOf, plural, quote} from '../../core/base/words.js'
import {suppliedText} from '../../core/base/written.js'
import {type Headers, layMeasures} from '../../core/model/measures.js'
import type {Project} from '../../core/model/project.js'
import {findWithHistory} from '../../core/model/queries.js'
import {disk} from '../../project/disk/files.js'
import {atLine} from '../../project/tables/lines.js'
import {type DataRecord, NoIdColumn, readRecords} from '../../project/tables/records.js'
import {EXPOSURE, type Store, type StoredEvent} from '../store/store.js'
import {cellsIn, headersFrom, missingColumn, splitsOf} from './columns.js'
import {goalEvent} from './goal.js'
import {ImportReview} from './import-review.js'
import {EventReader} from './reader.js'
import {type RowReader, rowReader} from './rows.js'

export interface ImportOptions {
  /** Where the file's headers are not the fields' names. These lie over the project's `data`, as `exposure` does. */
  columns?: Headers | undefined
  /** What the file calls an exposure. */
  exposure?: string | undefined
}

export interface ImportResult {
  experiment: string
  environment?: string | undefined
  /** Rows of this experiment. */
  read: number
  /** Of those, the ones that the store did not have. */
  stored: number
  /** Rows that name another experiment. */
  skipped: number
  /** Exposures, with no variant given, of users for whom the script returns false. They are left out. */
  not_enrolled: number
  /** Rows of users named in `force`. They are left out. */
  forced: number
  warnings: string[]
}

const MOST_KINDS = 1000

function whyNoEvents({experiment, skipped, not_enrolled, forced}: Omit<ImportResult, 'stored'>): string {
  if (forced > 0)
    return `No events were imported: the file's users are named in "force"${not_enrolled > 0 ? ' or not enrolled' : ''}.`
  if (not_enrolled > 0) return "No events were imported: the script enrols none of the file's users."
  return skipped > 0
    ? `No events were imported: every row names an experiment other than ${quote(experiment)}.`
    : 'No events were imported: the file is empty, or has no rows below its header.'
}

/** Says what a report would lack. Exposures and goals may come in separate files, so what is stored counts too. */
async function missingKinds(
  kinds: Set<string>,
  {storedName}: EventReader,
  goal: string | undefined,
  store: Store,
  exposure = EXPOSURE,
): Promise<string[]> {
  const others = [...kinds].filter((kind) => kind !== EXPOSURE)
  const absent = [EXPOSURE, goal ?? EXPOSURE].filter((kind) => !kinds.has(kind))
  if (others.length === 0 || absent.length === 0) return []
  const stored = (await store.tally(storedName, {goal})).kinds
  const lacks = (kind: string): boolean => absent.includes(kind) && !stored.some(({event}) => event === kind)
  const found = `The file has ${listOf(others.sort().map(quote))}.`
  return [
    lacks(EXPOSURE) &&
      `No event is ${quote(exposure)}, so nobody is a participant. ${found} If one of those is the exposure, name it with --exposure.`,
    goal !== undefined && lacks(goal) && `No event is the goal, ${quote(goal)}. ${found}`,
  ].filter((warning) => typeof warning === 'string')
}

/** Reads CSV, JSON Lines or PlanOut's log into the store: all of the file or, if a row is bad or unclear, none. */
export async function importEvents(
  project: Project,
  name: string,
  file: string,
  store: Store,
  options: ImportOptions = {},
): Promise<ImportResult> {
  const reader = new EventReader(project, findWithHistory(project, name))
  const {data} = layMeasures(project.settings, reader.experiment)
  const headers = headersFrom(Object.entries({...data.columns, ...options.columns}))
  const exposure = options.exposure ?? data.exposure
  const review = new ImportReview(reader, project, headers)
  const result = {
    experiment: name,
    environment: project.environment,
    read: 0,
    skipped: 0,
    not_enrolled: 0,
    forced: 0,
    warnings: [] as string[],
  }
  const [shown, kinds] = [disk.display(file), new Set<string>()]
  let known: readonly string[] | undefined
  let rows: RowReader

  const toEvents = (record: DataRecord): StoredEvent[] => {
    if (record.columns !== known) {
      rows = rowReader((known = record.columns), headers, reader, project)
      review.found(rows.fields)
    }
    const row = rows.read(record.values)
    if (!row) {
      review.found(['experiment'])
      result.skipped++
      return []
    }
    const cells = cellsIn(record, rows.unread)
    review.survey(row, cells)
    if (exposure !== undefined && suppliedText(row.event)?.toLowerCase() === exposure.toLowerCase())
      row.event = EXPOSURE
    const event = reader.read(row)
    if (reader.isForced(event.user)) {
      result.forced++
      return []
    }
    review.check(event)
    const variant = reader.variantOf(event, row)
    result[variant === undefined ? 'not_enrolled' : 'read']++
    if (variant === undefined) return []
    if (kinds.size < MOST_KINDS) kinds.add(event.event)
    const attributes =
      event.event === EXPOSURE ? [...cells.filter((cell) => reader.isWanted(cell)), ...cells] : undefined
    // A spread that adds a key is many times slower.
    return [Object.assign(event, {key: row.key(event), variant, attributes})]
  }
  const placed = (record: DataRecord): StoredEvent[] => {
    try {
      return toEvents(record)
    } catch (error) {
      // The row may be bad only because it is another experiment's.
      if (error instanceof UserError) inPlace(shown, () => review.checkExperiments())
      throw atLine(shown, record.line, error)
    }
  }
  async function* batches(): AsyncGenerator<StoredEvent[]> {
    const idNames = headers.user
      ? splitsOf(headers.user).map(([column]) => column)
      : ['user', ...reader.contexts.idNames]
    try {
      for await (const records of readRecords(file, idNames)) yield records.flatMap(placed)
    } catch (error) {
      if (!(error instanceof NoIdColumn)) throw error
      throw atLine(shown, error.line, missingColumn('user', headers.user ?? 'user', error.cells))
    }
    result.warnings.push(...inPlace(shown, () => review.finish()))
  }

  const stored = await store.import(batches())
  const {warnings, read} = result
  if (read === 0) warnings.push(whyNoEvents(result))
  if (stored < read && (headers.variant || headers.value || headers.label))
    warnings.push(
      `${plural(read - stored, 'row')} had been imported before, and stayed as first read. If that was without these --column flags, remove the experiment's events with --purge --all and import again.`,
    )
  warnings.push(...(await missingKinds(kinds, reader, goalEvent(reader.experiment, project), store, exposure)))
  return {...result, stored}
}
