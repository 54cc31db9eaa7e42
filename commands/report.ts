import * as Flags from '@oclif/core/flags'
import {discoverFolder} from '../src/project/discover.js'
import {disk} from '../src/project/disk/files.js'
import {loadProject} from '../src/project/load.js'
import {headersFrom} from '../src/results/events/columns.js'
import {reportOn} from '../src/results/sources/choose.js'
import {BaseCommand} from '../src/terminal/command.js'
import {sourceFlags} from '../src/terminal/data-flags.js'
import {jsonFlag, optionalArgument, projectFlags, repeatable, splitPairs, storeFlag} from '../src/terminal/flags.js'
import {deliver, print, printJson, warn} from '../src/terminal/output.js'
import {withProgress} from '../src/terminal/progress.js'
import {reportCsv} from '../src/views/report/csv.js'
import {reportPage} from '../src/views/report/page.js'
import {type Statement, statementsView} from '../src/views/report/statements.js'
import {reportMarkdown, reportView} from '../src/views/report/text.js'

export default class Report extends BaseCommand {
  static override group = 'results' as const
  static override summary = "Analyse an experiment's results."
  static override examples = [
    'experiment report banner',
    'experiment report banner --html banner.html',
    'experiment report checkout/colors --from 2026-03-01 --format csv',
    'experiment report --data players.csv --column variant=version --goal retention_7',
    "experiment report pricing --data 'exports/*.parquet' --exposure view --by platform",
  ]
  static override args = {name: optionalArgument('An experiment, or namespace/member. Data alone needs none.')}
  static override flags = {
    format: Flags.option({
      options: ['pretty', 'json', 'csv', 'markdown'] as const,
      default: 'pretty',
      description: 'How to print the report.',
    })(),
    html: Flags.string({description: 'Also write the report as a page.', helpValue: 'FILE'}),
    from: Flags.string({description: 'Only users first exposed on or after this UTC day.', helpValue: 'DATE'}),
    to: Flags.string({description: 'Only events up to and including this UTC day.', helpValue: 'DATE'}),
    label: Flags.string({description: 'Only exposures under this label.', helpValue: 'LABEL'}),
    control: Flags.string({description: 'Compare against this variant.', helpValue: 'VARIANT'}),
    goal: Flags.string({
      description: "The event, column or metric to judge by, in place of the experiment's.",
      helpValue: 'NAME',
    }),
    by: repeatable('Also divide the participants by this attribute or column.', 'NAME'),
    final: Flags.boolean({description: 'Declare this the one planned look, and judge by the adjusted p-value.'}),
    ...sourceFlags,
    ...storeFlag,
    ...projectFlags,
    ...jsonFlag,
  }

  async run(): Promise<void> {
    const {args, flags, metadata} = await this.parse(Report)
    // Data may stand alone. A folder that --project names has to be a project.
    const named = !metadata.flags.project?.setFromDefault
    const alone = !named && flags.data !== undefined && discoverFolder(flags.project, disk).files.length === 0
    const project = alone ? undefined : await loadProject(flags.project, flags)
    const statements: Statement[] = []
    const request = {
      ...flags,
      name: args.name,
      columns: headersFrom(splitPairs('column', flags.column), []),
      onSql: flags.sql
        ? (sql: string, keptAs?: string): void => void statements.push({sql, kept_as: keptAs})
        : undefined,
    }
    const report = await withProgress(
      (onProgress) => reportOn(project, {...request, onProgress: (done) => onProgress(done, 1)}),
      (done) => `Reading the data (${Math.floor(100 * done)}%)`,
    )

    const json = flags.json || flags.format === 'json'
    if (flags.html !== undefined) deliver(reportPage(report), flags.html)
    if (json) printJson(flags.sql ? {...report, sql: statements} : report)
    else if (flags.sql) print(statementsView(statements))
    else if (flags.format === 'csv') print(reportCsv(report))
    else if (flags.format === 'markdown') print(reportMarkdown(report))
    else print(reportView(report))
    report.warnings.forEach(warn)
  }
}
