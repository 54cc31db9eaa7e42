import path from 'node:path'
import {UserError} from '../../core/base/errors.js'
import {quote} from '../../core/base/words.js'
import {type DataSettings, layMeasures} from '../../core/model/measures.js'
import type {Project} from '../../core/model/project.js'
import {findWithHistory} from '../../core/model/queries.js'
import {headersFrom} from '../events/columns.js'
import {EventReader} from '../events/reader.js'
import {aggregate} from '../metrics/aggregate.js'
import type {Engine} from '../metrics/engine.js'
import type {Store, Tally} from '../store/store.js'
import {otherEnvironment} from '../store/stored-name.js'
import {isDatabaseUrl, openDatabaseTable} from './databases/open.js'
import {openFiles} from './files/open.js'
import {expectedHeaders} from './layout.js'
import {relate} from './relation.js'
import type {Table, TableOptions} from './table.js'

/** These lie over the `data` of the project's files. */
export interface DataOptions extends Omit<DataSettings, 'from'>, Pick<TableOptions, 'onProgress'> {
  /** Files or patterns, from the working folder, or a database's URL. */
  from?: string | string[] | undefined
  /** Told each statement that reads the data, and the name under which its result is kept, if it is. */
  onSql?: ((sql: string, keptAs?: string) => void) | undefined
}

export type DataSource = Pick<Store, 'tally' | 'close'>

const NOTHING: Tally = {dummy: false, days: [], values: [], multipleExposures: 0, kinds: []}

/** EXPERIMENT_DATA, else the `from` of the files. Either is the default environment's data. */
export function configuredData(project: Project, name: string): string | undefined {
  const {from} = layMeasures(project.settings, findWithHistory(project, name)).data
  if (process.env.EXPERIMENT_DATA) return process.env.EXPERIMENT_DATA
  return from === undefined || isDatabaseUrl(from) || path.isAbsolute(from) ? from : path.join(project.root, from)
}

export function openTable(from: string | string[], options: TableOptions): Promise<Table> {
  const all = [from].flat()
  const url = all.find(isDatabaseUrl)
  if (url === undefined) return openFiles(all, options)
  if (all.length > 1) throw new UserError('Give either files or one database.')
  return openDatabaseTable(url, options)
}

export function engineOf(table: Table, onSql: DataOptions['onSql']): Engine {
  if (!onSql) return table
  const query: Engine['query'] = (sql) => {
    onSql(sql)
    return table.query(sql)
  }
  const keep = async (sql: string): Promise<string> => {
    const name = await table.keep!(sql)
    onSql(sql, name)
    return name
  }
  return {dialect: table.dialect, query, ...(table.keep && {keep})}
}

/** Opens one experiment's files or database table, for `buildReport`. */
export async function openData(project: Project, name: string, options: DataOptions = {}): Promise<DataSource> {
  const experiment = findWithHistory(project, name)
  const given = {...options, from: undefined, columns: headersFrom(Object.entries(options.columns ?? {}), [])}
  const {data} = layMeasures(layMeasures(project.settings, experiment), {data: given})
  const from = options.from ?? (otherEnvironment(project) === undefined ? configuredData(project, name) : undefined)
  if (from === undefined)
    throw new UserError(
      `No data is named for ${quote(name)}${project.environment ? ` in ${quote(project.environment)}` : ''}.`,
      'Give files or a URL with --data.',
    )
  const reader = new EventReader(project, experiment)
  const table = await openTable(from, {
    table: data.table,
    headers: expectedHeaders(data.columns ?? {}, reader.contexts.idNames),
    onProgress: options.onProgress,
  })
  const engine = engineOf(table, options.onSql)
  return {
    async tally(storedName, query) {
      if (storedName !== reader.storedName) return NOTHING
      const {relation, warnings} = await relate(table, engine, {...data, name, known: {project, reader}}, query)
      const tally = await aggregate(engine, relation, query)
      return {...tally, warnings: [...warnings, ...(tally.warnings ?? [])]}
    },
    close: () => table.close(),
  }
}
