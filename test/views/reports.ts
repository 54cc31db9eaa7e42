// Reports written out by hand, so that the views are tested apart from the statistics.
import type {Report} from '../../src/results/report/result.js'

export const judged = (interval, finding = 'unclear', overruled = false) => ({interval, finding, overruled})

const UNCOMPARED = {lift: null, lift_ci: null, p: null, p_adjusted: null, sequential_ci: null, judged: null}
// Unlike any interval that a verdict goes by here, so that a view that takes the wrong one is seen to.
const COMPARED = {lift_ci: [0.011, 0.022], sequential_ci: [0.033, 0.044], p: 0.002, p_adjusted: 0.004}

function variation(name, users, completions, compared?) {
  return {
    variation_pk: name,
    is_control: !compared,
    is_winner: false,
    expected_share: 0.5,
    total_participant_count: users,
    total_completion_count: completions,
    rate: completions / users,
    rate_ci: [0.1, 0.3],
    mean: null,
    mean_p: null,
    history: ['2026-03-01', '2026-03-02'].map((date) => ({
      date,
      participant_count: users / 2,
      completion_count: completions / 2,
    })),
    ...(compared ? {...COMPARED, ...compared} : UNCOMPARED),
  }
}

function metric(name, variant, [before, after], compared, settings = {}) {
  const blank = {n: 900, difference: null, difference_ci: null, chance_to_win: null, guardrail: null}
  const difference = {difference: after - before, difference_ci: [-1, 1], chance_to_win: 0.75}
  return {
    ...{name, type: 'sum', better: 'higher', is_goal: false, margin: null, adjusted: false, ...settings},
    variations: [
      {...blank, ...UNCOMPARED, variation_pk: 'control', is_control: true, mean: before},
      {...blank, ...COMPARED, ...difference, variation_pk: variant, is_control: false, mean: after, ...compared},
    ],
  }
}

/** A goal, a sum, a breached guardrail, a rare event, and two segments. `named` makes every name that a user gives. */
export function fullReport(named = (name) => name): Report {
  const blue = named('blue')
  const group = (users, interval) => ({
    variations: [
      variation('control', users, users / 5),
      variation(blue, users, users / 4, {lift: 0.25, judged: judged(interval, 'better')}),
    ],
    metrics: [
      metric(named('revenue'), blue, [5, 4.5], {lift: -0.1, judged: judged([-0.3, 0.1])}, {adjusted: true}),
      metric(
        named('crash'),
        blue,
        [0.02, 0.03],
        {lift: 0.5, guardrail: 'breached', judged: judged([0.2, 0.8], 'worse')},
        {type: 'conversion', better: 'lower', margin: 0.1},
      ),
      metric(
        named('refund'),
        blue,
        [0.01, 0.02],
        {lift: 1, judged: judged([0.07, 40], 'unclear', true)},
        {type: 'count'},
      ),
    ],
  })
  const segment = (value, ok) => ({
    by: named('platform'),
    value,
    exploratory: true,
    srm: {p: ok ? 0.5 : 0.00001, ok},
    ...group(500, [0.01, 0.6]),
  })
  return {
    ...{experiment: named('banner'), runtime: 'planout', status: 'live', goal: named('purchase'), dummy: false},
    ...{multiple_exposures: 0, final: false, sample_size: 9000, srm: {p: 1, ok: true}, effects: [], labels: []},
    ...group(1000, [0.05, 0.45]),
    segments: [segment(named('ios'), true), segment(null, false)],
    verdict: `${blue} breaches a guardrail.`,
    outcome: {state: 'breached', winner: null},
    warnings: [],
  } as Report
}

export const hostile = (name) => `=1|<img src=x>"\u001b[2J${name}${'W'.repeat(70)}`
