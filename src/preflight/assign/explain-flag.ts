import type {FlagRun} from '../../core/engine/flag.js'
import type {FlagReason} from '../../core/flags/runtime.js'
import type {Explanation} from './explain.js'

export interface FlagStepExplanation {
  step: string
  outcome: string
  /** The whole string, for a draw. */
  hashed?: string | undefined
}

const REASONS: Record<FlagReason, string> = {
  static: 'the flag has no targeting',
  default: 'no step gave a variant',
  targeting: 'the targeting decided',
  split: 'a draw decided',
  disabled: 'the flag is disabled',
  error: 'the flag fails for this user',
}

/** Says why the user in row 0 got what they did, from the steps that the flag traced. */
export function explainFlag(run: FlagRun, steps: FlagStepExplanation[]): Explanation['experiments'][number] {
  const {name, runtime} = run.entry
  const reason = `${REASONS[run.reason(0)]}, so the user gets ${run.variant(0)?.name ?? "the caller's default"}`
  const draws = steps.flatMap(({step, outcome, hashed}) =>
    hashed === undefined ? [] : [{param: step, operator: runtime, hashed: [hashed], outcome}],
  )
  return {name, reason, draws, steps}
}
