// Where the command's report comes from: data with no project, a project's data, or its store.
import {UserError} from '../../core/base/errors.js'
import {quote} from '../../core/base/words.js'
import {allExperiments} from '../../core/model/queries.js'
import type {Project} from '../../core/model/project.js'
import {buildReport} from '../report/report.js'
import type {Report} from '../report/result.js'
import {isMissing, storeLocation, withStore} from '../store/open.js'
import {otherEnvironment} from '../store/stored-name.js'
import {type DataReportOptions, reportOnData} from './no-project.js'
import {quoted} from './review.js'
import {configuredData, openData} from './source.js'

export interface ReportRequest extends DataReportOptions {
  data?: string[] | undefined
  store?: string | undefined
}

async function fromStore(project: Project, name: string, request: ReportRequest): Promise<Report> {
  const {store, table, columns = {}, exposure, onSql} = request
  if (onSql || (table ?? exposure ?? Object.keys(columns)[0]) !== undefined)
    throw new UserError(
      '--table, --column, --exposure and --sql are for data, but this report would read the store.',
      'Give files or a URL with --data.',
    )
  const location = storeLocation(project, store)
  const report = await withStore(location, {create: false}, (opened) => buildReport(project, name, opened, request))
  if (store && isMissing(location)) report.warnings.unshift(`There is no store ${store}.`)
  if (!store && configuredData(project, name) !== undefined)
    report.warnings.unshift(
      `The project's data is that of its default environment, so this report on ${quote(project.environment!)} reads the store. Name this environment's own data with --data.`,
    )
  return report
}

export async function reportOn(project: Project | undefined, request: ReportRequest): Promise<Report> {
  const {name, data, store} = request
  if (!project || name === undefined) {
    const from = data ?? (store ? undefined : process.env.EXPERIMENT_DATA)
    const names = project ? allExperiments(project).map((each) => each.name) : []
    if (!from)
      throw new UserError(
        'Name an experiment, or give its data with --data.',
        names.length > 0 ? `The project has ${quoted(names)}.` : undefined,
      )
    return reportOnData(from, request)
  }
  const configured = !store && otherEnvironment(project) === undefined && configuredData(project, name) !== undefined
  if (!data && !configured) return fromStore(project, name, request)
  const source = await openData(project, name, {...request, from: data})
  try {
    return await buildReport(project, name, source, request)
  } finally {
    await source.close()
  }
}
