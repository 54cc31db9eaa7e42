import {sum} from '../../stats/chi-squared.js'
import type {FlagRun} from '../../core/engine/flag.js'
import type {Flag, FlagDraw} from '../../core/model/flag.js'
import {type Counts, countsAt} from '../jobs/counts.js'
import {Grouping, intendedShares} from './groups.js'
import {flagKeys} from './hash-keys.js'
import type {ExperimentResult, SplitResult} from './result.js'
import type {Split} from './splits.js'

/** One split for each draw. */
export function flagSplits({entry, picks}: FlagRun): Split[] {
  const hashes = flagKeys(entry)
  return entry.draws.map((draw, index): Split => {
    const outcomes = draw.groups.flatMap(({name, share}) => (share === undefined ? [] : [{value: name, share}]))
    const stated = outcomes.length === draw.groups.length && !sharesLayer(draw, entry.draws.slice(0, index))
    let byPick: Int32Array | undefined
    return {
      entry: entry.name,
      param: draw.name,
      namespace: draw.layer ? draw.hashed : undefined,
      units: [draw.units],
      hashes,
      plan: () => new Grouping(draw.groups.map(({name, share}) => ({value: name, outside: name === null && !share}))),
      encode(grouping, codes, size) {
        byPick ??= Int32Array.from([0, ...draw.groups.map(({name}) => grouping.code(name) + 1)])
        const own = picks[index]!
        for (let row = 0; row < size; row++) codes[row] = byPick[own[row]! + 1]!
      },
      record() {},
      intended: (_, grouping) => (stated ? intendedShares({kind: 'listed', outcomes}, grouping) : undefined),
    }
  })
}

/** An earlier rule in the same layer takes its users first, so the width of a range is not its share of the rest. */
function sharesLayer({layer, hashed}: FlagDraw, earlier: FlagDraw[]): boolean {
  return layer === true && earlier.some((other) => other.hashed === hashed)
}

/** `counts` has a part for each variant's index plus one. Part 0 is for those who get the caller's default. */
export function flagResult(flag: Flag, counts: Counts, splits: SplitResult[]): ExperimentResult {
  const byName = new Map<string | null, number>()
  flag.variants.forEach(({name}, i) => byName.set(name, (byName.get(name) ?? 0) + countsAt(counts, i + 1).count))
  const [enrolled, undecided] = [sum([...byName.values()]), countsAt(counts, 0).count]
  if (undecided > 0) byName.set(null, undecided)
  return {
    name: flag.name,
    runtime: flag.runtime,
    status: flag.enabled ? 'live' : 'disabled',
    enrolled,
    splits,
    served: [...byName].map(([value, count]) => ({value, count, share: count / (enrolled + undecided)})),
  }
}
