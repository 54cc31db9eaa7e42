// Which pairs of splits are tested over all the users.
import {groupBy} from '../../core/base/collections.js'
import type {Variable} from './cross-table.js'
import {cellsIn, Membership, type Pair} from './pair-counts.js'
import type {Split} from './splits.js'

/** Past this many splits, pairs are screened. */
export const MOST_UNSCREENED = 200
/** A split with more groups than this is left out of the pairs, whose tables would be too thin to test. */
export const MOST_PAIRED_GROUPS = 64

/** What suspects may cost, in small tables, so that time and memory stay in proportion to the project. */
const allowanceFor = (splits: number): number => 50_000 + 10 * splits
const SMALL_TABLE = 100

type Candidate = Variable & {split: Split}

/** Indexes of two candidates, the lower first. */
type Suspects = Iterable<Pair<number>>

const exclusive = ({split: a}: Candidate, {split: b}: Candidate): boolean =>
  a.namespace !== undefined && a.namespace === b.namespace && a.entry !== b.entry

export function everyPair<C extends Candidate>(candidates: C[]): Pair<C>[] {
  return candidates.flatMap((a, i) =>
    candidates.slice(i + 1).flatMap((b): Pair<C>[] => (exclusive(a, b) ? [] : [[a, b]])),
  )
}

/** The length of `everyPair`, without making it. */
export function countPairs(splits: Split[]): number {
  const among = (groups: Iterable<Split[]>): number =>
    [...groups].reduce((total, {length}) => total + (length * (length - 1)) / 2, 0)
  const nested = splits.filter(({namespace}) => namespace !== undefined)
  const apart = among(groupBy(nested, ({namespace}) => namespace).values())
  return among([splits]) - apart + among(groupBy(nested, ({entry}) => entry).values())
}

/** Pairs among the experiments that have a key in common. Each brings all its splits, since one draw can feed another. */
function* sharing(candidates: Candidate[], keysOf: (split: Split) => string[]): Suspects {
  const byEntry = groupBy(candidates.keys(), (i) => candidates[i]!.split.entry)
  const keyed = [...byEntry.values()].flatMap((indexes) =>
    keysOf(candidates[indexes[0]!]!.split).map((key) => ({key, indexes})),
  )
  const families = [...groupBy(keyed, ({key}) => key).values()].map((entries) => [
    ...new Set(entries.flatMap(({indexes}) => indexes)),
  ])
  // Small families first, and neighbours first, so that an allowance that runs out has reached the most splits.
  for (const family of families.sort((a, b) => a.length - b.length)) {
    for (let gap = 1; gap < family.length; gap++)
      for (let i = gap; i < family.length; i++) yield [family[i - gap]!, family[i]!]
  }
}

/** Chance passes the limit below less than once in e to this power, and in practice once in 100,000. */
const SURPRISE = 7
const rowTotals = new Float64Array(MOST_PAIRED_GROUPS)
const columnTotals = new Float64Array(MOST_PAIRED_GROUPS)

/** A rough test of independence that allocates nothing, since it runs for millions of pairs. */
function looksDependent(cells: Float64Array, height: number, width: number): boolean {
  let total = 0
  for (let y = 0; y < width; y++) columnTotals[y] = 0
  for (let x = 0; x < height; x++) {
    rowTotals[x] = 0
    for (let y = 0; y < width; y++) {
      rowTotals[x]! += cells[x * width + y]!
      columnTotals[y]! += cells[x * width + y]!
    }
    total += rowTotals[x]!
  }
  let [rows, columns, statistic] = [0, 0, 0]
  for (let y = 0; y < width; y++) columns += +(columnTotals[y]! > 0)
  for (let x = 0; x < height; x++) {
    rows += +(rowTotals[x]! > 0)
    for (let y = 0; y < width; y++) {
      const seen = cells[x * width + y]!
      const expected = (rowTotals[x]! * columnTotals[y]!) / total
      // Pearson's divisor is the expected count alone, by which two users in a rare cell would make a suspect.
      if (expected > 0) statistic += (seen - expected) ** 2 / ((2 * expected + seen) / 3)
    }
  }
  const freedom = (rows - 1) * (columns - 1)
  return statistic > freedom + 2 * Math.sqrt(freedom * SURPRISE) + 2 * SURPRISE
}

/** Past this many splits, two whose keys tell all are not also compared on the sample, which would take quadratic time. */
const MOST_ALL_SAMPLED = 1000

function* dependentInSample(candidates: Candidate[], rows: number): Suspects {
  const members = candidates.map((candidate) => new Membership(candidate).read(rows))
  const cells = new Float64Array(MOST_PAIRED_GROUPS ** 2)
  const isSuspect = (a: Membership, b: Membership): boolean => {
    for (let cell = 0; cell < a.groups * b.groups; cell++) cells[cell] = 0
    a.cross(b, cells, 0)
    return looksDependent(cells, a.groups, b.groups)
  }
  const sampled = candidates.map(({split}) => candidates.length <= MOST_ALL_SAMPLED || !split.hashes.plain)
  for (const [i, a] of members.entries()) {
    if (!sampled[i]) continue
    for (let j = 0; j < members.length; j++)
      if ((j > i || !sampled[j]) && isSuspect(a, members[j]!)) yield i < j ? [i, j] : [j, i]
  }
}

/** The likeliest causes of dependence come first. */
function* suspectsAmong(candidates: Candidate[], rows: number): Suspects {
  yield* sharing(candidates, ({entry}) => [entry])
  yield* sharing(candidates, ({hashes}) => hashes.strings)
  yield* dependentInSample(candidates, rows)
  yield* sharing(candidates, ({hashes}) => hashes.kin)
}

/** The pairs that may be dependent, by what they hash and by the codes of the first `rows` users. */
export function screenPairs<C extends Candidate>(candidates: C[], rows: number): {pairs: Pair<C>[]; complete: boolean} {
  const chosen = new Map<number, Pair<C>>()
  let allowance = allowanceFor(candidates.length)
  for (const [i, j] of suspectsAmong(candidates, rows)) {
    const [key, pair]: [number, Pair<C>] = [i * candidates.length + j, [candidates[i]!, candidates[j]!]]
    if (chosen.has(key) || exclusive(...pair)) continue
    allowance -= Math.max(1, cellsIn(pair) / SMALL_TABLE)
    if (allowance < 0) break
    chosen.set(key, pair)
  }
  return {pairs: [...chosen].sort(([a], [b]) => a - b).map(([, pair]) => pair), complete: allowance >= 0}
}
