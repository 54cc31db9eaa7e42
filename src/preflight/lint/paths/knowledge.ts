import {compared, isComparison} from './comparisons.js'
import {combinations, operandsOfTerm, resultsOf} from './operations.js'
import {type Drawing, outcomesOf} from './outcomes.js'
import {ANYTHING, canBe, intersection, isEmpty, oneOf, type Possible, union, withTruth} from './possible.js'
import type {Term} from './terms.js'

const MOST_CASES = 8

/** What the tests on a path have shown about terms. It never changes. */
export class Knowledge {
  readonly #drawing: Drawing
  readonly #values = new Map<Term, Possible>()

  constructor(
    drawing: Drawing,
    readonly shown: ReadonlyMap<Term, Possible> = new Map(),
    /** What this adds one term to. No older term is made from that one, so their values are as they were. */
    private readonly earlier?: {known: Knowledge; until: number},
  ) {
    this.#drawing = drawing
  }

  /** What holds in each of the cases. */
  static common(cases: Knowledge[]): Knowledge {
    const [first, second] = cases as [Knowledge, ...Knowledge[]]
    if (!second) return first
    const terms = [...first.shown.keys()].filter((term) => cases.every(({shown}) => shown.has(term)))
    const joined = terms.map((term) => [term, union(cases.map(({shown}) => shown.get(term)!))] as const)
    return new Knowledge(first.#drawing, new Map(joined))
  }

  static few(cases: Knowledge[]): Knowledge[] {
    return cases.length > MOST_CASES ? [Knowledge.common(cases)] : cases
  }

  readonly valuesOf = (term: Term): Possible => {
    if (term.kind === 'constant') return term.possible
    const {earlier} = this
    if (earlier && term.id < earlier.until) return earlier.known.valuesOf(term)
    let values = this.#values.get(term)
    if (!values) {
      const computed = term.id === earlier?.until ? earlier.known.valuesOf(term) : this.#compute(term)
      // What fails for everyone is a finding of its own, and must not make the rest of the script look dead.
      const possible = isEmpty(computed) ? ANYTHING : computed
      const shown = this.shown.get(term)
      this.#values.set(term, (values = shown ? intersection(possible, shown) : possible))
    }
    return values
  }

  /** False if what has been shown contradicts itself. */
  get consistent(): boolean {
    return [...this.shown.keys()].every((term) => !isEmpty(this.valuesOf(term)))
  }

  /** The one case in which the term has one of these values, or none. */
  given(term: Term, values: Possible): Knowledge[] {
    if (isEmpty(values)) return []
    if (term.kind === 'constant') return [this]
    return [new Knowledge(this.#drawing, new Map(this.shown).set(term, values), {known: this, until: term.id})]
  }

  /** The cases in which a test comes out this way. */
  assuming(test: Term, holds: boolean): Knowledge[] {
    const values = this.valuesOf(test)
    if (!canBe(values, holds)) return []
    if (!canBe(values, !holds)) return [this]
    const left = withTruth(values, holds)
    return this.#byParts(test, holds).flatMap((each) => each.given(test, left))
  }

  #byParts(test: Term, holds: boolean): Knowledge[] {
    if (test.kind !== 'call') return [this]
    const {op, names} = test
    const [a, b] = operandsOfTerm(test) as [Term, Term]
    if (op === 'not') return this.assuming(a, !holds)
    if (isComparison(op)) {
      // It fails for everyone, and so shows nothing.
      if (this.valuesOf(test) === ANYTHING) return [this]
      const [left, right] = compared(op, this.valuesOf(a), this.valuesOf(b), holds)
      return this.given(a, left).flatMap((each) => each.given(b, right))
    }
    if (names || (op !== 'and' && op !== 'or')) return [this]
    const decisive = op === 'or'
    const decided: Knowledge[] = []
    let undecided: Knowledge[] = [this]
    for (const operand of test.args) {
      if (holds === decisive) decided.push(...undecided.flatMap((each) => each.assuming(operand, decisive)))
      undecided = Knowledge.few(undecided.flatMap((each) => each.assuming(operand, !decisive)))
    }
    return holds === decisive ? Knowledge.few(decided) : undecided
  }

  #compute(term: Term): Possible {
    if (term.kind === 'call') return resultsOf(term, this.valuesOf)
    if (term.kind === 'draw') return outcomesOf(term, this.valuesOf, this.#drawing)
    if (term.kind !== 'list') return term.possible
    const lists = combinations(term.args.map(this.valuesOf))
    return lists ? oneOf(lists) : {listed: [], collections: true}
  }
}
