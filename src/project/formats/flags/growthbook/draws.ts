// Each hash that a rule makes: as the SDK runs it, and as the file states it.
import type {Json} from '../../../../core/base/json-value.js'
import type {Report} from '../../../../core/base/problem.js'
import {plural} from '../../../../core/base/words.js'
import {armRanges, keepsWeights, rangesOf, sharesOf, totalOf} from '../../../../core/flags/growthbook/buckets.js'
import type {Lottery, Range} from '../../../../core/flags/growthbook/program.js'
import type {FlagDraw} from '../../../../core/model/flag.js'
import {field, type Located, numberOf, toJson} from '../../../source/located.js'
import type {FeatureReading} from './reading.js'
import {given, listUnder, rangeFrom, refuse} from './shapes.js'

export type Hashing = Pick<Lottery, 'attribute' | 'seed' | 'seedIsText' | 'version'>

export interface Division {
  ranges: Range[]
  /** What the file asks for, where the SDK does something else. */
  stated?: Range[]
}

/** Below this, a share is an error of rounding, which no hash can fall in. */
const NEGLIGIBLE = 1e-9

/** Undefined for a version that the SDK does not know. */
export function readVersion(node: Located, otherwise: 1 | 2, report: Report): 1 | 2 | undefined {
  const written = given(node, 'hashVersion')
  const version = written ? toJson(written) : otherwise
  if (version === 1 || version === 2) return version
  const message = `There is no hash version ${JSON.stringify(version)}, so GrowthBook skips this rule for everyone.`
  report({code: 'out-of-range', at: written!.at, message, hint: 'Use the number 1 or 2.', tolerated: true})
  return undefined
}

export function readCoverage(rule: Located, report: Report): number | undefined {
  const node = field(rule, 'coverage')
  if (!node) return undefined
  const {at} = node
  const coverage = node.kind === 'scalar' ? Number(node.value) || 0 : 0
  if (node.kind !== 'scalar') {
    refuse(node, '"coverage" must be a number.', report)
  } else if (coverage > 1 || coverage < 0) {
    const message = `Coverage runs from 0 to 1, so GrowthBook takes ${coverage} for ${coverage > 1 ? '100%' : '0%'}.`
    const hint =
      coverage > 1 && coverage <= 100 ? `For ${coverage}%, write ${Number((coverage / 100).toFixed(8))}.` : undefined
    report({code: 'out-of-range', at, message, hint, tolerated: true})
  } else if (typeof node.value !== 'number') {
    const message = `"coverage" should be a number. GrowthBook takes this for ${coverage}.`
    report({code: 'type-mismatch', at, message, tolerated: true})
  }
  return Math.min(1, Math.max(0, coverage))
}

function readWeights(rule: Located, arms: number, report: Report): number[] | undefined {
  const weights = listUnder(rule, 'weights', report)?.map((item) => {
    if (numberOf(item) === undefined) refuse(item, 'A weight must be a number.', report)
    return numberOf(item) ?? 0
  })
  if (!weights) return undefined
  const problem = (message: string, hint: string): void =>
    report({code: 'bad-weights', at: field(rule, 'weights')!.at, message, hint, tolerated: true})
  const replaced = 'so GrowthBook ignores them and splits evenly.'
  if (weights.length !== arms) {
    const counts = `${plural(weights.length, 'weight')} for ${plural(arms, 'variation')}`
    problem(`This rule has ${counts}, ${replaced}`, 'Give each variation one weight.')
  } else if (!keepsWeights(weights, arms)) {
    const total = Number(totalOf(weights).toFixed(6))
    problem(`These weights add up to ${total}, not 1, ${replaced}`, 'Write them as fractions, such as [0.9, 0.1].')
  } else if (weights.some((weight) => weight < 0)) {
    problem('A weight is negative, so the arms after it overlap those before it.', 'Use weights from 0 to 1.')
  }
  return weights
}

export function readDivision(rule: Located, arms: number, report: Report): Division {
  const ranges = listUnder(rule, 'ranges', report)?.map((range) => rangeFrom(range, report))
  if (ranges) {
    const message = `This rule has ${plural(ranges.length, 'range')} for ${plural(arms, 'variation')}.`
    const hint = 'Give each variation one range. One without a range gets nobody.'
    if (ranges.length !== arms)
      report({code: 'bad-weights', at: field(rule, 'ranges')!.at, message, hint, tolerated: true})
    return {ranges}
  }
  const coverage = readCoverage(rule, report) ?? 1
  const weights = readWeights(rule, arms, report)
  const division = {ranges: armRanges(arms, coverage, weights)}
  if (!weights || keepsWeights(weights, arms)) return division
  const total = totalOf(weights)
  const shares = Array.from({length: arms}, (_, i) => (total > 0 ? (weights[i] ?? 0) / total : 0))
  return {...division, stated: rangesOf(shares, coverage)}
}

/** Lists a draw in the flag. `names` has the group of each range, which is null where the user is passed on. */
export function addDraw(
  place: Pick<FlagDraw, 'name' | 'at' | 'layer'>,
  hashing: Hashing,
  {ranges, stated = ranges}: Division,
  names: (string | null)[],
  {draws, reads}: FeatureReading,
): Lottery {
  const {attribute, seed, version} = hashing
  const [actual, asked] = [sharesOf(ranges), sharesOf(stated)]
  const nameOf = (range: number): string | null => (range < ranges.length ? (names[range] ?? null) : null)
  const totals = new Map<string | null, number>(names.flatMap((name) => (name === null ? [] : [[name, 0]])))
  for (const [range, share] of asked.entries()) {
    const name = nameOf(range)
    if (name !== null || share > NEGLIGIBLE || isReachable(range, ranges, actual))
      totals.set(name, (totals.get(name) ?? 0) + share)
  }
  const groups: FlagDraw['groups'] = [...totals].map(([name, share]) => ({name, share: Number(share.toFixed(12))}))
  const hashed = JSON.stringify([version, seed, attribute])
  draws.push({...place, seed, method: `version ${version}`, units: [attribute], hashed, groups})
  if (!reads.has(attribute)) reads.set(attribute, [])
  const indices = actual.map((_, range) => groups.findIndex(({name}) => name === nameOf(range)))
  return {...hashing, draw: draws.length - 1, ranges, groups: indices}
}

/** A sliver that rounding leaves above the last range is beyond the greatest hash. One between two ranges may not be. */
function isReachable(range: number, ranges: Range[], shares: number[]): boolean {
  const beyond = range < ranges.length ? 0 : 1 - Math.min(1, Math.max(0, ...ranges.map(([, end]) => end)))
  return shares[range]! > NEGLIGIBLE || shares[range]! > beyond
}

export function lotteryForm({attribute, seed, version, ranges}: Lottery): Json {
  return {attribute, seed, version, ranges}
}
