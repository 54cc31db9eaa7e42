import {findWithHistory} from '../src/core/model/queries.js'
import {loadProject} from '../src/project/load.js'
import {headersFrom} from '../src/results/events/columns.js'
import {seedDummyData} from '../src/results/events/dummy.js'
import {importEvents} from '../src/results/events/import.js'
import {purgeData} from '../src/results/events/purge.js'
import {storeLocation, withStore} from '../src/results/store/open.js'
import {BaseCommand} from '../src/terminal/command.js'
import {importFlags, purgeFlags, ratesOf, seedFlags} from '../src/terminal/data-flags.js'
import {jsonFlag, projectFlags, requiredArgument, splitPairs, storeFlag} from '../src/terminal/flags.js'
import {confirmPurge} from '../src/terminal/interviews.js'
import {printResult, warn} from '../src/terminal/output.js'
import {importView, purgeView, seedView} from '../src/views/data.js'

export default class Data extends BaseCommand {
  static override group = 'results' as const
  static override summary = 'Seed dummy results, import real events, or purge them.'
  static override description = 'Also installed as experiment-data. Dummy and real data never mix.'
  static override examples = [
    'experiment-data banner --days 5 --min=100 --max=200',
    'experiment-data banner --import events.csv',
    'experiment-data banner --import export.jsonl --column variant=properties.arm',
    'experiment-data banner --import export.jsonl --exposure "Experiment Viewed"',
    'experiment-data banner --purge',
  ]
  static override usage = [
    'data NAME [--days N] [--min N] [--max N] [--seed N] [--end DATE]',
    'data NAME --import FILE [--column NAME=HEADER]... [--exposure EVENT]',
    'data NAME --purge [--all] [--yes]',
  ]
  static override args = {name: requiredArgument('An experiment, or namespace/member.')}
  static override flags = {...seedFlags, ...importFlags, ...purgeFlags, ...storeFlag, ...projectFlags, ...jsonFlag}

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Data)
    const project = await loadProject(flags.project, flags)
    // Only the store may still know a name to purge. Otherwise a wrong name must not leave a new store behind.
    const {name} = flags.purge ? args : findWithHistory(project, args.name)
    const rates = ratesOf(flags.rate)
    const confirm = flags.all && !flags.yes ? (): Promise<void> => confirmPurge(name, project.environment) : undefined
    const columns = headersFrom(splitPairs('column', flags.column))
    const show = <T extends {experiment: string; warnings?: string[]}>(
      result: T,
      view: (result: T) => string,
    ): void => {
      printResult(result, flags.json, view)
      result.warnings?.forEach(warn)
    }

    const action = flags.purge ? 'purge' : flags.import === undefined ? 'seed' : 'import'
    await withStore(
      storeLocation(project, flags.store),
      {create: !flags.purge, needs: flags.purge ? [action] : [action, 'tally']},
      async (store) => {
        if (flags.purge) show(await purgeData(project, name, store, {all: flags.all, confirm}), purgeView)
        else if (flags.import === undefined)
          show(await seedDummyData(project, name, store, {...flags, rates}), seedView)
        else
          show(await importEvents(project, name, flags.import, store, {columns, exposure: flags.exposure}), importView)
      },
    )
  }
}
