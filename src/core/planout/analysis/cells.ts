import {canonicalJson, compareText, type Json, type JsonMap, showValue} from '../../base/json-value.js'
import {LIMITS} from '../../base/limits.js'
import type {ScriptNode} from '../../model/script.js'
import type {DrawStyle} from '../chance.js'
import {argument, nodesOf} from '../nodes.js'
import type {OperatorTable} from '../operators.js'
import {isTrue, ScriptFault, toJsonValue, type Value} from '../values.js'
import {constantValue, type Knowledge} from './constants.js'
import {distributionOf} from './distributions.js'
import {type DrawFacts, type DrawnParam, EXPERIMENT_SALT, type ScriptFacts, shapingArguments} from './script-facts.js'

/** The params that were drawn for a user, in order. */
export type Drawn = [param: string, value: Json][]

export function cellName(drawn: Drawn): string {
  return drawn.map(([param, value]) => `${param}=${showValue(value)}`).join(',')
}

/** Equal for the same cell, in whatever order its factors were written. */
export function cellIdentity(drawn: Drawn): string {
  return canonicalJson(drawn.toSorted(([a], [b]) => compareText(a, b)))
}

/** Equal for the names of one cell, in whatever order they give its params. A comma within a value parts nothing. */
export function cellKey(name: string): string {
  return name
    .split(/,(?=[^,=]+=)/)
    .sort()
    .join(',')
}

export function namesCell({draws}: DrawnParam): boolean {
  return draws.every(({operator}) => !operator.continuous)
}

export interface Cell {
  drawn: Drawn
  /** Every param that is the same for all in the cell. */
  params: JsonMap
  /** The other params that are set in it. */
  varying: string[]
  /** Of those enrolled. Undefined if the script does not fix it. */
  share: number | undefined
}

interface Path {
  variables: Map<string, Value | undefined>
  drawn: Map<string, Json>
  share: number
  returned: 'no' | 'enrolled' | 'not enrolled'
}

class Unlistable extends Error {}

/** Follows every way through a script. A test that depends on the user is taken both ways. */
class Enumeration {
  exact = true
  private readonly params: Map<ScriptNode, DrawnParam>

  constructor(
    facts: ScriptFacts,
    private readonly operators: OperatorTable,
    private readonly style: DrawStyle,
  ) {
    this.params = new Map(facts.params.map((param) => [param.node, param]))
  }

  step(node: ScriptNode, path: Path): Path[] {
    if (path.returned !== 'no') return [path]
    if (node.kind === 'seq') return node.body.reduce((paths, statement) => this.bounded(paths, statement), [path])
    if (node.kind === 'cond') return this.branch(node.branches, path)
    if (node.kind === 'return') {
      return this.test(node.value, path).map(([next, holds]) => ({
        ...next,
        returned: holds ? 'enrolled' : 'not enrolled',
      }))
    }
    if (node.kind !== 'set') return [path]
    return this.evaluate(node.value, this.params.get(node), path).map(([next, value]) => ({
      ...next,
      variables: new Map(next.variables).set(node.name, value),
    }))
  }

  private bounded(paths: Path[], node: ScriptNode): Path[] {
    const next: Path[] = []
    for (const path of paths) {
      for (const found of this.step(node, path)) if (next.push(found) > LIMITS.cells) throw new Unlistable()
    }
    return next
  }

  private branch(branches: (ScriptNode & {kind: 'cond'})['branches'], path: Path): Path[] {
    let [done, waiting]: [Path[], Path[]] = [[], [path]]
    for (const {test, then} of branches) {
      const outcomes = waiting.flatMap((each) => this.test(test, each))
      done = done.concat(
        this.bounded(
          outcomes.flatMap(([next, holds]) => (holds ? [next] : [])),
          then,
        ),
      )
      waiting = outcomes.flatMap(([next, holds]) => (holds ? [] : [next]))
    }
    return done.concat(waiting)
  }

  private test(node: ScriptNode, path: Path): [Path, boolean][] {
    const [param, second] = nodesOf(node).flatMap((child) => this.params.get(child) ?? [])
    if (second) throw new Unlistable()
    return this.evaluate(node, param, path).flatMap(([next, value]): [Path, boolean][] => {
      if (value !== undefined) return [[next, isTrue(value)]]
      this.exact = false
      return [true, false].map((holds) => [next, holds])
    })
  }

  private knowledge({variables}: Path): Knowledge {
    return {operators: this.operators, variable: (name) => variables.get(name)}
  }

  private evaluate(node: ScriptNode, param: DrawnParam | undefined, path: Path): [Path, Value | undefined][] {
    const knowledge = this.knowledge(path)
    const unaided = constantValue(node, knowledge)
    if (unaided !== undefined || !param || !namesCell(param)) return [[path, unaided]]
    if (param.draws.length > 1) throw new Unlistable()
    return this.outcomes(param.draws[0]!, knowledge).map(({value: outcome, share}) => {
      const value = constantValue(node, {...knowledge, draw: () => outcome})
      const named = param.node.kind === 'set' ? value : outcome
      if (named === undefined) throw new Unlistable()
      return [
        {...path, drawn: new Map(path.drawn).set(param.name, toJsonValue(named)), share: path.share * share},
        value,
      ]
    })
  }

  private outcomes(draw: DrawFacts, knowledge: Knowledge): {value: Value; share: number}[] {
    const args = shapingArguments(draw).map(
      (name) => [name, constantValue(argument(draw.node, name)!, knowledge)] as const,
    )
    const known = Object.fromEntries(args.filter(([, value]) => value !== undefined)) as Record<string, Value>
    if (args.some(([, value]) => value === undefined)) {
      // The odds depend on the user, but the outcomes may not.
      const choices =
        draw.node.op === 'bernoulliTrial' ? [0, 1] : draw.node.op === 'weightedChoice' ? known.choices : undefined
      if (!Array.isArray(choices)) throw new Unlistable()
      this.exact = false
      return choices.map((value) => ({value, share: 1}))
    }
    const distribution = distributionOf(draw, known, this.style, LIMITS.cells)
    if (distribution?.kind !== 'listed') throw new Unlistable()
    return distribution.outcomes
  }
}

/** Every cell that a script can enrol a user in, first outcomes first. Undefined if they cannot be listed. */
export function listCells(
  script: ScriptNode,
  facts: ScriptFacts,
  operators: OperatorTable,
  style: DrawStyle,
): Cell[] | undefined {
  const enumeration = new Enumeration(facts, operators, style)
  let paths: Path[]
  try {
    paths = enumeration.step(script, {variables: new Map(), drawn: new Map(), share: 1, returned: 'no'})
  } catch (error) {
    if (error instanceof Unlistable || error instanceof ScriptFault) return undefined
    throw error
  }
  const enrolled = paths.filter(({returned}) => returned !== 'not enrolled')
  const total = enrolled.reduce((sum, {share}) => sum + share, 0)
  const cells = new Map<string, Cell>()
  for (const {variables, drawn, share} of enrolled) {
    const name = cellName([...drawn])
    const earlier = cells.get(name)
    const params = [...variables]
      .flatMap(([key, value]) =>
        value === undefined || key === EXPERIMENT_SALT ? [] : [[key, toJsonValue(value)] as const],
      )
      .filter(
        ([key, value]) =>
          !earlier ||
          (Object.hasOwn(earlier.params, key) && canonicalJson(earlier.params[key]!) === canonicalJson(value)),
      )
    const sum = enumeration.exact && total > 0 ? (earlier?.share ?? 0) + share / total : undefined
    const fixed = Object.fromEntries(params)
    const names = new Set([...variables.keys(), ...Object.keys(earlier?.params ?? {}), ...(earlier?.varying ?? [])])
    const varying = [...names].filter((key) => key !== EXPERIMENT_SALT && !Object.hasOwn(fixed, key))
    cells.set(name, {drawn: [...drawn], params: fixed, varying, share: sum})
  }
  return [...cells.values()]
}
