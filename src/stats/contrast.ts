// Rates and means are tested differently, and judged alike.
import {LEAST_EXPECTED} from './chi-squared.js'
import {errorOfDifference, twoSidedP} from './means.js'
import {gStatistic, type Interval, leastExpected, liftWithin, type Proportion, proportionsP} from './proportions.js'
import type {Sample} from './welch.js'

/** One arm against the control. */
export interface Contrast {
  /** In both arms. */
  users: number
  difference: number
  p: number | null
  /** The lift, give or take `z` standard errors. */
  liftWithin(z: number): Interval | null
  /** Whether the difference is more than `z` standard errors from zero. */
  exceeds(z: number): boolean
  /** Whether there are enough events to believe that it is. */
  supports(z: number): boolean
  /** The events are too few for `p` to be trusted by itself. */
  sparse: boolean
}

export function contrastOfRates(control: Proportion, other: Proportion): Contrast | null {
  if (control.participants === 0 || other.participants === 0) return null
  // A small arm with no failures has no variance, which deceives the interval but not G.
  const supports = (z: number): boolean => Math.sqrt(gStatistic(control, other)) > z
  return {
    users: control.participants + other.participants,
    difference: other.completions / other.participants - control.completions / control.participants,
    p: proportionsP(control, other),
    liftWithin: (z) => liftWithin(z, control, other),
    exceeds(z) {
      const interval = liftWithin(z, control, other)
      return interval ? interval[0] > 0 || interval[1] < 0 : supports(z)
    },
    supports,
    sparse: leastExpected(control, other) < LEAST_EXPECTED,
  }
}

/** A lift is over the size of the control's mean, so that a rise is positive even from a loss. */
export function contrastOfMeans(control: Sample, other: Sample, sparse = false): Contrast | null {
  const error = errorOfDifference(control, other)
  if (error === null) return null
  const [difference, base] = [other.mean - control.mean, Math.abs(control.mean)]
  return {
    users: control.size + other.size,
    difference,
    p: twoSidedP(difference / error),
    liftWithin: (z) => (base > 0 ? [(difference - z * error) / base, (difference + z * error) / base] : null),
    exceeds: (z) => Math.abs(difference) > z * error,
    supports: () => !sparse,
    sparse,
  }
}
