// The IDs to try, a block at a time, the likeliest first.
import {TextColumn} from '../../core/runtimes/hashing/text-column.js'
import type {IdWriter} from '../population/synthetic-ids.js'
import type {Ways} from '../solver/reasoner.js'
import {BLOCK_SIZE} from './scanner.js'

/** IDs of the chosen format that are tried before those that a condition spells or lists. */
const HEAD_START = 4 * BLOCK_SIZE
const MOST_SUGGESTED = 100_000

export function* blocksOf(ids: Iterable<unknown>, most = Infinity): Generator<string[]> {
  let block: string[] = []
  for (const id of ids) {
    if (most-- <= 0) break
    if (id === '' || block.push(String(id)) < BLOCK_SIZE) continue
    yield block
    block = []
  }
  if (block.length > 0) yield block
}

/** Endless, unless the ways name everyone who can meet the conditions. */
export function* candidateIds(write: IdWriter, {ways, complete}: Ways, named: string[]): Generator<string[]> {
  const column = new TextColumn(BLOCK_SIZE)
  const from = (first: number): string[] => {
    write(column, first, BLOCK_SIZE)
    return Array.from({length: BLOCK_SIZE}, (_, row) => column.text(row))
  }
  let done = 0
  for (; done < HEAD_START; done += BLOCK_SIZE) yield from(done + 1)
  yield* blocksOf(named)
  for (const {ids} of ways) yield* blocksOf(ids, complete ? Infinity : MOST_SUGGESTED)
  for (; !complete; done += BLOCK_SIZE) yield from(done + 1)
}
