import {own} from '../../../core/base/json-value.js'
import type {CallNode, ScriptNode} from '../../../core/model/script.js'
import {FUNCTIONS} from '../../../core/planout/functions.js'
import {argument, childrenOf, nodesOf, operandsOf} from '../../../core/planout/nodes.js'
import type {OperatorTable} from '../../../core/planout/operators.js'
import {Knowledge} from './knowledge.js'
import {allSources, type Assignment, merge, NO_SOURCES, type Path, type Sources} from './path.js'
import {ANYTHING, isListed, oneOf} from './possible.js'
import type {Term, Terms} from './terms.js'

/** More paths than this are merged, which loses detail but never a possibility. */
const MOST_PATHS = 128
/** A script that has outgrown that would soon do so again. */
const MOST_PATHS_ONCE_MERGED = 8
/** A draw parts its users only up to here, which leaves room for the tests that follow. */
const MOST_CELLS = 64

/** One path's arrival at a node. A statement has no term. */
export interface Visit {
  path: Path
  term?: Term
}

export interface Exit {
  path: Path
  enrolled: boolean
  by: (ScriptNode & {kind: 'return'}) | undefined
}

/** Runs a script on terms in place of values, and takes each test every way that it can go. */
export class Walk {
  readonly visits = new Map<ScriptNode, Visit[]>()
  readonly exits: Exit[] = []
  /** The terms of nodes that are the same on every path. */
  readonly #constants = new Map<ScriptNode, Term>()
  readonly #read: Set<string>
  readonly #terms: Terms
  readonly #operators: OperatorTable

  constructor(script: ScriptNode, start: Path[], terms: Terms, operators: OperatorTable) {
    this.#read = new Set(nodesOf(script).flatMap((node) => (node.kind === 'get' ? node.name : [])))
    this.#terms = terms
    this.#operators = operators
    for (const path of this.#run(script, start)) this.exits.push({path, enrolled: true, by: undefined})
  }

  sourcesOf(node: ScriptNode, path: Path): Sources {
    if (node.kind === 'get') return path.variables.get(node.name)?.dependsOn ?? {draws: [], inputs: [node.name]}
    if (this.#constants.has(node)) return NO_SOURCES
    if (node.kind === 'call' && this.#operators.get(node.op)?.random) return {draws: [node], inputs: []}
    return allSources(childrenOf(node).map((child) => this.sourcesOf(child, path)))
  }

  #note(node: ScriptNode, visit: Visit): void {
    if (!this.visits.get(node)?.push(visit)) this.visits.set(node, [visit])
  }

  #bounded(paths: Path[]): Path[] {
    const most = paths.some(({merged}) => merged) ? MOST_PATHS_ONCE_MERGED : MOST_PATHS
    return paths.length > most ? [merge(paths, this.#terms)] : paths
  }

  #run(node: ScriptNode, paths: Path[]): Path[] {
    if (!isStatement(node)) {
      for (const path of paths) this.#evaluate(node, path)
      return paths
    }
    for (const path of paths) this.#note(node, {path})
    if (node.kind === 'seq') return node.body.reduce((live, statement) => this.#run(statement, live), paths)
    if (node.kind === 'cond') return this.#branch(node, paths)
    if (node.kind === 'set') return paths.flatMap((path) => this.#assign(node, path, MOST_CELLS / paths.length))
    for (const path of paths) {
      const term = this.#evaluate(node.value, path)
      const dependsOn = allSources([path.dependsOn, this.sourcesOf(node.value, path)])
      for (const enrolled of [true, false]) {
        for (const known of path.known.assuming(term, enrolled))
          this.exits.push({path: {...path, known, dependsOn}, enrolled, by: node})
      }
    }
    return []
  }

  #assign(node: Assignment, path: Path, room: number): Path[] {
    const term = this.#evaluate(node.value, path)
    const dependsOn = this.sourcesOf(node.value, path)
    const variables = new Map(path.variables).set(node.name, {term, setBy: [node], dependsOn, maybeUnset: false})
    // A draw that nothing reads makes no difference to the rest of the script.
    const values = term.kind === 'draw' && this.#read.has(node.name) ? path.known.valuesOf(term) : ANYTHING
    if (!isListed(values) || values.listed.length > room) return [{...path, variables}]
    const cases = values.listed.flatMap((value) => path.known.given(term, oneOf([value])))
    return cases.map((known) => ({...path, known, variables}))
  }

  #branch(node: ScriptNode & {kind: 'cond'}, paths: Path[]): Path[] {
    const inside = nodesOf(node)
    const mayReturn = inside.some(({kind}) => kind === 'return')
    const assigned = new Set(inside.flatMap((each) => (each.kind === 'set' ? [each.name] : [])))
    let [done, waiting, tested]: [Path[], Path[], Sources] = [[], paths, NO_SOURCES]
    const firstExit = this.exits.length
    for (const {test, then} of node.branches) {
      const [taken, passed]: [Path[], Path[]] = [[], []]
      for (const path of waiting) {
        const [term, sources] = [this.#evaluate(test, path), this.sourcesOf(test, path)]
        const dependsOn = mayReturn ? allSources([path.dependsOn, sources]) : path.dependsOn
        tested = allSources([tested, sources])
        for (const holds of [true, false]) {
          for (const known of path.known.assuming(term, holds))
            (holds ? taken : passed).push({...path, known, dependsOn})
        }
      }
      done = done.concat(this.#run(then, this.#bounded(taken)))
      waiting = this.#bounded(passed)
    }
    for (const exit of this.exits.slice(firstExit)) exit.path = chosenBy(exit.path, assigned, tested)
    return this.#bounded(done.concat(waiting)).map((path) => chosenBy(path, assigned, tested))
  }

  #evaluate(node: ScriptNode, path: Path): Term {
    const term = this.#constants.get(node) ?? this.#termOf(node, path)
    if (term.kind === 'constant' && isWrittenOut(node)) this.#constants.set(node, term)
    this.#note(node, {path, term})
    return term
  }

  #termOf(node: ScriptNode, path: Path): Term {
    const terms = this.#terms
    if (node.kind === 'value' || node.kind === 'literal') return terms.constant(node.value)
    if (node.kind === 'get') return path.variables.get(node.name)?.term ?? terms.input(node.name)
    if (node.kind === 'list') return terms.list(node.items.map((item) => this.#evaluate(item, path)))
    return node.kind === 'call' ? this.#call(node, path) : terms.opaque(ANYTHING)
  }

  #call(node: CallNode, path: Path): Term {
    const [terms, {op}] = [this.#terms, node]
    const builtIn = own(FUNCTIONS, op)
    const items = builtIn?.required.includes('values') ? operandsOf(node) : []
    if (items.length > 0 && ['and', 'or', 'coalesce'].includes(op)) return this.#shortCircuit(op, items, path)
    if (items.length > 1)
      return items.map((item) => this.#evaluate(item, path)).reduce((a, b) => terms.call(op, [a, b]))
    const names = [...new Set(node.args.map(({name}) => name))]
    const args = names.map((name) => this.#evaluate(argument(node, name)!, path))
    if (this.#operators.get(op)?.random) return terms.draw(node, args, names)
    return terms.call(op, args, names)
  }

  /** Each operand is reached only by those for whom the earlier ones decided nothing. */
  #shortCircuit(op: string, items: ScriptNode[], path: Path): Term {
    const [terms, operands]: [Terms, Term[]] = [this.#terms, []]
    let {known} = path
    for (const item of items) {
      const term = this.#evaluate(item, {...path, known})
      if (operands.push(term) === items.length) break
      const test = op === 'coalesce' ? terms.call('equals', [term, terms.constant(null)], ['left', 'right']) : term
      const cases = known.assuming(test, op !== 'or')
      if (cases.length === 0) break
      known = Knowledge.common(cases)
    }
    return terms.call(op, operands)
  }
}

function isWrittenOut(node: ScriptNode): boolean {
  return node.kind === 'value' || node.kind === 'literal' || (node.kind === 'list' && node.items.every(isWrittenOut))
}

export function isStatement(node: ScriptNode): node is ScriptNode & {kind: 'seq' | 'cond' | 'set' | 'return'} {
  return ['seq', 'cond', 'set', 'return'].includes(node.kind)
}

/** A variable that any branch sets depends on the tests, even for those who took another. */
function chosenBy(path: Path, names: Set<string>, tested: Sources): Path {
  const variables = new Map(path.variables)
  for (const name of names) {
    const variable = variables.get(name)
    if (variable) variables.set(name, {...variable, dependsOn: allSources([variable.dependsOn, tested])})
  }
  return {...path, variables}
}
