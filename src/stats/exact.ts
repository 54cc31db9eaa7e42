import {type ChiSquared, LEAST_EXPECTED, sum, upperTail} from './chi-squared.js'
import {upperQuantile} from './normal.js'

/** A count whose chances rise to one peak and then fall. */
interface Law {
  mode: number
  /** The chance of `k + 1` over that of `k`. It is 0 at the greatest count, and infinite below the least. */
  rise: (k: number) => number
}

/** Two chances that differ by rounding alone are a tie. */
const TIE = 1 + 1e-7
/** Next to the peak's weight of 1, anything less is lost in a double. */
const NEGLIGIBLE = 1e-300

/** The chance of any count that is no likelier than the one observed. */
function twoSided({mode, rise}: Law, observed: number): number {
  const [up, down] = [[1], [1]]
  while (up.at(-1)! > NEGLIGIBLE) up.push(up.at(-1)! * rise(mode + up.length - 1))
  while (down.at(-1)! > NEGLIGIBLE) down.push(down.at(-1)! / rise(mode - down.length))
  const seen = (observed >= mode ? up[observed - mode] : down[mode - observed]) ?? 0
  const weights = up.concat(down.slice(1))
  return seen > NEGLIGIBLE ? sum(weights.filter((weight) => weight <= seen * TIE)) / sum(weights) : 0
}

function binomialLaw(trials: number, p: number): Law {
  return {mode: Math.floor((trials + 1) * p), rise: (k) => ((trials - k) / (k + 1)) * (p / (1 - p))}
}

/** How many of `drawn` are among the `marked`, of `total` in all. */
function hypergeometricLaw(total: number, marked: number, drawn: number): Law {
  return {
    mode: Math.floor(((drawn + 1) * (marked + 1)) / (total + 2)),
    rise: (k) => ((marked - k) * (drawn - k)) / ((k + 1) * (total - marked - drawn + k + 1)),
  }
}

/**
 * Joins exact tests, each made given the counts before it. Each turns into a square that is no larger by chance than a
 * normal's, so the chi-squared tail of their sum never overstates the evidence.
 */
function joined(ps: number[]): number {
  if (ps.length === 1) return ps[0]!
  return ps.includes(0) ? 0 : upperTail(sum(ps.map((p) => upperQuantile(Math.min(1, p) / 2) ** 2)), ps.length)
}

/** The binomial test of each group against those after it. Groups with a share of zero are left out. */
export function exactFit(counts: readonly number[], shares: readonly number[]): number {
  // Smallest first, so that no group's part of what is left rounds to 1.
  const groups = counts
    .map((count, i) => ({count, share: shares[i]!}))
    .filter(({share}) => share > 0)
    .sort((a, b) => a.share - b.share)
  let [trials, left] = [sum(groups.map(({count}) => count)), sum(groups.map(({share}) => share))]
  const ps: number[] = []
  for (const {count, share} of groups.slice(0, -1)) {
    ps.push(twoSided(binomialLaw(trials, share / left), count))
    trials -= count
    left -= share
  }
  return joined(ps)
}

/** Fisher's test of each cell against the rows and columns after it. Empty rows and columns are left out. */
export function exactIndependence(table: readonly (readonly number[])[]): number {
  const filled = table[0]!.flatMap((_, j) => (table.some((row) => row[j]! > 0) ? [j] : []))
  const rows = table.filter((row) => sum(row) > 0).map((row) => filled.map((j) => row[j]!))
  const columns = filled.map((_, j) => sum(rows.map((row) => row[j]!)))
  const ps: number[] = []
  for (const row of rows.slice(0, -1)) {
    let [total, drawn] = [sum(columns), sum(row)]
    for (const [j, count] of row.entries()) {
      if (j < row.length - 1) ps.push(twoSided(hypergeometricLaw(total, columns[j]!, drawn), count))
      if (ps.at(-1) === 0) return 0
      total -= columns[j]!
      drawn -= count
      columns[j]! -= count
    }
  }
  return joined(ps)
}

/** The fewer are expected in a cell, the sooner chi-squared's tail is too thin. From 10,000 it holds as far as it is read. */
function isTooCoarse({p, least}: ChiSquared): boolean {
  return least < 20 ? p < 0.001 : least < 10_000 && p < 0.0001
}

/** So rare that a hundred million tests would not bring it up by chance. */
const BEYOND_DOUBT = 1e-12

/** Pearson's `p` where it can be trusted, and else the exact one. Null where counts are too small, unless they leave no doubt. */
export function trustedP(test: ChiSquared, exact: () => number): number | null {
  if (test.least >= LEAST_EXPECTED) return isTooCoarse(test) ? exact() : test.p
  const p = test.p < BEYOND_DOUBT ? exact() : 1
  return p < BEYOND_DOUBT ? p : null
}
