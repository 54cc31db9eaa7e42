import {formatDay} from '../../core/base/time.js'
import {sampleSize} from '../../stats/power.js'
import type {Report, Variation} from './result.js'

/** How long an experiment has yet to run, if users keep coming as they did on the last full days. */
export type Forecast =
  | {kind: 'unknown'; reason: string}
  | {kind: 'reached'; planned: number}
  | {kind: 'planned'; planned: number; days: number; pace: Pace}
  | {kind: 'by-lift'; baseline: number; lifts: {lift: number; each: number; days: number}[]; pace: Pace}

export interface Pace {
  daily: number
  /** How many days that is the mean of. */
  over: number
}

const WEEK = 7
const FEWEST_DAYS = 2
/** With fewer, the control's rate is too rough to plan by. */
const FEWEST_EVENTS = 30
const LIFTS = [0.2, 0.1, 0.05]

const unknown = (reason: string): Forecast => ({kind: 'unknown', reason})
const sum = (numbers: number[]): number => numbers.reduce((total, each) => total + each, 0)

/** Without a planned size, the answer depends on the lift that is worth finding. The slowest variant sets the time. */
function byLift(report: Report, pace: Pace, dailyOf: (row: Variation) => number): Forecast {
  const unplanned = (why: string): Forecast => unknown(`No "sample_size" is planned, and ${why}.`)
  const arms = report.variations.filter(({expected_share}) => expected_share !== 0)
  const control = arms.find(({is_control}) => is_control)
  if (!control || arms.length < 2) return unplanned('there is nothing to compare')
  if (report.metrics.some(({is_goal}) => is_goal)) return unplanned('the goal is a metric')
  const {total_completion_count: converted, total_participant_count: users} = control
  if (Math.min(converted, users - converted) < FEWEST_EVENTS)
    return unplanned("the control's rate is not known well enough yet")
  if (arms.some((row) => dailyOf(row) === 0)) return unplanned('some variants get no new users')
  const baseline = converted / users
  const lifts = LIFTS.filter((lift) => baseline * (1 + lift) < 1).map((lift) => {
    const each = sampleSize({baseline, mde: lift, variants: arms.length}).sequential_per_variant
    const days = arms.map((row) => Math.ceil((each - row.total_participant_count) / dailyOf(row)))
    return {lift, each, days: Math.max(0, ...days)}
  })
  return lifts.length > 0 ? {kind: 'by-lift', baseline, lifts, pace} : unplanned('nearly everyone converts already')
}

/** `today` counts UTC days since 1970. Undefined unless the experiment is live. */
export function forecast(report: Report, today: number): Forecast | undefined {
  const {status, dummy, outcome, variations, sample_size: planned} = report
  if (status !== 'live') return undefined
  if (dummy) return unknown('The data is made up.')
  if (outcome.state === 'no-data') return unknown('Nobody has taken part yet.')
  if (outcome.state === 'mismatch') return unknown('The split is off, and more days will not mend that.')
  if (outcome.state === 'breached') return unknown('A guardrail is breached, which calls for a decision now.')
  const users = sum(variations.map((row) => row.total_participant_count))
  if (planned !== null && users >= planned) return {kind: 'reached', planned}
  if (planned === null && outcome.state !== 'undecided') return undefined
  const first = variations[0]?.history[0]?.date
  if (first === undefined) return unknown('The data has no dates.')
  // The first day and today are only parts of days.
  const dates = Array.from({length: WEEK}, (_, i) => formatDay(today - 1 - i)).filter((date) => date > first)
  if (dates.length < FEWEST_DAYS) return unknown(`It has not run for ${FEWEST_DAYS} full days yet.`)
  const arrivals = ({history}: Variation, on: string[]): number =>
    sum(history.filter(({date}) => on.includes(date)).map((day) => day.participant_count))
  const latest = [formatDay(today), ...dates.slice(0, FEWEST_DAYS)]
  const dailyOf = (row: Variation): number => arrivals(row, dates) / dates.length
  const pace = {daily: sum(variations.map(dailyOf)), over: dates.length}
  if (pace.daily === 0 || variations.every((row) => arrivals(row, latest) === 0))
    return unknown('Nobody new has taken part on the last full days.')
  if (planned === null) return byLift(report, pace, dailyOf)
  return {kind: 'planned', planned, days: Math.ceil((planned - users) / pace.daily), pace}
}
