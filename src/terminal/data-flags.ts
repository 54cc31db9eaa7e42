// The three jobs of `experiment data` exclude each other, and each has flags of its own.
import * as Flags from '@oclif/core/flags'
import {countFlag, parseShare, repeatable, splitPairs} from './flags.js'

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
