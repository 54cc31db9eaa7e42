import {canonicalJson} from '../../core/base/json-value.js'
import type {FlagRun} from '../../core/engine/flag.js'
import {type Counts, countsAt} from '../jobs/counts.js'

const CALLERS_DEFAULT = "(caller's default)"

/** By a variant's index plus one: its name, and a key that is equal on both sides for the same name and value. */
function outcomesOf(run: FlagRun | undefined): {label: string; key: string}[] {
  const variants = run?.entry.variants ?? []
  return [
    {label: CALLERS_DEFAULT, key: ''},
    ...variants.map(({name, value}) => ({label: name, key: canonicalJson([name, value])})),
  ]
}

/**
 * Counts as for an experiment, except that a user who gains or loses the caller's default switches too.
 * Nobody switches in a flag that only one side has.
 */
export function compareFlags(
  before: FlagRun | undefined,
  after: FlagRun | undefined,
  counts: Counts,
): (size: number) => void {
  const [old, current] = [outcomesOf(before), outcomesOf(after)]
  const add = (from: number, to: number, users: number): void => {
    const [source, target] = [old[from]!, current[to]!]
    const note = (kind: string): void => {
      countsAt(counts, kind).count += users
      countsAt(counts, kind, source.label, target.label).count += users
    }
    if (from > 0 && to > 0) countsAt(counts, 'both').count += users
    if (from > 0 || to > 0) countsAt(counts, 'either').count += users
    if (source.key === target.key) return
    countsAt(counts, 'affected').count += users
    if (from === 0 || to === 0) note(from === 0 ? 'entered' : 'left')
    if (!before || !after) return
    note('switched')
    countsAt(counts, 'switching', after.entry.name)
  }
  const width = current.length
  const cells = new Int32Array(old.length * width)
  return (size) => {
    const seen: number[] = []
    for (let row = 0; row < size; row++) {
      const cell = (before ? before.served[row]! + 1 : 0) * width + (after ? after.served[row]! + 1 : 0)
      if (cells[cell]!++ === 0) seen.push(cell)
    }
    for (const cell of seen) {
      add(Math.floor(cell / width), cell % width, cells[cell]!)
      cells[cell] = 0
    }
  }
}
