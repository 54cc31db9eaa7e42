// The three jobs of `experiment data` exclude each other, and each has flags of its own.
import * as Flags from '@oclif/core/flags'
import {countFlag, parseShare, repeatable, splitPairs} from './flags.js'

const COLUMN_HELP =
  'The column that gives user, event, time, variant, value, label or experiment. A dot reaches into JSON; an empty HEADER says that there is none.'

const seeding = {exclusive: ['purge', 'import']}

export const seedFlags = {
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
}

export const importFlags = {
  import: Flags.string({
    description: "Real events: CSV, JSON Lines or PlanOut's log; - is stdin.",
    helpValue: 'FILE',
    exclusive: ['purge'],
  }),
  column: repeatable(COLUMN_HELP, 'NAME=HEADER', {dependsOn: ['import']}),
  exposure: Flags.string({
    description: 'What the file calls an exposure.',
    helpValue: 'EVENT',
    dependsOn: ['import'],
  }),
}

const notStore = {exclusive: ['store']}

/** For `report`, where they lie over the `data` of the project's files. */
export const sourceFlags = {
  data: Flags.string({
    description: 'CSV, JSON Lines or Parquet files, or a postgres:// or clickhouse:// URL.',
    helpValue: 'FILES|URL',
    multiple: true,
    multipleNonGreedy: true,
    ...notStore,
  }),
  table: Flags.string({description: "The database's table or view.", helpValue: 'NAME', ...notStore}),
  column: repeatable(COLUMN_HELP, 'NAME=HEADER', notStore),
  exposure: Flags.string({description: 'What the data calls an exposure.', helpValue: 'EVENT', ...notStore}),
  sql: Flags.boolean({description: 'Print the SQL that reads the data, in place of the report.', ...notStore}),
}

export const purgeFlags = {
  purge: Flags.boolean({description: 'Remove the dummy data.'}),
  all: Flags.boolean({description: 'With --purge, remove real events too.', dependsOn: ['purge']}),
  yes: Flags.boolean({description: 'Do not ask before --purge --all.'}),
}

/** A cell's name holds "=" too, so the rate is what follows the last one. */
export function ratesOf(pairs: string[] | undefined): Map<string, number> {
  const written = splitPairs('rate', pairs, (pair) => pair.lastIndexOf('='))
  return new Map(written.map(([variant, rate]) => [variant, parseShare(rate)]))
}
