// Tests of a user in either flag system, and whether any user can pass several at once.

/** Stands for every list or map that an attribute could hold. */
export const COMPOUND = Symbol('compound')
/** Stands for every text that no test names. */
export const OTHER_TEXT = Symbol('other text')
export type Literal = string | number | boolean
/** Null is a missing attribute. */
export type Candidate = Literal | null | typeof COMPOUND | typeof OTHER_TEXT

export interface Atom {
  kind: 'atom'
  /** Equal for atoms that always agree. */
  key: string
  /** Left out of a test that is not understood, which may then come out either way. */
  about?: {
    subject: string
    literals: Literal[]
    /** Undefined where it could be either. */
    holds: (value: Candidate) => boolean | undefined
    /** The subject is a hash, from 0 up to 1. */
    isHash?: boolean
  }
}

export type Formula = boolean | Atom | {kind: 'not'; of: Formula} | {kind: 'all' | 'any'; of: Formula[]}
export type Range = readonly [from: number, to: number]

export const opaque = (key: string): Atom => ({kind: 'atom', key})
export const not = (of: Formula): Formula => (typeof of === 'boolean' ? !of : {kind: 'not', of})
export const all = (of: Formula[]): Formula => join('all', of)
export const any = (of: Formula[]): Formula => join('any', of)

function join(kind: 'all' | 'any', parts: Formula[]): Formula {
  const decisive = kind === 'any'
  if (parts.includes(decisive)) return decisive
  const of = parts.filter((part) => part !== !decisive)
  return of.length > 1 ? {kind, of} : (of[0] ?? !decisive)
}

export function hashIn(subject: string, ranges: readonly Range[]): Formula {
  const holds = (value: Candidate): boolean =>
    typeof value === 'number' && ranges.some(([from, to]) => value >= from && value < to)
  return {
    kind: 'atom',
    key: `${subject} in ${ranges.join(' ')}`,
    about: {subject: `hash of ${subject}`, literals: ranges.flat(), holds, isHash: true},
  }
}

type Assumed = {atom: Atom; truth: boolean}

/** One value from each class that these literals tell apart. */
function candidates(literals: Literal[], isHash: boolean): Candidate[] {
  const numbers = [...new Set([0, ...literals.filter((each) => typeof each === 'number')])].sort((a, b) => a - b)
  if (isHash) return numbers.filter((each) => each >= 0 && each < 1)
  const between = numbers.slice(1).map((each, i) => (each + numbers[i]!) / 2)
  return [null, OTHER_TEXT, COMPOUND, true, false, -Infinity, Infinity, ...literals, 0, ...between]
}

function consistent(assumed: Assumed[]): boolean {
  const literals = assumed.flatMap(({atom}) => atom.about!.literals)
  return candidates(literals, assumed[0]!.atom.about!.isHash ?? false).some((value) =>
    assumed.every(({atom, truth}) => atom.about!.holds(value) !== !truth),
  )
}

/** How many parts one search may visit. */
const MOST_WORK = 20_000

/** False only if it is proved that no user passes. A search that runs too long says true. */
export function possible(...formulas: Formula[]): boolean {
  const known = new Map<string, Assumed>()
  let work = 0

  function simplify(formula: Formula): Formula {
    work++
    if (typeof formula === 'boolean') return formula
    if (formula.kind === 'atom') return known.get(formula.key)?.truth ?? formula
    return formula.kind === 'not' ? not(simplify(formula.of)) : join(formula.kind, formula.of.map(simplify))
  }

  function search(formula: Formula): boolean {
    if (typeof formula === 'boolean') return formula
    if (work > MOST_WORK) return true
    let atom = formula
    while (atom.kind !== 'atom') atom = (atom.kind === 'not' ? atom.of : atom.of[0]) as typeof formula
    const subject = atom.about?.subject
    for (const truth of [true, false]) {
      known.set(atom.key, {atom, truth})
      const alike = subject !== undefined && [...known.values()].filter((each) => each.atom.about?.subject === subject)
      work += known.size
      if ((!alike || consistent(alike)) && search(simplify(formula))) return true
    }
    known.delete(atom.key)
    return false
  }

  return search(all(formulas))
}
