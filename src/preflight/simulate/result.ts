import type {Json} from '../../core/base/json-value.js'
import type {Primitive} from '../../core/model/expression.js'
import type {FlagRuntimeName} from '../../core/model/flag.js'
import type {RuntimeName, Status} from '../../core/model/project.js'

export interface Group {
  value: Json
  /** For a bin of a histogram. An open end is null. */
  from?: number | null
  to?: number | null
  count: number
  /** Of the users who reached the draw. */
  share: number
  /** What the file intends; null where that differs between users. */
  expected: number | null
}

export interface SplitResult {
  param: string
  /** How many reached the draw. */
  users: number
  /** Null where there is no fixed expectation, or counts are too small. */
  p: number | null
  ok: boolean
  /** Where a draw has too many outcomes to list: the aspect of them that the groups count. */
  grouped_by?: string
  /** Why there is no test, or why it failed without one. */
  note?: string
  groups: Group[]
}

export interface ExperimentResult {
  name: string
  runtime: RuntimeName | FlagRuntimeName
  status: Status | 'disabled'
  enrolled: number
  splits: SplitResult[]
  /** For a flag: the variants that users end with. Null is the caller's default. */
  served?: {value: string | null; count: number; share: number}[]
}

export interface PairResult {
  a: string
  b: string
  p: number | null
  cramers_v: number | null
  ok: boolean
}

/** How the pairs of a large project were narrowed down. */
export interface Screening {
  /** All that were screened. */
  pairs: number
  /** Those that were then counted over every user. */
  suspects: number
  /** Of the suspects, those with counts too small to test. */
  too_few_users: number
  /** False if there were more suspects than are followed up. */
  complete: boolean
}

export interface Simulation {
  users: number
  ok: boolean
  experiments: ExperimentResult[]
  /** With `screening`, only those that fail. */
  pairs: PairResult[]
  screening?: Screening
  rules: {id: string; matched: number; applied: number}[]
  controls: {name: string; groups: {value: Primitive; count: number; share: number}[]}[]
  /** Attributes whose values were made up from the rules. Shares that depend on them are no forecast. */
  inferred: string[]
  notes: string[]
  /** Likely mistakes, by which production would differ from these results. */
  warnings: string[]
}
