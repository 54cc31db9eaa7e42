import {formatPercent, listOf, quote} from '../../core/base/words.js'
import {ALPHA} from '../../stats/sequential.js'
import {
  breaches,
  described,
  found,
  type Move,
  moved,
  movesOf,
  namesOf,
  openGuardrails,
  plannedLook,
  unjudged,
} from './findings.js'
import type {Analysis} from './group.js'
import type {MetricResult, MetricVariation, Outcome, Report} from './result.js'
import {totalsFail} from './sample-ratio.js'

interface Ruling {
  outcome: Outcome
  sentences: (string | false | undefined)[]
}

const noWinner = (state: Outcome['state'], ...sentences: Ruling['sentences']): Ruling => ({
  outcome: {state, winner: null},
  sentences,
})

/** Why no comparison can be made or trusted, if none can. */
function obstacle({variations, srm, compared, splitChanged}: Analysis): Ruling | undefined {
  if (variations.every((row) => row.total_participant_count === 0)) return noWinner('no-data', 'There is no data yet.')
  if (!srm.ok) {
    const sign = totalsFail(srm) ? '' : ' on every day'
    return noWinner(
      'mismatch',
      `Users are not split as configured${sign}, so no comparison can be trusted until the cause is found.`,
    )
  }
  if (splitChanged)
    return noWinner(
      'mismatch',
      'The split changed while the experiment ran, so the variants hold users from different times and cannot be compared as a whole. Choose one period with --label.',
    )
  return compared.length === 0
    ? noWinner('undecided', 'There is nothing to compare: only one variant has users.')
    : undefined
}

/** Such as `converts better than "control"`, or `is better than "control" on "revenue"`. */
function comparing(goal: MetricResult, several: boolean, side: string, base: string): string {
  return goal.type === 'conversion' && goal.better === 'higher'
    ? `${several ? 'convert' : 'converts'} ${side} than ${base}`
    : `${several ? 'are' : 'is'} ${side} than ${base} on ${quote(goal.name)}`
}

/** What the data shows of the goal, with no full stop. */
function onGoal({goal, look}: Analysis, control: string): string | undefined {
  const [better, worse, unclear] = [found(goal, 'better'), found(goal, 'worse'), found(goal, 'unclear')]
  const base = quote(control)
  if (better.length + worse.length === 0) {
    if (unclear.length === 0) return undefined
    const subject =
      unclear.length > 1
        ? listOf(
            unclear.map((row) => quote(row.variation_pk)),
            'or',
          )
        : described(goal, unclear)
    return `${look.final ? 'At the one planned look, the' : 'The'} data does not show that ${subject} ${comparing(goal, false, 'better or worse', base)}`
  }
  const finding = (rows: MetricVariation[], side: string, other: string): string[] =>
    rows.length > 0 ? [`${described(goal, rows)} ${comparing(goal, rows.length > 1, side, other)}`] : []
  const findings = [
    ...finding(bestFirst(better), 'better', base),
    ...finding(worse, 'worse', better.length > 0 ? 'it' : base),
  ]
  const across = look.comparisons > 1 ? ` across ${look.comparisons} comparisons` : ''
  const looks = look.final ? 'at the one planned look' : 'however often you have looked'
  return `At ${formatPercent(1 - ALPHA, 0)} confidence${across}, ${looks}, ${findings.join(', and ')}`
}

const bestFirst = (rows: MetricVariation[]): MetricVariation[] =>
  rows.toSorted((a, b) => Math.abs(b.difference!) - Math.abs(a.difference!))

const touches = (moves: Move[], {variation_pk}: MetricVariation): boolean =>
  moves.some(({row}) => row.variation_pk === variation_pk)

const wrongWay = (harms: Move[]): string | false => harms.length > 0 && `Moving the wrong way, ${moved(harms)}.`

function rule(analysis: Analysis): Ruling {
  const {goal, compared} = analysis
  const [better, worse] = [bestFirst(found(goal, 'better')), found(goal, 'worse')]
  const control = goal.variations.find(({is_control}) => is_control)!.variation_pk
  const harms = movesOf(analysis, 'worse')
  const breached = breaches(analysis)
  if (breached.length > 0) {
    const losers = worse.filter(({guardrail}) => guardrail !== 'breached')
    return noWinner(
      'breached',
      ...breached,
      'No variant can be recommended while a guardrail is breached.',
      losers.length > 0 && `${described(goal, losers)} ${comparing(goal, losers.length > 1, 'worse', quote(control))}.`,
      wrongWay(harms.filter(({row}) => row.guardrail !== 'breached')),
    )
  }

  // What speaks against a finding goes in the same sentence, so that no quotation can drop it.
  const costs = harms.filter((move) => better.some((row) => touches([move], row)))
  const gains = movesOf(analysis, 'better').filter((move) => worse.some((row) => touches([move], row)))
  const against = [...costs, ...gains]
  const main = onGoal(analysis, control)
  const sentences = [
    main && `${main}${against.length > 0 ? `, but ${moved(against)}` : ''}.`,
    better.length > 1 && `${namesOf(better)} were not tested against each other.`,
    wrongWay(harms.filter((move) => !costs.includes(move))),
    ...openGuardrails(analysis, better),
    unjudged(analysis),
    plannedLook(analysis),
  ]
  const controlLeads = worse.length === compared.length
  const winner =
    better.find((row) => !touches(costs, row))?.variation_pk ?? (controlLeads && gains.length === 0 ? control : null)
  if (winner !== null) return {outcome: {state: 'winner', winner}, sentences}
  return noWinner(better.length > 0 || controlLeads ? 'trade-off' : 'undecided', ...sentences)
}

/** What the data supports, in words and in short. */
export function verdictOn(analysis: Analysis, dummy: boolean): Pick<Report, 'verdict' | 'outcome'> {
  const {outcome, sentences} = obstacle(analysis) ?? rule(analysis)
  return {verdict: (dummy ? 'In this dummy data: ' : '') + sentences.filter(Boolean).join(' '), outcome}
}
