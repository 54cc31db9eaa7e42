/** A tree of tallies. It is plain data that adds up, so it does not matter which thread counted what. */
export interface Counts {
  count: number
  parts: Map<string, Counts>
  /** For tallies too many to have a node each. Every thread lays them out alike. */
  cells?: Float64Array
}

export function noCounts(): Counts {
  return {count: 0, parts: new Map()}
}

export function countsAt(counts: Counts, ...path: (string | number)[]): Counts {
  for (const step of path) {
    let part = counts.parts.get(String(step))
    if (!part) counts.parts.set(String(step), (part = noCounts()))
    counts = part
  }
  return counts
}

export function addCounts(into: Counts, other: Counts): void {
  into.count += other.count
  other.cells?.forEach((count, i) => ((into.cells ??= new Float64Array(other.cells!.length))[i]! += count))
  for (const [key, part] of other.parts) addCounts(countsAt(into, key), part)
}

/** Work that is done block by block, on the block that it was made for. */
export interface Job {
  /** Looks at the first block, which every thread does, so that all settle on the same groups. */
  rehearse(): void
  step(): void
  counts(): Counts
}
