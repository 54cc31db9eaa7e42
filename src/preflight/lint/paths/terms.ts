import type {CallNode} from '../../../core/model/script.js'
import type {Value} from '../../../core/planout/values.js'
import {ANYTHING, keyOf, type Possible} from './possible.js'

type Origin =
  | {kind: 'constant' | 'opaque'; possible: Possible}
  | {kind: 'input'; name: string; possible: Possible}
  | {kind: 'list'}
  /** Without `names`, the arguments are the items of `values`. */
  | {kind: 'call'; op: string; names: string[] | undefined}
  | {kind: 'draw'; node: CallNode; names: string[]}

/** How a value comes about, with no variable in it. What is computed in the same way is the same object. */
export type Term = Origin & {id: number; depth: number; args: Term[]}

export type Call = Term & {kind: 'call'}

const DEEPEST = 40

export class Terms {
  readonly #known = new Map<string, Term>()
  readonly #draws = new Map<CallNode, number>()
  readonly #inputValues: (name: string) => Possible
  #count = 0

  constructor(inputValues: (name: string) => Possible) {
    this.#inputValues = inputValues
  }

  constant(value: Value): Term {
    return this.#share(`=${keyOf(value)}`, [], {kind: 'constant', possible: {listed: [value]}})
  }

  input(name: string): Term {
    return (
      this.#known.get(`?${name} `) ??
      this.#share(`?${name}`, [], {kind: 'input', name, possible: this.#inputValues(name)})
    )
  }

  /** A value whose origin is not followed. */
  opaque(possible: Possible): Term {
    return {id: this.#count++, depth: 0, args: [], kind: 'opaque', possible}
  }

  list(items: Term[]): Term {
    const values = items.flatMap((item) => (item.kind === 'constant' ? item.possible.listed : []))
    if (values.length === items.length) return this.constant(values)
    return this.#share('[', items, {kind: 'list'})
  }

  call(op: string, args: Term[], names?: string[]): Term {
    return this.#share(`(${op} ${JSON.stringify(names)}`, args, {kind: 'call', op, names})
  }

  draw(node: CallNode, args: Term[], names: string[]): Term {
    if (!this.#draws.has(node)) this.#draws.set(node, this.#draws.size)
    return this.#share(`~${this.#draws.get(node)}`, args, {kind: 'draw', node, names})
  }

  #share(label: string, args: Term[], origin: Origin): Term {
    let [key, depth] = [`${label} `, 0]
    for (const arg of args) {
      key += `${arg.id},`
      depth = Math.max(depth, arg.depth + 1)
    }
    let term = this.#known.get(key)
    if (!term) {
      term = depth > DEEPEST ? this.opaque(ANYTHING) : Object.assign(origin, {id: this.#count++, depth, args})
      this.#known.set(key, term)
    }
    return term
  }
}

export function argumentOf(term: Term & {names: string[] | undefined}, name: string): Term | undefined {
  return term.args[term.names?.lastIndexOf(name) ?? -1]
}

/** The terms and all that they are made from, each after its own parts. */
export function partsOfTerms(terms: Term[], found = new Set<Term>()): Set<Term> {
  for (const term of terms) if (!found.has(term)) partsOfTerms(term.args, found).add(term)
  return found
}
