// Sets of values allow too much, so a claim about "some users" needs an example.
import type {Value} from '../../../core/planout/values.js'
import type {Knowledge} from './knowledge.js'
import {admits, isListed, oneOf, onlyValue, type Possible} from './possible.js'
import {partsOfTerms, type Term} from './terms.js'

const MOST_TRIES = 1000

/** Stands in for an attribute of which only the type is known. */
export const ANY_TEXT = 'text'

/** The inputs and draws that mark out some users. Empty where the path alone decides. */
export type Example = [Term, Value][]

export function exampleIn(known: Knowledge, terms: Term[]): Example {
  return [...partsOfTerms(terms)].flatMap((term): Example => {
    const value = term.kind === 'draw' || term.kind === 'input' ? onlyValue(known.valuesOf(term)) : undefined
    return value === undefined ? [] : [[term, value]]
  })
}

/** The values that something gives grounds for: those listed, and the ends of a range. */
function examplesOf(possible: Possible): Value[] {
  const {listed, numbers} = possible
  if (!numbers) return [...listed]
  const {min, max, whole} = numbers
  const inside = whole ? [0] : [0.001, 0.501, 0.999].map((part) => Number((min + (max - min) * part).toPrecision(4)))
  const tried = [min, max, ...(Number.isFinite(max - min) ? inside : [])]
  return [...listed, ...tried.filter((number) => Number.isFinite(number) && admits(possible, number))]
}

function candidates(term: Term, known: Knowledge, anyOfType: boolean): Value[] {
  const possible = known.valuesOf(term)
  if (term.kind === 'draw') return possible.collections ? [] : examplesOf(possible)
  // The remainder of an unknown number can be any.
  if (term.kind === 'call' && term.op === '%' && term.args[0]!.kind === 'input' && isListed(possible))
    return [...possible.listed]
  if (term.kind !== 'input' || term.possible.ids) return []
  const examples = examplesOf(possible)
  if (term.possible.collections)
    return examples.filter((value) => typeof value === 'number' || (typeof value === 'string' && value !== ''))
  return examples.length > 0 || !anyOfType ? examples : [1, ANY_TEXT].filter((value) => admits(possible, value))
}

/**
 * Fixes the inputs and draws behind the terms in each way, until `judge` gives an answer for a user whom the path
 * allows. With `anyOfType`, an attribute of which only the type is known gets a made-up value.
 */
export function findExample<T>(
  start: Knowledge,
  terms: Term[],
  judge: (known: Knowledge) => T | undefined,
  anyOfType = false,
): T | undefined {
  const parts = [...partsOfTerms(terms)]
  if (parts.some(({kind}) => kind === 'opaque')) return undefined
  let tries = 0
  const search = (known: Knowledge, from: number): T | undefined => {
    for (let i = from; i < parts.length; i++) {
      const part = parts[i]!
      const values = onlyValue(known.valuesOf(part)) === undefined ? candidates(part, known, anyOfType) : []
      if (values.length === 0) continue
      for (const value of values) {
        if (++tries > MOST_TRIES) break
        const [fixed] = known.given(part, oneOf([value]))
        const found = fixed!.consistent ? search(fixed!, i + 1) : undefined
        if (found !== undefined) return found
      }
      return undefined
    }
    return judge(known)
  }
  return start.consistent ? search(start, 0) : undefined
}
