import {canonicalJson, type Json} from '../../core/base/json-value.js'
import type {Distribution} from '../../core/planout/analysis/distributions.js'
import {toJsonValue, type Value} from '../../core/planout/values.js'

/** A draw with more outcomes than this is shown as a histogram, or by one aspect of them. */
export const MOST_LISTED = 200
/** Values are no longer told apart once there are more than this, so that memory stays flat. */
export const MOST_GROUPS = 5000
const BINS = 10

export interface PlannedGroup {
  value: Json
  /** For a bin of a histogram: it holds `from` up to, but not including, `to`. An open end is null. */
  bounds?: {from: number | null; to: number | null}
  /** Shown only if somebody falls in it. */
  outside?: boolean
}

export const keyOf = (value: Value): string => canonicalJson(toJsonValue(value))

/** Sorts values into groups with small codes, so that tallies are of integers. */
export class Grouping {
  readonly groups: PlannedGroup[] = []
  /** The groups that were known in advance, which have the same codes in every thread. */
  readonly planned: number
  overflowed = false
  private readonly byKey = new Map<string, number>()
  private readonly byValue = new Map<Value, number>()

  constructor(
    groups: PlannedGroup[],
    readonly edges?: number[],
    readonly summary?: Distribution & {kind: 'summary'},
  ) {
    for (const group of groups) this.intern(group)
    this.planned = this.groups.length
  }

  code(value: Value): number {
    const {edges} = this
    if (edges && typeof value === 'number') {
      let bin = 0
      for (let i = 0; i < edges.length; i++) bin += +(value >= edges[i]!)
      return bin
    }
    const seen = this.summary ? this.summary.summarize(value) : value
    if (typeof seen === 'object' && seen !== null) return this.intern({value: toJsonValue(seen)})
    let code = this.byValue.get(seen)
    if (code === undefined) {
      code = this.intern({value: toJsonValue(seen)})
      if (!this.overflowed) this.byValue.set(seen, code)
    }
    return code
  }

  private intern(group: PlannedGroup): number {
    const key = canonicalJson(group.value)
    const known = this.byKey.get(key)
    if (known !== undefined) return known
    if (this.groups.length >= MOST_GROUPS) {
      this.overflowed = true
      return 0
    }
    this.byKey.set(key, this.groups.length)
    return this.groups.push(group) - 1
  }
}

/** The fewest digits that tell the edges apart. */
function labelsFor(edges: number[]): string[] {
  for (let digits = 4; ; digits++) {
    const labels = edges.map((edge) => String(Number(edge.toPrecision(digits))))
    if (new Set(labels).size === labels.length || digits === 17) return labels
  }
}

function histogram(edges: number[], whole: boolean): Grouping {
  const labels = whole ? edges.map(String) : labelsFor(edges)
  const last = edges.length - 1
  const bins = edges
    .slice(1)
    .map((to, i) => ({value: `${labels[i]} to ${whole ? to - 1 : labels[i + 1]}`, bounds: {from: edges[i]!, to}}))
  const below = {value: `below ${labels[0]}`, bounds: {from: null, to: edges[0]!}, outside: true}
  const above = {value: `${labels[last]} or more`, bounds: {from: edges[last]!, to: null}, outside: true}
  return new Grouping([below, ...bins, above], edges)
}

export function rangeGrouping({min, max, whole}: Distribution & {kind: 'range'}): Grouping {
  const width = max - min + (whole ? 1 : 0)
  const offsets = Array.from({length: BINS + 1}, (_, i) => (width * i) / BINS)
  return histogram([...new Set(offsets.map((offset) => min + (whole ? Math.ceil(offset) : offset)))], whole)
}

/** Round-numbered bins over what a sample of users got, for numbers whose range nothing declares. */
export function sampledGrouping(numbers: number[]): Grouping {
  const [low, high] = [Math.min(...numbers), Math.max(...numbers)]
  const rough = (high - low || Math.abs(low) || 1) / BINS
  const magnitude = 10 ** Math.floor(Math.log10(rough))
  const step = magnitude * [1, 2, 5, 10].find((factor) => factor * magnitude >= rough)!
  const first = Math.floor(low / step)
  const edges = Array.from({length: Math.floor(high / step) - first + 2}, (_, i) =>
    Number(((first + i) * step).toPrecision(15)),
  )
  return histogram([...new Set(edges)], false)
}

/** The intended share of each group, by key; undefined if the grouping was not made for this distribution. */
export function intendedShares(distribution: Distribution, grouping: Grouping): Map<string, number> | undefined {
  const shares = new Map<string, number>()
  if (distribution.kind === 'range') {
    const {edges, groups} = rangeGrouping(distribution)
    if (String(edges) !== String(grouping.edges)) return undefined
    const width = edges!.at(-1)! - edges![0]!
    for (const {value, bounds, outside} of groups)
      if (!outside) shares.set(keyOf(value), (bounds!.to! - bounds!.from!) / width)
    return shares
  }
  if (grouping.edges || (distribution.kind === 'summary') !== (grouping.summary !== undefined)) return undefined
  for (const {value, share} of distribution.outcomes) shares.set(keyOf(value), (shares.get(keyOf(value)) ?? 0) + share)
  return shares
}
