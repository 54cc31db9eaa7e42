import {groupBy} from '../../core/base/collections.js'
import {compareText, type Json} from '../../core/base/json-value.js'
import {listOf} from '../../core/base/words.js'
import type {Project} from '../../core/model/project.js'
import {goodnessOfFit, holm, independence, sum} from '../../stats/chi-squared.js'
import {exactFit, exactIndependence, trustedP} from '../../stats/exact.js'
import {type Counts, countsAt} from '../jobs/counts.js'
import {withParents} from '../population/flag-attributes.js'
import type {PopulationPlan} from '../population/plan.js'
import {flagResult} from './flag-splits.js'
import {keyOf, MOST_GROUPS} from './groups.js'
import {cellsIn, groupsIn, type Pair} from './pair-counts.js'
import type {ExperimentResult, Group, PairResult, Simulation, SplitResult} from './result.js'
import {countPairs} from './screening.js'
import {isPaired, type SimulationJob, type SplitTally} from './simulation-job.js'

/** After Holm's correction over every test of the run. */
const FAILS_BELOW = 0.001

function compareKeys(a: string, b: string): number {
  return Number(a) - Number(b) || compareText(a, b)
}

function groupsOf({grouping}: SplitTally, seen: Counts, intended: Map<string, number> | undefined): Group[] {
  const planned = new Map(grouping.groups.slice(0, grouping.planned).map((group) => [keyOf(group.value), group]))
  const found = [...seen.parts].flatMap(([key, {count}]) => (count > 0 ? [key] : [])).sort(compareKeys)
  const users = sum([...seen.parts.values()].map(({count}) => count))
  return [...new Set([...planned.keys(), ...(intended?.keys() ?? []), ...found])].flatMap((key) => {
    const count = seen.parts.get(key)?.count ?? 0
    const {bounds, outside} = planned.get(key) ?? {}
    const expected = intended ? (intended.get(key) ?? 0) : null
    return outside && count === 0
      ? []
      : [{value: JSON.parse(key) as Json, ...bounds, count, share: users > 0 ? count / users : 0, expected}]
  })
}

/** Users who share a unit share an outcome, so counting them as separate trials would cry wolf. */
function sharedUnit({split}: SplitTally, {fixed, drawn}: PopulationPlan): string[] | undefined {
  const isShared = (name: string): boolean => {
    const {choices, range, type} = drawn.get(name) ?? {}
    return (
      withParents(name).some((path) => fixed.has(path)) ||
      choices !== undefined ||
      (type === 'int' && range!.max - range!.min < 2 ** 31)
    )
  }
  return split.units.find((inputs) => inputs.length > 0 && inputs.every(isShared))
}

function summarizeSplit(
  tally: SplitTally,
  index: number,
  counts: Counts,
  plan: PopulationPlan,
): SplitResult & {testable: boolean} {
  const {split, grouping} = tally
  const seen = countsAt(counts, 'groups', index)
  const users = sum([...seen.parts.values()].map(({count}) => count))
  const base = {
    param: split.param,
    users,
    p: null,
    ok: true,
    ...(grouping.summary && {grouped_by: grouping.summary.aspect}),
    testable: false,
  }
  if (countsAt(counts, 'overflowed', index).count > 0 || seen.parts.size > MOST_GROUPS)
    return {...base, note: 'too many different values to list', groups: []}
  const intended = split.intended(countsAt(counts, 'arguments', index), grouping)
  const groups = groupsOf(tally, seen, intended)
  const shared = sharedUnit(tally, plan)
  if (users === 0) return {...base, note: 'nobody reached this draw', groups}
  if (!intended) return {...base, note: 'no fixed expectation to test against', groups}
  if (groups.some(({count, expected}) => count > 0 && expected === 0))
    return {...base, ok: false, note: 'users got a value that nobody should', groups}
  if (shared) return {...base, note: `not tested, since many users share one ${listOf(shared)}`, groups}
  const [observed, shares] = [groups.map(({count}) => count), groups.map(({expected}) => expected!)]
  const test = goodnessOfFit(observed, shares)
  const p = test ? trustedP(test, () => exactFit(observed, shares)) : null
  return {...base, testable: true, p, ...(test && p === null && {note: 'too few users to test'}), groups}
}

function summarizePair([a, b]: Pair<SplitTally>, cells: Float64Array): PairResult {
  const width = groupsIn(b)
  const rows = Array.from({length: groupsIn(a)}, (_, i) => [...cells.subarray(i * width, (i + 1) * width)])
  const test = independence(rows)
  const [first, second] = [a, b].map(({split}) => `${split.entry}.${split.param}`).sort()
  return {
    a: first!,
    b: second!,
    p: test ? trustedP(test, () => exactIndependence(rows)) : null,
    cramers_v: test?.cramersV ?? null,
    ok: true,
  }
}

function summarizeControls({controls, rules}: Project, applied: number[], users: number): Simulation['controls'] {
  const tallies = new Map(controls.map(({name, fallback}) => [name, new Map([[fallback, users]])]))
  const fallbacks = new Map(controls.map(({name, fallback}) => [name, fallback]))
  rules.forEach(({config}, i) => {
    for (const [name, value] of config) {
      const [tally, fallback] = [tallies.get(name)!, fallbacks.get(name)!]
      tally.set(value, (tally.get(value) ?? 0) + applied[i]!)
      tally.set(fallback, tally.get(fallback)! - applied[i]!)
    }
  })
  return [...tallies].map(([name, tally]) => ({
    name,
    groups: [...tally].map(([value, count]) => ({value, count, share: count / users})),
  }))
}

/** Turns the merged counts into results, and tests them as one family. */
export function summarize(
  project: Project,
  tally: SimulationJob,
  counts: Counts,
  users: number,
  plan: PopulationPlan,
): Omit<Simulation, 'inferred' | 'notes' | 'warnings'> {
  const untestable = new Set<SplitTally>()
  const splits = tally.splits.map((each, index) => {
    const {testable, ...result} = summarizeSplit(each, index, counts, plan)
    if (!testable) untestable.add(each)
    return result
  })
  const cells = countsAt(counts, 'pairs').cells!
  let end = 0
  const pairs = tally.pairs.flatMap((pair) => {
    const own = cells.subarray(end, (end += cellsIn(pair)))
    // Where odds differ between users, two params may depend on each other by design.
    return pair.some((each) => untestable.has(each)) ? [] : [summarizePair(pair, own)]
  })
  const screening = tally.screened && {
    pairs: countPairs(tally.splits.filter((each) => isPaired(each) && !untestable.has(each)).map(({split}) => split)),
    suspects: pairs.length,
    too_few_users: pairs.filter(({p, cramers_v}) => p === null && cramers_v !== null).length,
    complete: tally.screened.complete,
  }
  // Suspects are picked for looking dependent, so the pairs that screening cleared count as tests too.
  const cleared = screening ? screening.pairs - screening.suspects : 0
  const tests = [...splits, ...pairs]
  holm(
    tests.map(({p}) => p),
    cleared,
  ).forEach((p, i) => (tests[i]!.ok &&= p === null || p >= FAILS_BELOW))

  const byEntry = groupBy(splits.keys(), (i) => tally.splits[i]!.split.entry)
  const enrolled = new Map(tally.experiments.map(({entry}, i) => [entry.name, countsAt(counts, 'enrolled', i).count]))
  const splitsOf = (name: string): SplitResult[] => (byEntry.get(name) ?? []).map((i) => splits[i]!)
  const result = (
    {name, runtime}: Pick<ExperimentResult, 'name' | 'runtime'>,
    status: ExperimentResult['status'],
    count: number,
  ): ExperimentResult => ({
    name,
    runtime,
    status,
    enrolled: count,
    splits: splitsOf(name),
  })
  const experiments = project.experiments.flatMap((entry) => {
    const members = (entry.kind === 'namespace' ? entry.members : [entry]).map((each) =>
      result(each, each.status, enrolled.get(each.name)!),
    )
    return entry.kind === 'namespace'
      ? [result(entry, 'live', sum(members.map((member) => member.enrolled))), ...members]
      : members
  })
  project.flags?.forEach((flag, i) =>
    experiments.push(flagResult(flag, countsAt(counts, `served ${i}`), splitsOf(flag.name))),
  )
  const rules = project.rules.map(({name}, i) => ({
    id: name,
    matched: countsAt(counts, 'matched', i).count,
    applied: countsAt(counts, 'applied', i).count,
  }))
  const controls = summarizeControls(
    project,
    rules.map(({applied}) => applied),
    users,
  )
  const listed = screening ? {pairs: pairs.filter(({ok}) => !ok), screening} : {pairs}
  return {users, ok: tests.every(({ok}) => ok), experiments, ...listed, rules, controls}
}
