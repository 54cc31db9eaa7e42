import {describe, expect, it} from 'vitest'
import {forecast} from '../../src/results/report/forecast.js'
import type {Report} from '../../src/results/report/result.js'

const TODAY = Date.UTC(2026, 0, 11) / 86_400_000

/** Two variants that each get these users on the days from 1 January, of whom a tenth convert. */
function report(daily: number[], changes = {}): Report {
  const users = daily.reduce((sum, each) => sum + each, 0)
  const history = daily.map((count, i) => ({
    date: `2026-01-${String(i + 1).padStart(2, '0')}`,
    participant_count: count,
  }))
  const row = {total_participant_count: users, total_completion_count: users / 10, expected_share: 0.5, history}
  const variations = [{...row, is_control: true}, row]
  return {
    status: 'live',
    outcome: {state: 'undecided'},
    sample_size: 5000,
    metrics: [],
    variations,
    ...changes,
  } as unknown as Report
}

const STEADY = Array<number>(10).fill(100)

describe('forecast', () => {
  it('divides the users still to come by the pace of the last full week', () => {
    // 2,000 of 5,000 are in, and 200 come a day. The slow start and today's part of a day do not set the pace.
    expect(forecast(report([10, 90, 190, ...STEADY.slice(3), 10]), TODAY)).toEqual({
      kind: 'planned',
      planned: 5000,
      days: 15,
      pace: {daily: 200, over: 7},
    })
  })

  it('knows when the planned size is reached', () => {
    expect(forecast(report(STEADY, {sample_size: 2000}), TODAY)).toEqual({kind: 'reached', planned: 2000})
  })

  it('answers for each lift where no size is planned', () => {
    const result = forecast(report(STEADY, {sample_size: null}), TODAY)
    const days = result?.kind === 'by-lift' ? result.lifts.map((each) => each.days) : []
    // One fixed look at 10% against 12% takes about 3,840 users in each, and daily looks take more.
    expect(days[0]).toBeGreaterThan((3840 - 1000) / 100)
    expect(days[0]).toBeLessThan((3 * 3840) / 100)
    expect(days[1]).toBeGreaterThan(days[0]!)
  })

  it.each([
    ['made-up data', report(STEADY, {dummy: true}), TODAY],
    ['a split that is off', report(STEADY, {outcome: {state: 'mismatch'}}), TODAY],
    ['one full day', report([100, 100]), TODAY - 8],
    ['users who stopped coming', report(STEADY), TODAY + 3],
  ])('gives no number for %s', (_, given, today) => {
    expect(forecast(given, today)?.kind).toBe('unknown')
  })
})
