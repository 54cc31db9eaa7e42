import type {Json} from '../../core/base/json-value.js'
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

export interface Variation extends Comparison {
  variation_pk: string
  is_winner: boolean
  /** Its configured share of the participants. */
  expected_share: number | null
  history: {date: string; participant_count: number; completion_count: number}[]
  mean: number | null
  mean_p: number | null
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
  /** The sample-ratio check. */
  srm: {p: number | null; ok: boolean}
  variations: Variation[]
  /** Empty unless the experiment is a full factorial. */
  effects: Effect[]
  /** The labels that the events carry. */
  labels: string[]
  verdict: string
  warnings: string[]
}
