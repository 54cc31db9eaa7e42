// The parts that a verdict is made of.
import {formatCount, formatP, formatPercent, listOf, quote} from '../../core/base/words.js'
import {names, signed, span} from './figures.js'
import type {Analysis} from './group.js'
import type {Judgement, MetricResult, MetricVariation} from './result.js'

export const found = ({variations}: MetricResult, finding: Judgement['finding']): MetricVariation[] =>
  variations.filter(({judged}) => judged?.finding === finding)

export const namesOf = (rows: MetricVariation[]): string => names(rows.map((row) => row.variation_pk))

const amount = (value: number): string => String(Number(value.toPrecision(4)))

/** How far it moved: as a lift, or where a lift would say nothing, as the two means. */
function movement({type, variations}: MetricResult, {lift, mean, judged}: MetricVariation): string {
  const base = variations.find(({is_control}) => is_control)!.mean!
  const shown = (value: number): string => (type === 'conversion' ? formatPercent(value) : amount(value))
  if (!judged?.interval || base <= 0) return `${shown(mean!)} against ${shown(base)}`
  return `${signed(lift)}, ${judged.overruled ? 'which rests on too few events' : `plausibly ${span(judged.interval, signed)}`}`
}

export const described = (metric: MetricResult, rows: MetricVariation[]): string =>
  listOf(rows.map((row) => `${quote(row.variation_pk)} (${movement(metric, row)})`))

/** A metric other than the goal, which the data shows to have moved in one variant. */
export interface Move {
  metric: MetricResult
  row: MetricVariation
  subject: string
}

export function movesOf({metrics, value, goal}: Analysis, finding: 'better' | 'worse'): Move[] {
  const moves = (metric: MetricResult, subject: string): Move[] =>
    found(metric, finding).map((row) => ({metric, row, subject}))
  const named = metrics.filter(({is_goal}) => !is_goal).flatMap((metric) => moves(metric, quote(metric.name)))
  // A metric that sums the goal's values has said it already.
  const isSaid = ({row}: Move): boolean =>
    [goal, ...metrics].some(
      (metric) =>
        metric.type === 'sum' &&
        found(metric, finding).some((other) => other.variation_pk === row.variation_pk && other.mean === row.mean),
    )
  return [...named, ...(value ? moves(value, "the goal's value per participant").filter((move) => !isSaid(move)) : [])]
}

export const moved = (moves: Move[]): string =>
  moves
    .map(
      ({metric, row, subject}) =>
        `${subject} ${row.difference! > 0 ? 'rose' : 'fell'} with ${described(metric, [row])}`,
    )
    .join(', and ')

/** One sentence for each guardrail that is breached. */
export function breaches({metrics}: Analysis): string[] {
  return metrics.flatMap((metric) => {
    const rows = metric.variations.filter(({guardrail}) => guardrail === 'breached')
    if (rows.length === 0) return []
    return `The ${amount(100 * metric.margin!)}% guardrail on ${quote(metric.name)} is breached by ${described(metric, rows)}.`
  })
}

/** The guardrails that these variants have not been shown to keep. */
export function openGuardrails({metrics, unchecked}: Analysis, rows: MetricVariation[]): string[] {
  const undecided = metrics.flatMap(({name, variations}) => {
    const open = rows.filter((row) =>
      variations.some((own) => own.variation_pk === row.variation_pk && own.guardrail === 'undecided'),
    )
    return open.length > 0 ? `The guardrail on ${quote(name)} is still undecided for ${namesOf(open)}.` : []
  })
  const unknown =
    rows.length > 0 ? unchecked.map((name) => `The guardrail on ${quote(name)} could not be checked.`) : []
  return [...undecided, ...unknown]
}

/** Why some variants are not judged. They may be the very ones that are broken. */
export function unjudged({goal, compared}: Analysis): string | undefined {
  const rows = goal.variations.filter((row) => compared.includes(row.variation_pk) && !row.judged)
  if (rows.length === 0) return undefined
  const empty = goal.variations.filter((row) => (row.is_control || rows.includes(row)) && !row.mean)
  if (goal.type !== 'conversion' || empty.every(({n}) => n === 0))
    return `There is too little data on ${quote(goal.name)} to compare ${namesOf(rows)} with the control.`
  const counted = listOf(empty.map((row) => `${quote(row.variation_pk)} (0 of ${formatCount(row.n)})`))
  return `${counted} ${empty.length > 1 ? 'have' : 'has'} no completions at all, and cannot be compared.`
}

/** What the price of daily looks has hidden. */
export function plannedLook({goal, goalIfFinal, look}: Analysis): string | undefined {
  const rows = goalIfFinal.variations.filter(
    ({judged}, i) =>
      judged && judged.finding !== 'unclear' && (goal.variations[i]!.judged?.finding ?? 'unclear') === 'unclear',
  )
  if (look.final || rows.length === 0) return undefined
  const listed = listOf(
    rows.map((row) => `${quote(row.variation_pk)} (${row.judged!.finding}, p ${formatP(row.p_adjusted!)})`),
  )
  return `One planned look would have found a difference for ${listed}, but that counts only if this end was fixed in advance; if it was, use --final.`
}
