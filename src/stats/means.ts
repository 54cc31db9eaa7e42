import {sum, upperTail} from './chi-squared.js'
import {beyondRounding, type Sample, sampleOf} from './welch.js'

/** Sums over `n` participants, each of whom has a `y` and an `x`. */
export interface Sums {
  n: number
  y: number
  yy: number
  x: number
  xx: number
  xy: number
}

export function addSums(parts: readonly Sums[]): Sums {
  const total = (key: keyof Sums): number => sum(parts.map((part) => part[key]))
  return {n: total('n'), y: total('y'), yy: total('yy'), x: total('x'), xx: total('xx'), xy: total('xy')}
}

/** `sum(y) / sum(x)`, with its spread by the delta method. */
export function ratioSample({n, y, yy, x, xx, xy}: Sums): Sample {
  const ratio = y / x
  return {size: n, mean: ratio, spread: beyondRounding(yy - 2 * ratio * xy + ratio ** 2 * xx, yy) / (x / n) ** 2}
}

/** CUPED's `cov(y, x) / var(x)`. Undefined if `x` does not vary. */
export function thetaOf({n, y, x, xx, xy}: Sums): number | undefined {
  const {spread} = sampleOf(n, x, xx)
  return spread > 0 ? (xy - (x * y) / n) / spread : undefined
}

/** The sample of `y - theta * (x - centre)`. */
export function adjustedSample({n, y, yy, x, xx, xy}: Sums, theta: number, centre: number): Sample {
  const spread = yy - y ** 2 / n - 2 * theta * (xy - (x * y) / n) + theta ** 2 * (xx - x ** 2 / n)
  return {size: n, mean: y / n - theta * (x / n - centre), spread: beyondRounding(spread, yy)}
}

/**
 * The standard error of the difference, by the larger of Welch's variance and the pooled one. Welch's alone trusts a
 * small arm that has not yet met a large value.
 */
export function errorOfDifference(a: Sample, b: Sample): number | null {
  if (a.size < 2 || b.size < 2) return null
  const separate = a.spread / (a.size - 1) / a.size + b.spread / (b.size - 1) / b.size
  const pooled = ((a.spread + b.spread) / (a.size + b.size - 2)) * (1 / a.size + 1 / b.size)
  const variance = Math.max(separate, pooled)
  return variance > 0 && Number.isFinite(variance) ? Math.sqrt(variance) : null
}

export const twoSidedP = (z: number): number => upperTail(z ** 2, 1)

/** The chance that a standard normal is below `z`. */
export const chanceBelow = (z: number): number => (z < 0 ? twoSidedP(z) / 2 : 1 - twoSidedP(z) / 2)
