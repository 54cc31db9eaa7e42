import {independence, sum} from './chi-squared.js'
import {upperQuantile} from './normal.js'
import {ALPHA, sequentialZ} from './sequential.js'

export const Z = upperQuantile(ALPHA / 2)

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
export function liftWithin(z: number, control: Proportion, other: Proportion): Interval | null {
  const [a, b] = [rateOf(control), rateOf(other)]
  if (!a || !b) return null
  const error = Math.sqrt((1 - a) / control.completions + (1 - b) / other.completions)
  return [Math.exp(Math.log(b / a) - z * error) - 1, Math.exp(Math.log(b / a) + z * error) - 1]
}

export function liftInterval(control: Proportion, other: Proportion): Interval | null {
  return liftWithin(Z, control, other)
}

/** It may be looked at daily. */
export function sequentialInterval(control: Proportion, other: Proportion, planned?: number): Interval | null {
  return liftWithin(sequentialZ(control.participants + other.participants, ALPHA, planned), control, other)
}

/** The two-by-two table's counts, each beside what one shared rate would give. */
function cellsOf(control: Proportion, other: Proportion): [observed: number, expected: number][] {
  const rate = (control.completions + other.completions) / (control.participants + other.participants)
  return [control, other].flatMap(({participants, completions}): [number, number][] => [
    [completions, participants * rate],
    [participants - completions, participants * (1 - rate)],
  ])
}

/** The likelihood-ratio statistic, `2 * sum(O * ln(O/E))`. */
export function gStatistic(control: Proportion, other: Proportion): number {
  const terms = cellsOf(control, other).map(([seen, expected]) => (seen > 0 ? seen * Math.log(seen / expected) : 0))
  return Math.max(0, 2 * sum(terms))
}

export function leastExpected(control: Proportion, other: Proportion): number {
  return Math.min(...cellsOf(control, other).map(([, expected]) => expected))
}

export function proportionsP(control: Proportion, other: Proportion): number | null {
  return (
    independence([control, other].map(({participants, completions}) => [completions, participants - completions]))?.p ??
    null
  )
}
