import * as Flags from '@oclif/core/flags'
import {UserError} from '../src/core/base/errors.js'
import {findWithHistory} from '../src/core/model/queries.js'
import {BaseCommand} from '../src/terminal/command.js'
import {
  countFlag,
  jsonFlag,
  parseShare,
  projectFlags,
  repeatable,
  requiredArgument,
  splitPairs,
  storeFlag,
} from '../src/terminal/flags.js'
import {printResult, warn} from '../src/terminal/output.js'
import {confirm, isInteractive} from '../src/terminal/prompts.js'
import {importView, purgeView, seedView} from '../src/views/data.js'

const seeding = {exclusive: ['purge', 'import']}

async function confirmPurge(name: string): Promise<void> {
  if (!isInteractive())
    throw new UserError('--all deletes real events, which cannot be undone.', 'Add --yes to confirm.')
  if (!(await confirm(`Delete every real event of ${JSON.stringify(name)}? This cannot be undone.`)))
    throw new UserError('Nothing was deleted.')
}

export default class Data extends BaseCommand {
  static override summary = 'Seed dummy results, import real events, or purge them.'
  static override description = 'Also installed as experiment-data. Dummy and real data never mix.'
  static override examples = [
    'experiment-data banner --days 5 --min=100 --max=200',
    'experiment-data banner --import events.csv',
    'experiment-data banner --import export.jsonl --column variant=properties.arm --exposure "Experiment Viewed"',
    'experiment-data banner --purge',
  ]
  static override usage = [
    'data NAME [--days N] [--min N] [--max N] [--seed N] [--end DATE]',
    'data NAME --import FILE [--column NAME=HEADER]... [--exposure EVENT]',
    'data NAME --purge [--all] [--yes]',
  ]
  static override args = {name: requiredArgument('An experiment, or namespace/member.')}
  static override flags = {
    days: countFlag({min: 1, description: 'Days of dummy history (default: 10).', helpValue: 'N', ...seeding}),
    min: countFlag({
      min: 0,
      description: 'Fewest participants a day for each variant (default: 100).',
      helpValue: 'N',
      ...seeding,
    }),
    max: countFlag({
      min: 0,
      description: 'Most participants a day for each variant (default: 150).',
      helpValue: 'N',
      ...seeding,
    }),
    seed: countFlag({
      min: -Number.MAX_SAFE_INTEGER,
      description: 'Repeat the same dummy data.',
      helpValue: 'N',
      ...seeding,
    }),
    end: Flags.string({description: 'The last day (default: today, UTC).', helpValue: 'DATE', ...seeding}),
    rate: repeatable(
      "A variant's completion rate (default: 1/4 for the control, 1/3 for the others).",
      'VARIANT=P',
      seeding,
    ),
    import: Flags.string({
      description: "Real events: CSV, JSON Lines or PlanOut's log; - is stdin.",
      helpValue: 'FILE',
      exclusive: ['purge'],
    }),
    column: repeatable(
      'The column that gives user, event, time, variant, value, label or experiment. A dot reaches into JSON; an empty HEADER says that there is none.',
      'NAME=HEADER',
      {dependsOn: ['import']},
    ),
    exposure: Flags.string({
      description: 'What the file calls an exposure.',
      helpValue: 'EVENT',
      dependsOn: ['import'],
    }),
    purge: Flags.boolean({description: 'Remove the dummy data.'}),
    all: Flags.boolean({description: 'With --purge, remove real events too.', dependsOn: ['purge']}),
    yes: Flags.boolean({description: 'Do not ask before --purge --all.'}),
    ...storeFlag,
    ...projectFlags,
    ...jsonFlag,
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Data)
    const project = await (await import('../src/project/load.js')).loadProject(flags.project, flags)
    const {name} = findWithHistory(project, args.name)
    // A cell's name holds "=" too, so the rate is what follows the last one.
    const rates = new Map(
      splitPairs('rate', flags.rate, (pair) => pair.lastIndexOf('=')).map(([variant, rate]) => [
        variant,
        parseShare(rate),
      ]),
    )
    if (flags.all && !flags.yes) await confirmPurge(name)
    const columns = (await import('../src/results/events/columns.js')).headersFrom(splitPairs('column', flags.column))
    const show = <T extends {experiment: string; warnings?: string[]}>(
      result: T,
      view: (result: T) => string,
    ): void => {
      printResult(result, flags.json, view)
      result.warnings?.forEach(warn)
    }

    const {storeLocation, withStore} = await import('../src/results/store/open.js')
    await withStore(storeLocation(project, flags.store), {create: !flags.purge}, async (store) => {
      if (flags.purge) show({experiment: name, ...(await store.purge(name, flags.all))}, purgeView)
      else if (flags.import !== undefined)
        show(
          await (
            await import('../src/results/events/import.js')
          ).importEvents(project, name, flags.import, store, {columns, exposure: flags.exposure}),
          importView,
        )
      else
        show(
          await (await import('../src/results/events/dummy.js')).seedDummyData(project, name, store, {...flags, rates}),
          seedView,
        )
    })
  }
}
