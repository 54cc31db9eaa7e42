import {listOf, quote} from './words.js'

/** Edits between two words, where swapping neighbours counts as one. */
export function distance(a: string, b: string): number {
  let twoBack: number[] = []
  let previous = Array.from({length: b.length + 1}, (_, j) => j)
  for (let i = 1; i <= a.length; i++) {
    const row = [i]
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
      const replaced = previous[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1)
      row[j] = Math.min(previous[j]! + 1, row[j - 1]! + 1, replaced, swapped ? twoBack[j - 2]! + 1 : Infinity)
    }
    twoBack = previous
    previous = row
  }
  return previous[b.length]!
}

export function closest(word: string, known: Iterable<string>): string | undefined {
  if (word.length > 100) return undefined
  let best: string | undefined
  let bestDistance = Math.floor(word.length / 3) + 1
  for (const candidate of known) {
    if (Math.abs(candidate.length - word.length) >= bestDistance) continue
    const edits = distance(word.toLowerCase(), candidate.toLowerCase())
    if (edits < bestDistance) [best, bestDistance] = [candidate, edits]
  }
  return best
}

/** The hint for a name that does not exist: the likely one, else those there are. */
export function suggest(word: string, known: Iterable<string>, whenNone?: string): string | undefined {
  const names = [...known]
  const match = closest(word, names)
  if (match !== undefined) return `Did you mean ${quote(match)}?`
  return names.length > 0 ? `Expected ${listOf(names.map(quote), 'or')}.` : whenNone
}
