import {groupBy} from '../base/collections.js'
import {UserError} from '../base/errors.js'
import type {Experiment, Project} from '../model/project.js'
import type {ScriptNode} from '../model/script.js'
import {analyze} from '../planout/analysis/analyze.js'
import {type Drawn, namesCell} from '../planout/analysis/cells.js'
import {EXPERIMENT_SALT} from '../planout/analysis/script-facts.js'
import {compileNode, type Environment} from '../planout/expression.js'
import type {Evaluate} from '../planout/functions.js'
import {nodesOf} from '../planout/nodes.js'
import {operatorTable} from '../planout/operators.js'
import {isTrue, toJsonValue, type Value} from '../planout/values.js'
import {Selection} from '../runtimes/hashing/text-column.js'
import {DRAWINGS} from '../runtimes/drawings.js'
import {lower} from '../runtimes/scripts.js'
import type {Inputs} from './inputs.js'
import {compileDraw, type DrawTrace, NOT_REACHED, ParamRun} from './param.js'
import {fillRows} from './rows.js'

/** Bits of a row's state. A row that did not run has neither, and one that starts has the first. */
export const ENROLLED = 1
const RETURNED = 2

type Step = (selection: Selection) => void
type Reader = (row: number) => Value | undefined

export interface ScriptOptions {
  overrides: ReadonlyMap<string, Value>
  onDraw?: ((trace: DrawTrace) => void) | undefined
}

/** A script compiled into closures. Each statement runs for a whole selection, so its draws hash in bulk. */
export class ScriptRun {
  readonly state: Uint8Array
  readonly paramRuns: ParamRun[]
  /** Undefined in a row where it is not set. */
  readonly variables: Map<string, Reader>
  /** Of the variables that need one. The others are assigned only by one draw, whose picks say it all. */
  readonly #columns = new Map<string, (Value | undefined)[]>()
  readonly #cellParams: ParamRun[]
  readonly #environment: Environment
  readonly #step: Step
  readonly #experiment: Experiment
  readonly #inputs: Inputs
  readonly #options: ScriptOptions

  constructor(experiment: Experiment, project: Project, inputs: Inputs, options: ScriptOptions) {
    this.#experiment = experiment
    this.#inputs = inputs
    this.#options = options
    const {capacity} = inputs.block
    const operators = operatorTable(project.operators)
    const {script, facts} = lower(experiment, project.operators)
    // What is constant depends on the overrides, but an overridden param keeps its place in the cell.
    const {draws} = options.overrides.size > 0 ? analyze(script, operators, options.overrides) : facts
    const state = (this.state = new Uint8Array(capacity))
    this.paramRuns = facts.params.map((param) => new ParamRun(param, capacity))
    this.#cellParams = this.paramRuns.filter(({param}) => namesCell(param))
    const assignments = groupBy(nodesOf(script), (node) => (node.kind === 'set' ? node.name : undefined))
    this.variables = new Map(facts.variables.map((name) => [name, this.#reader(name, assignments.get(name)!)]))

    const drawsByNode = new Map(draws.map((draw) => [draw.node, draw]))
    const paramsByDraw = new Map(
      this.paramRuns.flatMap((paramRun) => paramRun.param.draws.map(({node}) => [node, paramRun])),
    )
    const experimentSalt = this.#read(EXPERIMENT_SALT, () => null)
    const environment: Environment = (this.#environment = {
      operators,
      get: (name) => this.#read(name, this.#unset(name)),
      set: (node) => this.#assign(node),
      stop: (value) => (row) => ((state[row] = RETURNED | +isTrue(value(row))), null),
      stopped: (row) => (state[row]! & RETURNED) !== 0,
      draw: (node) =>
        compileDraw(drawsByNode.get(node)!, paramsByDraw.get(node)!, {
          experiment,
          inputs,
          environment,
          experimentSalt,
          onDraw: options.onDraw,
        }),
      broken() {
        // Lint has passed every script but those of removed members.
        throw new UserError(`The script of ${experiment.name} has a mistake, and cannot be run.`)
      },
    })
    this.#step = this.#statement(script)
  }

  run(selection: Selection): void {
    this.#inputs.block.mark(selection, this.state)
    for (const paramRun of this.paramRuns) fillRows(paramRun.picks, NOT_REACHED)
    if (this.#columns.size > 0) for (const column of this.#columns.values()) column.fill(undefined)
    if (selection.count > 0) this.#step(selection)
  }

  drawn(row: number): Drawn {
    const reached = this.#cellParams.filter(({picks}) => picks[row] !== NOT_REACHED)
    const drawn = reached.map((paramRun): Drawn[number] => [paramRun.param.name, toJsonValue(paramRun.value(row))])
    return drawn.length > 1 ? [...new Map(drawn)] : drawn
  }

  #paramOf(node: ScriptNode): ParamRun | undefined {
    return this.paramRuns.find(({param}) => param.node === node)
  }

  #reader(name: string, [assignment, another]: ScriptNode[]): Reader {
    const paramRun = another ? undefined : this.#paramOf(assignment!)
    if (paramRun?.param.draws.every(({direct}) => direct))
      return (row) => (paramRun.picks[row] === NOT_REACHED ? undefined : paramRun.value(row))
    const column = new Array<Value | undefined>(this.state.length).fill(undefined)
    this.#columns.set(name, column)
    return (row) => column[row]
  }

  #unset(name: string): Evaluate {
    const {salt, runtime} = this.#experiment
    if (name === EXPERIMENT_SALT && DRAWINGS[runtime].honoursExperimentSalt) return () => salt
    const input = this.#inputs.value(name)
    return (row) => input(row) ?? null
  }

  #read(name: string, unset: Evaluate): Evaluate {
    const override = this.#options.overrides.get(name)
    if (override !== undefined) return () => override
    const variable = this.variables.get(name)
    if (!variable) return unset
    return (row) => {
      const value = variable(row)
      return value === undefined ? unset(row) : value
    }
  }

  #assign(node: ScriptNode & {kind: 'set'}): Evaluate {
    const [column, paramRun] = [this.#columns.get(node.name), this.#paramOf(node)]
    const override = this.#options.overrides.get(node.name)
    const compute: Evaluate = override === undefined ? compileNode(node.value, this.#environment) : () => override
    return (row) => {
      const value = compute(row)
      if (column) column[row] = value
      if (paramRun && !paramRun.choices) paramRun.values[row] = value
      if (paramRun && override !== undefined) paramRun.picks[row] = 0
      return null
    }
  }

  #statement(node: ScriptNode): Step {
    if (node.kind === 'seq') return this.#sequence(node.body)
    if (node.kind === 'cond') return this.#branches(node)
    const {block} = this.#inputs
    const run = compileNode(node, this.#environment)
    const pickEach = node.kind === 'set' && !this.#columns.has(node.name) && this.#paramOf(node)?.pickEach
    if (pickEach) return pickEach
    return (selection) => {
      const {rows, count} = (block.scope = selection)
      for (let i = 0; i < count; i++) run(rows[i]!)
    }
  }

  #sequence(body: ScriptNode[]): Step {
    const {state} = this
    const steps = body.map((node) => ({
      run: this.#statement(node),
      mayReturn: nodesOf(node).some(({kind}) => kind === 'return'),
    }))
    const running = new Selection(steps.some(({mayReturn}) => mayReturn) ? state.length : 0)
    return (selection) => {
      for (const {run, mayReturn} of steps) {
        run(selection)
        if (!mayReturn) continue
        const {rows, count} = selection
        selection = running
        running.count = 0
        for (let i = 0; i < count; i++)
          if ((state[rows[i]!]! & RETURNED) === 0) running.rows[running.count++] = rows[i]!
      }
    }
  }

  #branches(node: ScriptNode & {kind: 'cond'}): Step {
    const {block} = this.#inputs
    const branches = node.branches.map(({test, then}) => ({
      test: compileNode(test, this.#environment),
      then: this.#statement(then),
    }))
    const [taken, ...waiting] = Array.from({length: 3}, () => new Selection(block.capacity))
    return (selection) => {
      branches.forEach(({test, then}, index) => {
        const {rows, count} = (block.scope = selection)
        const rest = waiting[index & 1]!
        taken!.count = rest.count = 0
        for (let i = 0; i < count; i++) {
          const side = isTrue(test(rows[i]!)) ? taken! : rest
          side.rows[side.count++] = rows[i]!
        }
        if (taken!.count > 0) then(taken!)
        selection = rest
      })
    }
  }
}
