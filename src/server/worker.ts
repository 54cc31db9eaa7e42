// The slow work of the server, which runs in processes of its own so that assignment never waits for it.
import {UserError} from '../core/base/errors.js'
import type {Project} from '../core/model/project.js'
import {importOperators} from '../project/formats/operators.js'
import {type LoadOptions, loadProject} from '../project/load.js'
import {buildReport, type ReportOptions} from '../results/report/report.js'
import type {Report} from '../results/report/result.js'
import {summarize} from '../results/report/summary.js'
import {configuredData, openData} from '../results/sources/source.js'
import {isMissing, isModule, withStore} from '../results/store/open.js'
import {OwnStore} from '../results/store/own-store.js'
import {type StoredEvent, StoreError} from '../results/store/store.js'
import {otherEnvironment} from '../results/store/stored-name.js'
import {reportPage} from '../views/report/page.js'
import {pageTasks} from './admin/tasks.js'
import {reasonOf} from './http.js'
import {type FileStates, fileStates} from './reload/file-states.js'
import {pack, type Parcel} from './reload/parcel.js'
import {HeldStore} from './store/held-store.js'
import type {Call, Reply} from './subprocess.js'

export interface ReportOrder {
  project: Project
  name: string
  options: ReportOptions
  format: 'json' | 'html' | 'summary'
}

/** A SQLite file is closed after this, so that an idle server's store can be copied, moved or replaced. */
const IDLE_MS = 1000

const held = new HeldStore()

/** From the data that the project names, which is its default environment's, or else from the store. */
async function reportOn(location: string, {project, name, options}: ReportOrder): Promise<Report> {
  const readsData = otherEnvironment(project) === undefined && configuredData(project, name) !== undefined
  const data = readsData ? await openData(project, name) : undefined
  // A file is made by the first event, not by a look at the results.
  if (!data && !isModule(location) && isMissing(location))
    return withStore(location, {create: false}, (store) => buildReport(project, name, store, options))
  try {
    return await buildReport(project, name, data ?? (await held.open(location)), options)
  } finally {
    await (data ? data.close() : held.releaseFile())
  }
}

const tasks = {
  ...pageTasks,

  fileStates: (paths: readonly string[]): Promise<FileStates> => Promise.resolve(fileStates(paths)),

  load: async (paths: readonly string[], options: LoadOptions): Promise<Parcel> =>
    pack(await loadProject(paths, options)),

  record: async (location: string, events: StoredEvent[]): Promise<number> =>
    (await held.open(location)).record(events),

  /** Takes the lock for writing, and reads each table. It changes nothing. A team's own store is only loaded. */
  async check(location: string): Promise<void> {
    const store = await held.open(location)
    if (store instanceof OwnStore) return
    await store.record([])
    await store.tally('', {})
  },

  async report(location: string, order: ReportOrder): Promise<string> {
    const {project, format} = order
    if (project.operatorsFile) project.operators = await importOperators(project.operatorsFile)
    const report = await reportOn(location, order)
    return format === 'html' ? reportPage(report) : JSON.stringify(format === 'summary' ? summarize(report) : report)
  },

  /** Which of the methods that the server uses a team's own store does not have. */
  async lacking(location: string): Promise<('record' | 'tally')[]> {
    const store = await held.open(location)
    return (['record', 'tally'] as const).filter((method) => store instanceof OwnStore && !store.has(method))
  },

  close: (_location: string): Promise<void> => held.close(),
}

export type Tasks = typeof tasks

function failureOf(error: unknown): NonNullable<Reply['failure']> {
  if (error instanceof UserError)
    return {kind: error instanceof StoreError ? 'store' : 'user', message: reasonOf(error)}
  return {kind: 'bug', message: (error instanceof Error && error.stack) || String(error)}
}

async function answer({id, task, args}: Call): Promise<Reply> {
  try {
    return {id, result: await (tasks[task] as (...args: unknown[]) => Promise<unknown>)(...args)}
  } catch (error) {
    // What failed may be the connection, or a file that is about to be restored.
    await held.releaseFile()
    return {id, failure: failureOf(error)}
  }
}

let queue = Promise.resolve()
const inTurn = (work: () => Promise<void>): void => void (queue = queue.then(work))
const idle = setTimeout(() => inTurn(() => held.releaseFile()), IDLE_MS)

/** A team's own store has one process for everything, in which a slow report must hold up neither events nor the end. */
const skipsQueue = ({task, args}: Call): boolean =>
  ['record', 'check', 'close'].includes(task) && isModule(args[0] as string)

process.on('message', (call: Call) => {
  const work = async (): Promise<void> => {
    process.send!(await answer(call), () => {})
    // Checks do not count as work, or a monitor would keep the file open for good.
    if (call.task === 'record') idle.refresh()
    else if (call.task === 'check') await held.releaseFile()
  }
  if (skipsQueue(call)) void work()
  else inTurn(work)
})
process.on('disconnect', () => inTurn(() => held.close().finally(() => process.exit())))
// A terminal or a service manager signals the whole group. The server says when to stop, once its requests are answered.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {})
