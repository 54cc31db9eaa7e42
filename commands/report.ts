import * as Flags from '@oclif/core/flags'
import {loadProject} from '../src/project/load.js'
import {buildReport} from '../src/results/report/report.js'
import {isMissing, storeLocation, withStore} from '../src/results/store/open.js'
import {BaseCommand} from '../src/terminal/command.js'
import {jsonFlag, projectFlags, requiredArgument, storeFlag} from '../src/terminal/flags.js'
import {deliver, print, printJson, warn} from '../src/terminal/output.js'
import {reportCsv} from '../src/views/report/csv.js'
import {reportPage} from '../src/views/report/page.js'
import {reportMarkdown, reportView} from '../src/views/report/text.js'

export default class Report extends BaseCommand {
  static override summary = "Analyse an experiment's results."
  static override examples = [
    'experiment report banner',
    'experiment report banner --html banner.html',
    'experiment report checkout/colors --from 2026-03-01 --format csv',
  ]
  static override args = {name: requiredArgument('An experiment, or namespace/member.')}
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
    ...storeFlag,
    ...projectFlags,
    ...jsonFlag,
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Report)
    const project = await loadProject(flags.project, flags)
    const location = storeLocation(project, flags.store)
    const report = await withStore(location, {create: false}, (store) => buildReport(project, args.name, store, flags))

    if (flags.html !== undefined) deliver(reportPage(report), flags.html)
    if (flags.json || flags.format === 'json') printJson(report)
    else if (flags.format === 'csv') print(reportCsv(report))
    else if (flags.format === 'markdown') print(reportMarkdown(report))
    else print(reportView(report))
    if (flags.store && isMissing(location)) warn(`There is no store ${flags.store}.`)
    report.warnings.forEach(warn)
  }
}
