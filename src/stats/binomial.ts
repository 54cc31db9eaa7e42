import {upperQuantile} from './normal.js'

/** A binomial count from one uniform number, in a time that does not grow with `trials`. */
export function binomial(trials: number, p: number, fraction: number): number {
  if (p > 0.5) return trials - binomial(trials, 1 - p, fraction)
  const mean = trials * p
  if (mean > 100)
    return Math.max(0, Math.min(trials, Math.round(mean + upperQuantile(fraction) * Math.sqrt(mean * (1 - p)))))
  let count = 0
  for (let chance = (1 - p) ** trials, left = fraction; left > chance && chance > 0 && count < trials; count++) {
    left -= chance
    chance *= ((trials - count) / (count + 1)) * (p / (1 - p))
  }
  return count
}
