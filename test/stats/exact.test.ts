import fc from 'fast-check'
import {describe, expect, it} from 'vitest'
import {goodnessOfFit, holm, independence} from '../../src/stats/chi-squared.js'
import {exactFit, exactIndependence, trustedP} from '../../src/stats/exact.js'

const USERS = 100_000
const logFactorials = [0]
for (let n = 1; n <= USERS; n++) logFactorials.push(logFactorials[n - 1] + Math.log(n))
const logOf = (counts) => counts.reduce((total, count) => total + logFactorials[count], 0)
const add = (counts) => counts.reduce((a, b) => a + b, 0)
const upTo = (most) => Array.from({length: most + 1}, (_, k) => k)

// The chance of each outcome is from the textbook formulas, which the code under test does not use.
function chanceOfTable(table) {
  const [rows, columns] = [table.map(add), table[0].map((_, j) => add(table.map((row) => row[j])))]
  return Math.exp(logOf(rows) + logOf(columns) - logOf([add(rows)]) - logOf(table.flat()))
}
const chanceOfCounts = (counts, shares) =>
  Math.exp(logOf([add(counts)]) - logOf(counts) + add(counts.map((count, i) => count * Math.log(shares[i]))))

const pairP = (table) => trustedP(independence(table), () => exactIndependence(table))
const splitP = (counts, shares) => trustedP(goodnessOfFit(counts, shares), () => exactFit(counts, shares))

describe('exact tests match SciPy 1.17', () => {
  it.each([
    [35, 1000, 0.01, 4.444574351216517e-10],
    [0, 1000, 0.02, 2.7739128605788315e-9],
    [1200, 100_000, 0.01, 6.853931594912925e-10],
    [16, 100_000, 0.00005, 6.896893842432644e-5],
  ])('binomtest(%d, %d, %d)', (count, trials, share, p) => {
    expect(splitP([trials - count, count, 0], [1 - share, share, 0]) / p).toBeCloseTo(1, 8)
  })

  it.each([
    [98_033, 967, 967, 33, 4.354268300012735e-9],
    [98_000, 1000, 1000, 0, 7.861672388723659e-5],
    [5, 40, 38, 7, 1.192044382380716e-12],
  ])('fisher_exact([[%d, %d], [%d, %d]])', (a, b, c, d, p) => {
    expect(
      exactIndependence([
        [a, 0, b],
        [0, 0, 0],
        [c, 0, d],
      ]) / p,
    ).toBeCloseTo(1, 8)
  })
})

describe('a fair project fails no more often than promised', () => {
  /** What Holm's correction asks of the least `p`, among 300 splits and their pairs. */
  const LEVEL = 0.001 / (300 + (300 * 299) / 2)
  const failing = (outcomes, chanceOf, pOf) => add(outcomes.filter((each) => (pOf(each) ?? 1) < LEVEL).map(chanceOf))

  it('for pairs of 1% rollouts, where chi-squared alone would', () => {
    const enrolled = fc.integer({min: 900, max: 1100})
    for (const [a, b] of fc.sample(fc.tuple(enrolled, enrolled), {seed: 7, numRuns: 25})) {
      const tables = upTo(120).map((both) => [
        [USERS - a - b + both, b - both],
        [a - both, both],
      ])
      expect(failing(tables, chanceOfTable, pairP)).toSatisfy((chance) => chance <= LEVEL && chance > LEVEL / 10)
      expect(failing(tables, chanceOfTable, (table) => independence(table).p)).toBeGreaterThan(10 * LEVEL)
    }
  })

  it.each([0.01, 0.001, 0.00005])('for a rollout to a share of %d', (share) => {
    const shares = [1 - share, share]
    const outcomes = upTo(1400).map((count) => [USERS - count, count])
    const chance = failing(
      outcomes,
      (counts) => chanceOfCounts(counts, shares),
      (counts) => splitP(counts, shares),
    )
    expect(chance).toSatisfy((value) => value <= LEVEL && value > LEVEL / 10)
  })

  it('for three groups, alone and against two', () => {
    const rare = upTo(45).flatMap((x) => upTo(45).map((y) => [x, y]))
    const shares = [0.99, 0.005, 0.005]
    const counts = rare.map(([x, y]) => [1000 - x - y, x, y])
    const tables = rare.map(([x, y]) => [
      [9000 - 100 + x + y, 500 - x, 500 - y],
      [100 - x - y, x, y],
    ])
    for (const chance of [
      failing(
        counts,
        (each) => chanceOfCounts(each, shares),
        (each) => splitP(each, shares),
      ),
      failing(tables, chanceOfTable, pairP),
    ])
      expect(chance).toSatisfy((value) => value <= LEVEL && value > LEVEL / 100)
  })
})

it('gives no p for small counts, unless they leave no doubt', () => {
  expect(
    pairP([
      [9980, 9],
      [9, 2],
    ]),
  ).toBeNull()
  // Only one of the C(10000, 10) ways to pick the second ten gives the same ten.
  const same = [
    [9990, 0],
    [0, 10],
  ]
  expect(pairP(same) / chanceOfTable(same)).toBeCloseTo(1, 6)
})

it("counts unlisted tests in Holm's correction", () => {
  expect(holm([0.002, null, 0.001], 8).map((p) => p?.toFixed(3))).toEqual(['0.018', undefined, '0.010'])
})
