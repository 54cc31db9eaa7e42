// The figures for one group of participants: all of them, or a segment.
import {groupBy} from '../../core/base/collections.js'
import type {Arm} from '../../core/engine/arms.js'
import type {Metric} from '../../core/model/measures.js'
import {sum} from '../../stats/chi-squared.js'
import {addSums} from '../../stats/means.js'
import type {Proportion} from '../../stats/proportions.js'
import {type Sample, sampleOf, welchP} from '../../stats/welch.js'
import type {Tally} from '../store/store.js'
import {compareGroups} from './comparisons.js'
import {historian, totalOf} from './history.js'
import type {Look} from './judgement.js'
import {type ArmSums, measure, thetaFor} from './metrics.js'
import type {MetricResult, SampleRatio, Variation} from './result.js'
import {type EraOf, sampleRatio, type Split, splitChanged} from './sample-ratio.js'

/** What the experiment is to be judged by. */
export interface Plan {
  metrics: Metric[]
  /** The metric that the goal names, if it names one. */
  goalMetric: Metric | undefined
  goalEvent: string | undefined
  /** The participants planned, in all. */
  planned: number | undefined
}

export interface Design extends Plan {
  arms: Arm[]
  control: Arm | undefined
  winner: Arm | undefined
  /** The name of the arm that a row of sums belongs to. */
  nameOf: (row: {variant: string}) => string
  eraOf: EraOf
  /** The tally of all participants. */
  whole: Tally
  final: boolean
}

export interface Analysis {
  srm: SampleRatio
  variations: Variation[]
  metrics: MetricResult[]
  totals: Proportion[]
  look: Look
  /** The arms that are compared with the control. */
  compared: string[]
  /** What the verdict goes by, and the same as one planned look would judge it. */
  goal: MetricResult
  goalIfFinal: MetricResult
  /** The goal's own value, if its events carry any. */
  value: MetricResult | undefined
  /** The guardrails that the store has no sums for. */
  unchecked: string[]
  splitChanged: boolean
}

type Group = Pick<Tally, 'days' | 'values' | 'metrics'>

function valueSums({values}: Group, totals: Proportion[], {arms, nameOf}: Design): ArmSums[] {
  const byArm = groupBy(values, nameOf)
  return arms.map(({name}, i) => {
    const own = byArm.get(name) ?? []
    return plainSums(name, totals[i]!, sum(own.map((row) => row.sum)), sum(own.map((row) => row.squares)))
  })
}

function plainSums(name: string, {participants, completions}: Proportion, y: number, yy: number): ArmSums {
  return {name, parts: [{n: participants, active: completions, y, yy, x: 0, xx: 0, xy: 0}]}
}

function welchAgainst(control: ArmSums | undefined, other: ArmSums): number | null {
  const sampleIn = ({parts}: ArmSums): Sample => {
    const {n, y, yy} = addSums(parts)
    return sampleOf(n, y, yy)
  }
  return control && control !== other ? welchP(sampleIn(control), sampleIn(other)) : null
}

/** The goal's event as a metric. More of it is better, unless a metric of that event says otherwise. */
function goalAs(type: 'conversion' | 'sum', {metrics, goalMetric, goalEvent = 'goal'}: Plan): Metric {
  const sameKind = (metric: Metric): boolean =>
    (metric.type === 'sum' || metric.type === 'average') === (type === 'sum')
  const like = [...(goalMetric ? [goalMetric] : []), ...metrics].find(
    (metric) => metric.event === goalEvent && sameKind(metric),
  )
  return {name: goalEvent, event: goalEvent, type, better: (like ?? goalMetric)?.better ?? 'higher'}
}

export function analyzeGroup(group: Group, design: Design): Analysis {
  const {arms, nameOf, whole, goalMetric, planned} = design
  const controlIndex = arms.indexOf(design.control!)
  const days = groupBy(group.days, nameOf)
  const totals = arms.map(({name}) => totalOf(days.get(name)))
  const places = new Map(arms.map(({name}, i) => [name, i]))
  const split: Split = {
    shares: arms.map(({share}) => share),
    armOf: (count) => places.get(nameOf(count))!,
    eraOf: design.eraOf,
    dated: !whole.undated && !whole.dummy,
  }
  const srm = sampleRatio(group.days, split)
  const allEarlier = srm.earlier_users === sum(totals.map(({participants}) => participants))
  // An arm that was never meant to have users takes no share of alpha.
  const compared = arms
    .filter(({share}, i) => i !== controlIndex && (totals[i]!.participants > 0 || (share !== 0 && !allEarlier)))
    .map(({name}) => name)
  const look: Look = {final: design.final, planned, comparisons: compared.length}

  const summed = whole.metrics || whole.days.length === 0 ? design.metrics : []
  const measured = (metric: Metric, terms: Look): MetricResult => {
    const rows = groupBy(
      (group.metrics ?? []).filter((row) => row.metric === metric.name),
      nameOf,
    )
    const sums = arms.map(({name}) => ({name, parts: rows.get(name) ?? []}))
    const theta = thetaFor(metric, whole.metrics ?? [])
    return measure(metric, sums, controlIndex, terms, {isGoal: metric === goalMetric, theta})
  }
  const byMetric = goalMetric !== undefined && summed.includes(goalMetric)
  const completions = arms.map(({name}, i) =>
    plainSums(name, totals[i]!, totals[i]!.completions, totals[i]!.completions),
  )
  const goalOn = (terms: Look): MetricResult =>
    byMetric
      ? measured(goalMetric, terms)
      : measure(goalAs('conversion', design), completions, controlIndex, terms, {isGoal: true})
  const goal = goalOn(look)
  const values = valueSums(group, totals, design)
  const value = whole.values.length > 0 ? measure(goalAs('sum', design), values, controlIndex, look) : undefined

  const history = historian(whole)
  const variations = compareGroups(totals, controlIndex, planned).map((comparison, i): Variation => {
    const arm = arms[i]!
    return {
      variation_pk: arm.name,
      is_winner: arm === design.winner,
      ...comparison,
      expected_share: allEarlier ? null : (arm.share ?? null),
      mean: value?.variations[i]!.mean ?? null,
      mean_p: value ? welchAgainst(values[controlIndex], values[i]!) : null,
      judged: byMetric ? null : goal.variations[i]!.judged,
      mean_judged: value?.variations[i]!.judged ?? null,
      history: history(days.get(arm.name) ?? []),
    }
  })
  return {
    srm,
    variations,
    metrics: summed.map((metric) => measured(metric, look)),
    totals,
    look,
    compared,
    goal,
    goalIfFinal: goalOn({...look, final: true}),
    value,
    unchecked: design.metrics
      .filter((metric) => metric.guardrail !== undefined && !summed.includes(metric))
      .map(({name}) => name),
    splitChanged: splitChanged(group.days, split),
  }
}
