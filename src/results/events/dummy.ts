import {randomInt} from 'node:crypto'
import {UserError} from '../../core/base/errors.js'
import {dayOf, formatDay, parseMoment} from '../../core/base/time.js'
import {formatCount, quote} from '../../core/base/words.js'
import {type Arm, armsOf, requireArm} from '../../core/engine/arms.js'
import type {Project} from '../../core/model/project.js'
import {findWithHistory} from '../../core/model/queries.js'
import {binomial} from '../../stats/binomial.js'
import {sum} from '../../stats/chi-squared.js'
import {upperQuantile} from '../../stats/normal.js'
import {RandomStream} from '../../stats/random.js'
import type {DayCount, Store} from '../store/store.js'
import {storedName} from '../store/stored-name.js'

export interface SeedOptions {
  days?: number | undefined
  /** Participants a day, in the variant with the most weight. */
  min?: number | undefined
  max?: number | undefined
  seed?: number | undefined
  /** The last day; today (UTC) by default. */
  end?: string | undefined
  /** Completion rates by variant. */
  rates?: ReadonlyMap<string, number> | undefined
}

export interface SeedResult {
  experiment: string
  environment?: string | undefined
  dummy: true
  from: string
  to: string
  /** Repeats this data. */
  seed: number
  participants: number
  completions: number
  warnings: string[]
}

const CONTROL_RATE = 1 / 4
const OTHER_RATE = 1 / 3
const MOST_ROWS = 2_000_000
const MOST_A_DAY = 1e9

function checkAmounts(days: number, min: number, max: number, arms: number, lastDay: number): void {
  if (!Number.isInteger(days) || days < 1 || days > lastDay)
    throw new UserError('The number of days must be at least 1, and cannot reach back past 1970.')
  if (![min, max].every((count) => Number.isInteger(count) && count >= 0 && count <= MOST_A_DAY)) {
    throw new UserError(`The participants a day must be whole numbers from 0 to ${formatCount(MOST_A_DAY)}.`)
  }
  if (min > max)
    throw new UserError(`--min is ${min}, which is above --max, ${max}.`, 'They are 100 and 150 unless given.')
  if (days * arms > MOST_ROWS)
    throw new UserError(
      `${formatCount(arms)} variants over ${formatCount(days)} days is more than ${formatCount(MOST_ROWS)} rows, which is the limit.`,
    )
}

/** Makes up a history, as one row for each variant and day, and replaces any earlier one. */
export async function seedDummyData(
  project: Project,
  name: string,
  store: Store,
  options: SeedOptions = {},
): Promise<SeedResult> {
  const {days = 10, min = 100, max = 150, seed = randomInt(1_000_000)} = options
  const experiment = findWithHistory(project, name)
  const arms = armsOf(experiment, project)
  if (arms.all.length === 0)
    throw new UserError(
      `The cells of ${quote(name)} cannot be listed: there are too many, or its choices depend on the user.`,
      'Import events instead.',
    )
  const lastDay = dayOf(options.end === undefined ? Date.now() : parseMoment(options.end))
  checkAmounts(days, min, max, arms.all.length, lastDay)
  const rates = new Map<Arm, number>()
  for (const [variant, rate] of options.rates ?? []) {
    if (!(rate >= 0 && rate <= 1))
      throw new UserError(`The rate of ${quote(variant)} must be from 0 to 1, but is ${rate}.`)
    rates.set(requireArm(arms, variant, experiment), rate)
  }

  const random = new RandomStream(seed, 'dummy data')
  let draws = 0
  const next = (): number => random.fraction(draws++)
  const heaviest = arms.all.reduce((most, {share = 1}) => Math.max(most, share), 0)
  const rows = Array.from({length: days}, (_, i) => lastDay - days + 1 + i).flatMap((day) => {
    // The variants share each day's traffic, as real ones do. Drawn apart, they would fail the sample-ratio check.
    const traffic = min + (max - min) * next()
    return arms.all.map((arm): DayCount => {
      const scale = (arm.share ?? 1) / heaviest
      const noisy = scale * traffic + upperQuantile(next()) * Math.sqrt(scale * traffic)
      // Rounding at random keeps the proportions of arms that get only a few users.
      const participants = Math.floor(Math.min(scale * max, Math.max(scale * min, noisy)) + next())
      const rate = rates.get(arm) ?? (arm === arms.control ? CONTROL_RATE : OTHER_RATE)
      return {variant: arm.name, day, participants, completions: binomial(participants, rate, next())}
    })
  })
  await store.seed(storedName(project, name), rows)
  // Any one day tells which kind of data a report would show.
  const {dummy} = await store.tally(storedName(project, name), {fromDay: lastDay, toDay: lastDay})
  const total = (key: 'participants' | 'completions'): number => sum(rows.map((row) => row[key]))
  return {
    experiment: name,
    environment: project.environment,
    dummy: true,
    from: formatDay(lastDay - days + 1),
    to: formatDay(lastDay),
    seed,
    participants: total('participants'),
    completions: total('completions'),
    warnings: dummy ? [] : [`${quote(name)} has real events, so its report shows those and not this dummy data.`],
  }
}
