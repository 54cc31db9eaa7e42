import {describe, expect, it} from 'vitest'
import {assign, buildReport, loadProject} from '../../src/index.js'
import {folder} from '../support/projects.js'

const projectOf = (experiment) =>
  loadProject(folder({'experiments/e.yaml': {variants: ['a', 'b'], goal: 'buy', ...experiment}}))
const day = (variant, participants, completions, more) => ({variant, day: 20_000, participants, completions, ...more})
/** Of `n` users, `active` have the value `each`, and the others none. */
const sums = (metric, variant, n, active, each = 1) => ({
  metric,
  variant,
  n,
  active,
  y: active * each,
  yy: active * each ** 2,
  x: 0,
  xx: 0,
  xy: 0,
})

async function reportOn(experiment, tally, options) {
  const whole = {dummy: false, values: [], multipleExposures: 0, kinds: [], ...tally}
  const report = await buildReport(await projectOf(experiment), 'e', {tally: async () => whole}, options)
  expect(JSON.parse(JSON.stringify(report))).toEqual(report)
  return report
}

const WIN = [day('a', 5000, 500), day('b', 5000, 700)]
const EVEN = [day('a', 5000, 500), day('b', 5000, 500)]

describe('the verdict', () => {
  it('names a winner, and carries the interval that it went by', async () => {
    const {outcome, variations} = await reportOn({}, {days: WIN})
    expect(outcome).toEqual({state: 'winner', winner: 'b'})
    expect(variations[1].judged).toEqual({interval: variations[1].sequential_ci, overruled: false, finding: 'better'})
  })

  it('overrules a small arm with no failures', async () => {
    const variants = [
      {name: 'a', weight: 95},
      {name: 'b', weight: 5},
    ]
    const {verdict, outcome, variations} = await reportOn({variants}, {days: [day('a', 570, 540), day('b', 30, 30)]})
    expect(variations[1].judged).toMatchObject({overruled: true, finding: 'unclear'})
    expect(verdict).toContain('too few events')
    expect(outcome.winner).toBeNull()
  })

  it("says in the same sentence that the goal's value fell", async () => {
    const values = [
      {variant: 'a', sum: 500 * 50, squares: 500 * 2500},
      {variant: 'b', sum: 700 * 20, squares: 700 * 400},
    ]
    const {verdict, outcome} = await reportOn({}, {days: WIN, values})
    expect(verdict).toMatch(/better than "a", but the goal's value per participant fell with "b" \(-44\.0%/)
    expect(outcome).toEqual({state: 'trade-off', winner: null})
  })

  it('goes by one look only when that is declared', async () => {
    const days = [day('a', 44_700, 8502), day('b', 45_489, 8279)]
    const [daily, final] = [await reportOn({}, {days}), await reportOn({}, {days}, {final: true})]
    expect(daily.verdict).toMatch(/does not show.*One planned look.*p 0\.0016/)
    expect(final.outcome).toEqual({state: 'winner', winner: 'a'})
    expect(final.variations[1].judged.interval).toEqual(final.variations[1].lift_ci)
  })

  it.each([
    [200, 600, 'breached', null],
    [0, 100, 'breached', null],
    [200, 210, 'undecided', 'b'],
    [400, 200, 'held', 'b'],
  ])('takes %i crashes against %i for a guardrail that is %s', async (a, b, guardrail, winner) => {
    const report = await reportOn(
      {metrics: [{name: 'crash', better: 'lower', guardrail: '10%'}]},
      {days: WIN, metrics: [sums('crash', 'a', 5000, a), sums('crash', 'b', 5000, b)]},
    )
    expect([report.metrics[0].variations[1].guardrail, report.outcome.winner]).toEqual([guardrail, winner])
    expect(report.verdict.includes('"crash"')).toBe(guardrail !== 'held')
  })

  it.each([
    [10, 20, 'b'],
    [0, 20, 'b'],
    [-20, -10, 'b'],
    [-10, -20, 'a'],
  ])('goes by a metric that the goal names, from %i to %i', async (a, b, winner) => {
    const {outcome, verdict} = await reportOn(
      {goal: 'profit', metrics: [{name: 'profit', event: 'buy', type: 'sum'}]},
      {days: EVEN, metrics: [sums('profit', 'a', 5000, 500, a), sums('profit', 'b', 5000, 500, b)]},
    )
    expect(outcome.winner).toBe(winner)
    expect(verdict).toContain('than "a" on "profit"')
  })
})

describe('a metric', () => {
  it('has the figures of the formulas', async () => {
    // a: 0, 0, 4, 4 and b: 0, 6. Welch's variance is 4/3 + 9, and the pooled one 8.5 * 3/4.
    const {metrics} = await reportOn(
      {metrics: [{name: 'm', type: 'sum'}]},
      {days: [day('a', 4, 0), day('b', 2, 0)], metrics: [sums('m', 'a', 4, 2, 4), sums('m', 'b', 2, 1, 6)]},
    )
    const half = 1.959964 * Math.sqrt(31 / 3)
    expect(metrics[0].variations[1]).toMatchObject({
      mean: 3,
      lift: 0.5,
      lift_ci: [expect.closeTo((1 - half) / 2, 5), expect.closeTo((1 + half) / 2, 5)],
      chance_to_win: expect.closeTo(0.622, 3),
    })
  })

  it.each([
    [{type: 'sum', cuped: true}, [sums('m', 'a', 1, 1), sums('m', 'b', 1, 1)], 'nothing earlier'],
    [{type: 'average', cuped: true}, [sums('m', 'a', 9, 1)], 'only to a count or a sum'],
    [{}, [sums('m', 'a', 9, 0), sums('m', 'b', 9, 0)], 'No participant has the event "m"'],
    [{window: '7d'}, [], 'still open'],
    [{guardrail: '5%'}, undefined, 'sums no metrics'],
  ])('warns where %j cannot be computed', async (metric, metrics, warning) => {
    const {warnings} = await reportOn({metrics: [{name: 'm', ...metric}]}, {days: WIN, metrics})
    expect(warnings).toEqual([expect.stringContaining(warning)])
  })
})

describe('the sample ratio', () => {
  it('fails where balanced totals were filled on different days', async () => {
    const days = [
      day('a', 4000, 200),
      day('b', 1000, 50),
      day('a', 1000, 150, {day: 20_001}),
      day('b', 4000, 600, {day: 20_001}),
    ]
    const {srm, outcome} = await reportOn({}, {days})
    expect([srm, outcome.state]).toMatchObject([{p: 1, ok: false, by_day: {ok: false}}, 'mismatch'])
  })

  it("holds only today's label to today's weights, and pools no ramp", async () => {
    const {label} = assign(await projectOf({}), '1').experiments.e
    const [old, now] = [{label: 'e-old'}, {label, day: 20_001}]
    const {srm, outcome, verdict} = await reportOn(
      {},
      {
        days: [day('a', 9000, 450, old), day('b', 1000, 50, old), day('a', 5000, 750, now), day('b', 5000, 750, now)],
        kinds: [old, now].map(({label}) => ({event: 'exposure', label})),
      },
    )
    expect(srm).toEqual({p: 1, ok: true, earlier_users: 10_000})
    expect(outcome.winner).toBeNull()
    expect(verdict).toContain('--label')
  })
})
