import type {CallNode, ScriptNode} from '../../model/script.js'
import {argument, childrenOf, nodesOf, operandsOf} from '../nodes.js'
import {missingArguments, type OperatorTable} from '../operators.js'
import {asText, isTrue, type Value} from '../values.js'
import {constantValue, type Knowledge} from './constants.js'
import {
  type Condition,
  type DrawFacts,
  EXPERIMENT_SALT,
  type ScriptFacts,
  type Unit,
  type UnitPart,
} from './script-facts.js'

interface Variable extends Unit {
  value: Value | undefined
  /** Set on every path to here. */
  certain: boolean
}

type Variables = Map<string, Variable>

/** What holds after a branch point, whichever way a user went. */
function merge(paths: Variables[]): Variables {
  const merged: Variables = new Map()
  for (const name of new Set(paths.flatMap((path) => [...path.keys()]))) {
    const versions = paths.map((path) => path.get(name))
    const inputs = [...new Set(versions.flatMap((version) => version?.inputs ?? []))]
    const certain = versions.every((version) => version?.certain)
    const unchanged = versions.every((version) => version === versions[0])
    merged.set(name, unchanged ? versions[0]! : {value: undefined, parts: undefined, isList: false, inputs, certain})
  }
  return merged
}

function alwaysReturns(node: ScriptNode): boolean {
  return node.kind === 'return' || (node.kind === 'seq' && node.body.some(alwaysReturns))
}

class Analysis {
  readonly facts: ScriptFacts = {draws: [], params: [], inputs: new Map(), unitInputs: [], variables: [], faults: []}
  #variables: Variables = new Map()
  #conditions: Condition[] = []
  #assignment: (ScriptNode & {kind: 'set'}) | undefined
  #lastAssigned: readonly string[] = ['']
  readonly #knowledge: Knowledge
  readonly #operators: OperatorTable
  readonly #overrides: ReadonlyMap<string, Value>

  constructor(operators: OperatorTable, overrides: ReadonlyMap<string, Value>) {
    this.#operators = operators
    this.#overrides = overrides
    this.#knowledge = {operators, variable: (name) => this.#variables.get(name)?.value}
    for (const [name, value] of overrides) this.#variables.set(name, {...constantUnit(value), value, certain: true})
  }

  visit(node: ScriptNode, optional = false): void {
    if (node.kind === 'get') this.#read(node.name, optional)
    else if (node.kind === 'set') this.#assign(node)
    else if (node.kind === 'cond') this.#branch(node)
    else if (node.kind === 'call') this.#call(node, optional)
    else for (const child of childrenOf(node)) this.visit(child)
  }

  #constant(node: ScriptNode): Value | undefined {
    return constantValue(node, this.#knowledge)
  }

  /** As `constant`, for the top of an expression: a fault there is certain, and is noted once. */
  #checked(node: ScriptNode): Value | undefined {
    const {faults} = this.facts
    return constantValue(node, {...this.#knowledge, onFault: (fault) => void faults.push(fault)})
  }

  #read(name: string, optional: boolean): void {
    const variable = this.#variables.get(name)
    if (variable?.certain || name === EXPERIMENT_SALT) return
    const needed = (!optional && !variable) || this.facts.inputs.get(name)?.needed === true
    this.facts.inputs.set(name, {needed})
  }

  #assign(node: ScriptNode & {kind: 'set'}): void {
    const {facts} = this
    if (!facts.variables.includes(node.name)) facts.variables.push(node.name)
    this.#lastAssigned = [node.name]
    if (this.#overrides.has(node.name)) return
    const [outer, drawsBefore] = [this.#assignment, facts.draws.length]
    this.#assignment = node
    this.visit(node.value)
    this.#assignment = outer
    const draws = facts.draws.slice(drawsBefore).filter(({variable}) => variable === node.name)
    if (draws.length > 0) this.#addParam(node.name, node, node.value, draws)
    this.#variables.set(node.name, {...this.#unitOf(node.value), value: this.#checked(node.value), certain: true})
  }

  #addParam(name: string, node: ScriptNode, value: ScriptNode, draws: DrawFacts[]): void {
    const inDraws = new Set(draws.flatMap((draw) => nodesOf(draw.node)))
    const read = nodesOf(value).flatMap((child) => (child.kind === 'get' && !inDraws.has(child) ? [child.name] : []))
    const known = new Map(read.map((variable) => [variable, this.#variables.get(variable)?.value]))
    const valueFor = (outcome: Value): Value | undefined =>
      constantValue(value, {
        operators: this.#operators,
        variable: (variable) => known.get(variable),
        draw: () => outcome,
      })
    this.facts.params.push({name, node, draws, valueFor, selfContained: ![...known.values()].includes(undefined)})
  }

  #branch(node: ScriptNode & {kind: 'cond'}): void {
    const [before, outer] = [this.#variables, this.#conditions]
    const paths: Variables[] = []
    const passed: Condition[] = []
    const survived: Condition[] = []
    const [assignedBefore, assignedAfter] = [this.#lastAssigned, [] as string[]]
    let exhaustive = false
    for (const {test, then} of node.branches) {
      this.#variables = before
      this.#lastAssigned = assignedBefore
      this.#conditions = [...outer, ...passed]
      this.visit(test)
      const outcome = this.#checked(test)
      this.#variables = new Map(before)
      this.#conditions = [...outer, ...passed, {test, holds: true}]
      this.visit(then)
      if (!alwaysReturns(then)) assignedAfter.push(...this.#lastAssigned)
      if (!alwaysReturns(then)) paths.push(this.#variables)
      else if (paths.length === 0) survived.push({test, holds: false})
      passed.push({test, holds: false})
      exhaustive ||= outcome !== undefined && isTrue(outcome)
    }
    this.#variables = merge(exhaustive && paths.length > 0 ? paths : [...paths, before])
    this.#lastAssigned = [...new Set([...assignedAfter, ...(exhaustive && paths.length > 0 ? [] : assignedBefore)])]
    this.#conditions = [...outer, ...survived]
  }

  #call(node: CallNode, optional: boolean): void {
    const fallbacks = node.op === 'coalesce' ? operandsOf(node) : []
    if (fallbacks.length > 0) fallbacks.forEach((item, i) => this.visit(item, optional || i < fallbacks.length - 1))
    else for (const child of childrenOf(node)) this.visit(child)

    const operator = this.#operators.get(node.op)
    if (!operator?.random || missingArguments(node, operator).length > 0) return
    const constants = node.args.flatMap(({name, value}) => {
      const constant = this.#constant(value)
      return constant === undefined ? [] : [[name, constant] as const]
    })
    const salt = this.#variables.get(EXPERIMENT_SALT)
    const draw: DrawFacts = {
      node,
      operator,
      variable: this.#assignment?.name,
      lastAssigned: this.#lastAssigned,
      direct: this.#assignment?.value === node,
      constants: Object.fromEntries(constants),
      unit: this.#unitOf(argument(node, 'unit')!),
      experimentSalt: salt ? salt.value : null,
      conditions: this.#conditions,
    }
    this.facts.draws.push(draw)
    this.facts.unitInputs = [...new Set([...this.facts.unitInputs, ...draw.unit.inputs])]
    if (this.#assignment) return
    this.#addParam(asText(draw.constants.salt ?? draw.constants.full_salt ?? null) ?? node.op, node, node, [draw])
  }

  #unitOf(node: ScriptNode): Unit {
    const value = this.#constant(node)
    if (value !== undefined) return constantUnit(value)
    if (node.kind === 'get') {
      const variable = this.#variables.get(node.name)
      if (!variable) return {parts: [{input: node.name}], isList: false, inputs: [node.name]}
      return {parts: variable.parts, isList: variable.isList, inputs: variable.inputs}
    }
    const names = nodesOf(node).flatMap((child) => (child.kind === 'get' ? [child.name] : []))
    const inputs = [...new Set(names.flatMap((name) => this.#variables.get(name)?.inputs ?? [name]))]
    if (node.kind !== 'list') return {parts: undefined, isList: false, inputs}
    const items = node.items.map((item) => (item.kind === 'list' ? undefined : this.#unitOf(item)))
    const parts = items.map((item) => (item?.isList === false ? item.parts?.[0] : undefined))
    return {parts: parts.every((part) => part !== undefined) ? parts : undefined, isList: true, inputs}
  }
}

function constantUnit(value: Value): Unit {
  const parts = (Array.isArray(value) ? value : [value]).map((constant): UnitPart => ({constant}))
  return {parts, isList: Array.isArray(value), inputs: []}
}

export function analyze(
  script: ScriptNode,
  operators: OperatorTable,
  overrides: ReadonlyMap<string, Value> = new Map(),
): ScriptFacts {
  const analysis = new Analysis(operators, overrides)
  analysis.visit(script)
  return analysis.facts
}
