import betainc from '@stdlib/math-base-special-betainc'

export interface Sample {
  size: number
  mean: number
  /** The sum of squared distances from the mean. */
  spread: number
}

/** A spread that was taken from sums of squares is zero if it is within their rounding error. */
export const beyondRounding = (spread: number, squares: number): number => (spread > 1e-11 * squares ? spread : 0)

/** From a sum and a sum of squares. */
export function sampleOf(size: number, total: number, squares: number): Sample {
  return {size, mean: total / size, spread: beyondRounding(squares - total ** 2 / size, squares)}
}

/** The two-sided p of Welch's t-test. */
export function welchP(a: Sample, b: Sample): number | null {
  if (a.size < 2 || b.size < 2) return null
  const [errorA, errorB] = [a, b].map(({size, spread}) => spread / (size - 1) / size) as [number, number]
  const variance = errorA + errorB
  if (!(variance > 0) || !Number.isFinite(variance)) return null
  const freedom = 1 / ((errorA / variance) ** 2 / (a.size - 1) + (errorB / variance) ** 2 / (b.size - 1))
  return betainc(freedom / (freedom + (a.mean - b.mean) ** 2 / variance), freedom / 2, 0.5, true, false)
}
