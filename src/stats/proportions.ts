import {independence} from './chi-squared.js'
import {upperQuantile} from './normal.js'

export const ALPHA = 0.05
const Z = upperQuantile(ALPHA / 2)

/** The number of users at which the sequential interval is tightest. */
const TUNED_FOR = 5000

export type Interval = [low: number, high: number]

export interface Proportion {
  participants: number
  completions: number
}

export function rateOf({participants, completions}: Proportion): number | null {
  return participants > 0 ? completions / participants : null
}

export function wilsonInterval({participants: n, completions: x}: Proportion): Interval | null {
  if (n === 0) return null
  const centre = (x + Z ** 2 / 2) / (n + Z ** 2)
  const half = (Z * Math.sqrt((x * (n - x)) / n + Z ** 2 / 4)) / (n + Z ** 2)
  return [x === 0 ? 0 : centre - half, x === n ? 1 : centre + half]
}

export function liftOf(control: Proportion, other: Proportion): number | null {
  const [a, b] = [rateOf(control), rateOf(other)]
  return a && b !== null ? b / a - 1 : null
}

/** On the log scale: on the plain one, daily looks at a 1% rate gave 32% false alarms. */
function liftWithin(z: number, control: Proportion, other: Proportion): Interval | null {
  const [a, b] = [rateOf(control), rateOf(other)]
  if (!a || !b) return null
  const error = Math.sqrt((1 - a) / control.completions + (1 - b) / other.completions)
  return [Math.exp(Math.log(b / a) - z * error) - 1, Math.exp(Math.log(b / a) + z * error) - 1]
}

export function liftInterval(control: Proportion, other: Proportion): Interval | null {
  return liftWithin(Z, control, other)
}

/** An asymptotic confidence sequence (Waudby-Smith et al., arXiv 2103.06476): it may be looked at daily. */
export function sequentialInterval(control: Proportion, other: Proportion, alpha = ALPHA): Interval | null {
  const k =
    ((control.participants + other.participants) * (-2 * Math.log(alpha) + Math.log(1 - 2 * Math.log(alpha)))) /
    TUNED_FOR
  return liftWithin(Math.sqrt((2 * (k + 1) * Math.log(Math.sqrt(k + 1) / alpha)) / k), control, other)
}

export function proportionsP(control: Proportion, other: Proportion): number | null {
  return (
    independence([control, other].map(({participants, completions}) => [completions, participants - completions]))?.p ??
    null
  )
}
