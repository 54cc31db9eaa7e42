import path from 'node:path'
import {UserError} from '../../core/base/errors.js'
import {startOf} from '../../core/base/span.js'
import {formatCount, quote} from '../../core/base/words.js'
import type {Experiment, Project} from '../../core/model/project.js'
import {defaultSettings} from '../../project/formats/settings.js'
import {headersFrom} from '../events/columns.js'
import {aggregate} from '../metrics/aggregate.js'
import {buildReport, type ReportOptions} from '../report/report.js'
import type {Report} from '../report/result.js'
import type {Store} from '../store/store.js'
import {expectedHeaders} from './layout.js'
import {relate} from './relation.js'
import {quoted} from './review.js'
import {type DataOptions, engineOf, openTable} from './source.js'

export interface DataReportOptions extends ReportOptions, Omit<DataOptions, 'from'> {
  /** The experiment whose rows to keep, where the data names several. */
  name?: string | undefined
}

const MOST_VARIANTS = 100
const USUAL_CONTROL = /^(?:ctrl|baseline|original|default|holdout|off|false)$/i

function projectOf(name: string, variants: string[], control: string): Project {
  const settings = defaultSettings()
  const at = startOf({path: name, text: ''})
  const experiment: Experiment = {
    kind: 'experiment',
    name,
    at,
    entryAt: at,
    format: 'experiment',
    description: '',
    runtime: settings.runtime,
    unit: settings.unit,
    salt: name,
    labels: {},
    status: 'live',
    traffic: 100,
    control: {at, value: control},
    design: {kind: 'variants', at, variants: variants.map((each) => ({name: each, at, weight: undefined, params: {}}))},
  }
  const nothingElse = {controls: [], rules: [], lists: new Map(), archived: [], tests: [], operators: {}}
  return {root: '.', whole: false, settings, experiments: [experiment], ...nothingElse}
}

function chooseControl(variants: string[]): [control: string, reason: string] {
  const named = variants.find((name) => /control/i.test(name)) ?? variants.find((name) => USUAL_CONTROL.test(name))
  return named === undefined ? [variants[0]!, 'because it sorts first'] : [named, 'because of its name']
}

/** A report on files or a database's table alone. The variants are those in the data, with equal weights. */
export async function reportOnData(data: string | string[], options: DataReportOptions = {}): Promise<Report> {
  const columns = headersFrom(Object.entries(options.columns ?? {}), [])
  const table = await openTable(data, {...options, headers: expectedHeaders(columns)})
  try {
    const engine = engineOf(table, options.onSql)
    const subject = {name: options.name, columns, exposure: options.exposure}
    const {relation, experiments, variants, warnings} = await relate(table, engine, subject, options)
    if (variants.length === 0) throw new UserError(`${table.name} has no participants.`, warnings.at(-1))
    if (variants.length > MOST_VARIANTS)
      throw new UserError(
        `${table.name} has ${formatCount(variants.length)} variants, and the limit with no project is ${MOST_VARIANTS}.`,
        'Name the right column with --column variant=HEADER.',
      )
    if (!relation.has.time && (options.from ?? options.to) !== undefined)
      throw new UserError(`${table.name} has no times for --from and --to.`, 'Add --column time=HEADER.')
    const name = options.name ?? experiments[0] ?? path.basename(table.name)
    const [control, reason] = chooseControl(variants)
    const ordered = [control, ...variants.filter((variant) => variant !== control)]
    const source: Pick<Store, 'tally'> = {tally: (_, query) => aggregate(engine, relation, query)}
    const report = await buildReport(projectOf(name, ordered, control), name, source, options)
    const assumed = `With no experiment file to go by, the variants are those in the data (${quoted(ordered)}), and equal weights are assumed.`
    const chosen = ` The control is ${quote(control)}, ${reason}; --control names another.`
    return {
      ...report,
      warnings: [assumed + (options.control === undefined ? chosen : ''), ...warnings, ...report.warnings],
    }
  } finally {
    await table.close()
  }
}
