import erfcinv from '@stdlib/math-base-special-erfcinv'

/** The z that a standard normal exceeds with this probability. */
export function upperQuantile(probability: number): number {
  return Math.SQRT2 * erfcinv(2 * probability)
}
