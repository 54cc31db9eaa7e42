import type {Json} from '../../core/base/json-value.js'
import type {Metric} from '../../core/model/measures.js'
import type {RuntimeName, Status} from '../../core/model/project.js'
import type {Interval} from '../../stats/proportions.js'

/** One group's rate and, but for the control, how it compares. What cannot be computed is null. */
export interface Comparison {
  is_control: boolean
  total_participant_count: number
  total_completion_count: number
  rate: number | null
  rate_ci: Interval | null
  lift: number | null
  lift_ci: Interval | null
  p: number | null
  p_adjusted: number | null
  /** Safe to look at daily. */
  sequential_ci: Interval | null
}

/** What the verdict makes of one comparison with the control. */
export interface Judgement {
  /**
   * The interval of the lift that the verdict goes by: the sequential one with alpha divided among the comparisons, or in
   * the final look the fixed one at Holm's level. Null where there is no lift to bound, as when the control's mean is 0.
   */
  interval: Interval | null
  /** The interval leaves out zero, or passes a guardrail, but rests on too few events to be believed. */
  overruled: boolean
  finding: 'better' | 'worse' | 'unclear'
}

export interface Variation extends Comparison {
  variation_pk: string
  is_winner: boolean
  /** Its configured share of the participants. */
  expected_share: number | null
  history: {date: string; participant_count: number; completion_count: number}[]
  mean: number | null
  mean_p: number | null
  /** Null for the control, where nothing can be compared, and where the goal is a metric, which then has its own. */
  judged: Judgement | null
  /** The same for `mean`, the goal's own value. */
  mean_judged: Judgement | null
}

/** One variant's figures for a metric. For the control, all that compares is null. */
export interface MetricVariation {
  variation_pk: string
  is_control: boolean
  /** The participants, but for those whose window is open. */
  n: number
  mean: number | null
  difference: number | null
  difference_ci: Interval | null
  lift: number | null
  lift_ci: Interval | null
  p: number | null
  p_adjusted: number | null
  sequential_ci: Interval | null
  chance_to_win: number | null
  /** Null unless the metric has a guardrail. */
  guardrail: 'held' | 'breached' | 'undecided' | null
  judged: Judgement | null
}

export interface MetricResult {
  name: string
  type: Metric['type']
  better: Metric['better']
  /** The goal names this metric, so the verdict goes by it. */
  is_goal: boolean
  /** The guardrail: the relative harm that can be lived with, 0.1 for 10%. */
  margin: number | null
  /** The figures are adjusted by CUPED. */
  adjusted: boolean
  variations: MetricVariation[]
}

/** The sample-ratio check. It is not ok if either test fails. */
export interface SampleRatio {
  /** Of the totals against the weights. */
  p: number | null
  ok: boolean
  /** Of the split being the same on every day. Left out where there are not two days to compare. */
  by_day?: {p: number; ok: boolean}
  /** The users who were exposed under an earlier label, and so are not held to today's weights. Left out if none. */
  earlier_users?: number
}

/** The participants who had one value of an attribute at their first exposure. It never decides the verdict. */
export interface Segment {
  by: string
  value: string | null
  exploratory: true
  srm: SampleRatio
  variations: Variation[]
  metrics: MetricResult[]
}

/** The verdict in short. */
export interface Outcome {
  /**
   * `winner`: a variant beats the control, or the control beats all others. `trade-off`: a variant wins on the goal, but
   * another metric moved the wrong way. `breached`: a guardrail is. `mismatch`: `srm` fails, or
   * labels with different splits are pooled.
   */
  state: 'no-data' | 'mismatch' | 'breached' | 'trade-off' | 'winner' | 'undecided'
  /** Null unless the state is `winner`. */
  winner: string | null
}

/** One factor's levels, each pooled over the other factors. */
export interface Effect {
  factor: string
  levels: (Comparison & {value: Json})[]
}

export interface Report {
  experiment: string
  /** Set if the project declares any. */
  environment?: string | undefined
  runtime: RuntimeName
  status: Status
  goal: string | null
  dummy: boolean
  multiple_exposures: number
  /** This is the one planned look. */
  final: boolean
  /** The participants planned, in all. */
  sample_size: number | null
  srm: SampleRatio
  variations: Variation[]
  metrics: MetricResult[]
  segments: Segment[]
  /** Empty unless the experiment is a full factorial. */
  effects: Effect[]
  /** The labels that the events carry. */
  labels: string[]
  verdict: string
  outcome: Outcome
  warnings: string[]
}
