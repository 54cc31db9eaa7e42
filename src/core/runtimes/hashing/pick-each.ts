import type {Picker} from '../../planout/chance.js'
import {type DigestReader, exactMod} from './digest-reader.js'
import type {Selection} from './text-column.js'

const SLICES = 256
const UNDECIDED = -1
const NO_GUIDE = new Int32Array(SLICES).fill(UNDECIDED)
const guidesOf = new WeakMap<DigestReader, WeakMap<object, Int32Array>>()

/** Picks for each selected row, whose digest is at `words[2 * row]`. */
export function pickEach(
  reader: DigestReader,
  picker: Picker,
  words: Int32Array,
  {rows, count}: Selection,
  picks: Int32Array,
): void {
  if (typeof picker === 'number') {
    // Read once, since the compiler must assume that writing a pick could change them.
    const {highShift, lowShift, lowMask, base} = reader
    for (let i = 0; i < count; i++) {
      const row = rows[i]!
      picks[row] = exactMod(words[2 * row]! >>> highShift, base, (words[2 * row + 1]! & lowMask) >>> lowShift, picker)
    }
    return
  }
  const guide = count > 16 ? guideFor(reader, picker) : NO_GUIDE
  for (let i = 0; i < count; i++) {
    const row = rows[i]!
    const known = guide[words[2 * row]! >>> 24]!
    picks[row] = known === UNDECIDED ? picker.indexAt(reader.uniform(words, 2 * row)) : known
  }
}

/** The pick for each value of a digest's first byte, where the rest cannot change it. A larger `u` never picks earlier. */
function guideFor(reader: DigestReader, picker: Exclude<Picker, number>): Int32Array {
  if (!guidesOf.has(reader)) guidesOf.set(reader, new WeakMap())
  const guides = guidesOf.get(reader)!
  let guide = guides.get(picker)
  if (!guide) {
    // The least digest that starts with the byte, and the greatest.
    const ends = Int32Array.of(0, 0, 0, -1)
    guide = NO_GUIDE.map((_, byte) => {
      ends[0] = byte << 24
      ends[2] = (byte << 24) | 0xffffff
      const earliest = picker.indexAt(reader.uniform(ends, 0))
      return earliest === picker.indexAt(reader.uniform(ends, 2)) ? earliest : UNDECIDED
    })
    guides.set(picker, guide)
  }
  return guide
}
