import {groupBy} from '../../core/base/collections.js'
import {goodnessOfFit, independence, sum} from '../../stats/chi-squared.js'
import {exactIndependence, trustedP} from '../../stats/exact.js'
import type {DayCount} from '../store/store.js'
import type {SampleRatio} from './result.js'

const FAILS_BELOW = 0.001

/** Names the earlier configuration that some users were exposed under. Undefined is today's. */
export type EraOf = (count: DayCount) => string | undefined

export interface Split {
  /** In the order of the arms. Undefined where a script's odds depend on the user. */
  shares: (number | undefined)[]
  armOf: (count: DayCount) => number
  eraOf: EraOf
  /** The days are those on which users really came. */
  dated: boolean
}

function countByArm(counts: DayCount[], {shares, armOf}: Split): number[] {
  const totals = shares.map(() => 0)
  for (const count of counts) totals[armOf(count)]! += count.participants
  return totals
}

/** The p of all groups being split alike. Small counts get the exact test, since they make chi-squared cry wolf. */
function alikeP(groups: Iterable<DayCount[]>, split: Split): number | undefined {
  const table = [...groups].map((counts) => countByArm(counts, split))
  const test = independence(table)
  return test && (trustedP(test, () => exactIndependence(table)) ?? exactIndependence(table))
}

function totalsP(totals: number[], shares: number[]): number | null {
  if (totals.some((total, i) => total > 0 && shares[i] === 0)) return 0
  return goodnessOfFit(totals, shares)?.p ?? null
}

/** Today's weights judge only the users who came under them. Days are compared within each configuration. */
export function sampleRatio(counts: DayCount[], split: Split): SampleRatio {
  const {shares, eraOf, dated} = split
  if (!shares.every((share) => share !== undefined)) return {p: null, ok: true}
  const eras = groupBy(counts, eraOf)
  const p = totalsP(countByArm(eras.get(undefined) ?? [], split), shares)
  const daily = dated
    ? [...eras.values()].flatMap((era) => alikeP(groupBy(era, ({day}) => day).values(), split) ?? [])
    : []
  const dailyP = Math.min(1, ...daily.map((each) => each * daily.length))
  const earlier = sum(counts.filter((count) => eraOf(count) !== undefined).map(({participants}) => participants))
  return {
    p,
    ok: (p ?? 1) >= FAILS_BELOW && dailyP >= FAILS_BELOW,
    ...(daily.length > 0 && {by_day: {p: dailyP, ok: dailyP >= FAILS_BELOW}}),
    ...(earlier > 0 && {earlier_users: earlier}),
  }
}

/** Whether the split differs between configurations, so that pooled arms hold users from different times. */
export function splitChanged(counts: DayCount[], split: Split): boolean {
  return (alikeP(groupBy(counts, split.eraOf).values(), split) ?? 1) < FAILS_BELOW
}

export const totalsFail = ({p}: SampleRatio): boolean => p !== null && p < FAILS_BELOW
