import {isMap, type JsonMap, own, setOwn, showValue} from '../base/json-value.js'
import type {Experiment, Project, Variant} from '../model/project.js'
import {controlVariant} from '../model/queries.js'
import {cellName} from '../planout/analysis/cells.js'
import {EXPERIMENT_SALT} from '../planout/analysis/script-facts.js'
import {VARIANT} from '../planout/lowering.js'
import {toJsonValue, type Value} from '../planout/values.js'
import {Selection} from '../runtimes/hashing/text-column.js'
import {RUNTIMES} from '../runtimes/index.js'
import {arrangedVariants, lower} from '../runtimes/scripts.js'
import type {Block} from './block.js'
import {blockUsers, compileCondition, type Filter} from './conditions.js'
import {Inputs} from './inputs.js'
import type {DrawTrace} from './param.js'
import {ENROLLED, ScriptRun} from './script.js'

export interface RunOptions {
  /** Evaluates drafts as if they were live. */
  draftsAsLive?: boolean
  /** Values that replace params, inputs and controls of the same name. */
  overrides?: ReadonlyMap<string, Value>
  onDraw?: (entry: string, trace: DrawTrace) => void
}

/** One param for each row; undefined where the user does not get it. */
export type ParamReader = (row: number) => Value | undefined

export function readParams(readers: ReadonlyMap<string, ParamReader>, row: number): JsonMap {
  const params: JsonMap = {}
  for (const [name, read] of readers) {
    const value = read(row)
    if (value !== undefined) setOwn(params, name, toJsonValue(value))
  }
  return params
}

/** The names that an override can reach in this experiment. */
export function overridable(experiment: Experiment, project: Project): string[] {
  const {design} = experiment
  if (design.kind === 'variants') return [VARIANT, ...design.variants.flatMap(({params}) => Object.keys(params))]
  const {variables, inputs} = lower(experiment, project.operators).facts
  return [...variables, ...inputs.keys()]
}

export class ExperimentRun {
  readonly script: ScriptRun
  readonly params = new Map<string, ParamReader>()
  /** 1 for the rows inside `when`. */
  readonly eligible: Uint8Array
  private readonly enrols: boolean
  private readonly when: Filter | undefined
  private readonly inside: Selection
  private readonly nobody = new Selection(0)
  private variantAt: ((row: number) => Variant) | undefined

  constructor(
    readonly entry: Experiment,
    project: Project,
    private readonly block: Block,
    {draftsAsLive, overrides: allOverrides, onDraw}: RunOptions,
  ) {
    const {design, status} = entry
    const inputs = new Inputs(block, project.settings.unit, entry.unit)
    const names = overridable(entry, project)
    const overrides = new Map([...(allOverrides ?? [])].filter(([name]) => names.includes(name)))
    this.enrols = status === 'live' || (status === 'draft' && draftsAsLive === true)
    this.eligible = new Uint8Array(block.capacity)
    this.inside = new Selection(block.capacity)
    this.when = entry.when && compileCondition(entry.when, inputs, blockUsers(inputs, project))
    this.script = new ScriptRun(entry, project, inputs, {
      overrides: design.kind === 'variants' ? new Map() : overrides,
      onDraw: onDraw && ((trace) => onDraw(entry.name, trace)),
    })
    if (design.kind === 'variants') this.readVariants(design.variants, overrides.get(VARIANT))
    else this.readVariables()
    for (const [name, value] of overrides) if (this.params.has(name)) this.params.set(name, () => value)
  }

  run(selection: Selection): void {
    this.when?.(selection, this.inside)
    const inside = this.when ? this.inside : selection
    this.block.mark(inside, this.eligible)
    this.script.run(this.enrols ? inside : this.nobody)
  }

  enrolled(row: number): boolean {
    return (this.script.state[row]! & ENROLLED) !== 0
  }

  variant(row: number): string | null {
    if (!this.enrolled(row)) return null
    return this.variantAt ? this.variantAt(row).name : cellName(this.script.drawn(row))
  }

  private readVariants(variants: Variant[], override: Value | undefined): void {
    const {entry, eligible} = this
    const arranged = arrangedVariants(entry, variants)
    const indexOf = (name: unknown): number => arranged.findIndex((variant) => variant.name === name)
    const control = indexOf(controlVariant(entry, variants).name)
    const forced = override === undefined ? -1 : indexOf(showValue(toJsonValue(override)))
    const resting = entry.status === 'completed' ? indexOf(entry.winner?.value) : control
    // What everyone inside `when` gets, or -1 where that is drawn.
    const settled = forced >= 0 || this.enrols ? forced : resting
    const {picks} = this.script.paramRuns[0]!
    const indexAt = (row: number): number => (eligible[row] === 0 ? control : settled < 0 ? picks[row]! : settled)
    this.variantAt = (row) => arranged[indexAt(row)]!
    for (const name of new Set(variants.flatMap(({params}) => Object.keys(params)))) {
      const values = arranged.map(({params}) => own(params, name))
      this.params.set(name, (row) => values[indexAt(row)])
    }
  }

  private readVariables(): void {
    const {status, winner, runtime} = this.entry
    const {eligible} = this
    if (status === 'completed' && isMap(winner?.value)) {
      for (const [name, value] of Object.entries(winner.value))
        this.params.set(name, (row) => (eligible[row] ? value : undefined))
      return
    }
    for (const [name, read] of this.script.variables) {
      if (name !== EXPERIMENT_SALT || !RUNTIMES[runtime].honoursExperimentSalt) this.params.set(name, read)
    }
  }
}
