import {groupBy} from '../../core/base/collections.js'
import {canonicalJson} from '../../core/base/json-value.js'
import type {Arm} from '../../core/engine/arms.js'
import {holm, sum} from '../../stats/chi-squared.js'
import {
  liftInterval,
  liftOf,
  type Proportion,
  proportionsP,
  rateOf,
  sequentialInterval,
  wilsonInterval,
} from '../../stats/proportions.js'
import type {Comparison, Effect} from './result.js'

/** Compares each group with the one at `controlIndex`. */
export function compareGroups(groups: Proportion[], controlIndex: number, planned?: number): Comparison[] {
  const control = groups[controlIndex]
  const against = <T>(i: number, statistic: (a: Proportion, b: Proportion) => T | null): T | null =>
    control && i !== controlIndex ? statistic(control, groups[i]!) : null
  const ps = groups.map((_, i) => against(i, proportionsP))
  const adjusted = holm(ps)
  return groups.map((group, i) => ({
    is_control: i === controlIndex,
    total_participant_count: group.participants,
    total_completion_count: group.completions,
    rate: rateOf(group),
    rate_ci: wilsonInterval(group),
    lift: against(i, liftOf),
    lift_ci: against(i, liftInterval),
    p: ps[i] ?? null,
    p_adjusted: adjusted[i] ?? null,
    sequential_ci: against(i, (a, b) => sequentialInterval(a, b, planned)),
  }))
}

/** Each factor's main effect, if the arms are every combination of the same params. `totals` is in the order of `arms`. */
export function mainEffects(arms: Arm[], totals: Proportion[], control: Arm | undefined, planned?: number): Effect[] {
  const factors = arms[0]?.drawn.map(([factor]) => factor) ?? []
  if (!arms.every(({drawn}) => drawn.length === factors.length && drawn.every(([factor], i) => factor === factors[i])))
    return []
  const levelOf = ({drawn}: Arm, factor: number): string => canonicalJson(drawn[factor]![1])
  const levels = factors.map((_, i) => [...groupBy(arms.keys(), (arm) => levelOf(arms[arm]!, i))])
  if (levels.reduce((cells, {length}) => cells * length, 1) !== arms.length) return []
  return factors.map((factor, i) => {
    const pooled = levels[i]!.map(([, cells]) => ({
      participants: sum(cells.map((cell) => totals[cell]!.participants)),
      completions: sum(cells.map((cell) => totals[cell]!.completions)),
    }))
    const controlLevel = levels[i]!.findIndex(([level]) => control?.drawn[i] && level === levelOf(control, i))
    return {
      factor,
      levels: compareGroups(pooled, controlLevel, planned).map((comparison, j) => ({
        value: arms[levels[i]![j]![1][0]!]!.drawn[i]![1],
        ...comparison,
      })),
    }
  })
}
