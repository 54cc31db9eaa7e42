import {isMap, type JsonMap, own, setOwn, showValue} from '../base/json-value.js'
import type {Experiment, ForcedArm, Project, Variant} from '../model/project.js'
import {controlVariant, winnerName} from '../model/queries.js'
import {cellName} from '../planout/analysis/cells.js'
import {EXPERIMENT_SALT} from '../planout/analysis/script-facts.js'
import {VARIANT} from '../planout/lowering.js'
import {toJsonValue, type Value} from '../planout/values.js'
import {listHasBytes} from '../rules/user-list.js'
import {Selection} from '../runtimes/hashing/text-column.js'
import {DRAWINGS} from '../runtimes/drawings.js'
import {arrangedVariants, gateOf, lower} from '../runtimes/scripts.js'
import {blockUsers} from './conditions.js'
import {Inputs} from './inputs.js'
import type {DrawTrace} from './param.js'
import type {Filter, Rows} from './rows.js'
import {ENROLLED, type ScriptOptions, ScriptRun} from './script.js'

export interface RunOptions {
  /** Evaluates drafts and paused experiments as if they were live. */
  draftsAsLive?: boolean
  /** Values that replace params, inputs and controls of the same name. */
  overrides?: ReadonlyMap<string, Value>
  onDraw?: (entry: string, trace: DrawTrace) => void
  /** The clock that flags read, in milliseconds since 1970. By default the project's, or else the real one. */
  now?: number | undefined
  /** Leaves flags to their own systems. */
  withoutFlags?: boolean
  onFlagStep?: (flag: string, trace: {step: string; outcome: string; hashed: string | undefined}) => void
}

/** One param for each row; undefined where the user does not get it. */
export type ParamReader = (row: number) => Value | undefined

export function readParams(readers: ReadonlyMap<string, ParamReader>, row: number): JsonMap {
  const params: JsonMap = {}
  if (readers.size === 0) return params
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
  /** The draw of `traffic`, where that keeps anyone out. */
  readonly gate: ScriptRun | undefined
  readonly params = new Map<string, ParamReader>()
  /** 1 for the rows inside `when` that also pass the gate. */
  readonly eligible: Uint8Array
  readonly #enrols: boolean
  readonly #when: Filter | undefined
  readonly #inside: Selection
  readonly #admitted: Selection
  readonly #forcedArms: (ForcedArm | undefined)[] = []
  readonly #nobody = new Selection(0)
  #variantAt: ((row: number) => Variant) | undefined
  readonly #block: Rows

  constructor(
    readonly entry: Experiment,
    project: Project,
    block: Rows,
    {draftsAsLive, overrides: allOverrides, onDraw}: RunOptions,
  ) {
    this.#block = block
    const {design, status} = entry
    const inputs = new Inputs(block, project.settings.unit, entry.unit)
    const names = overridable(entry, project)
    const overrides = new Map([...(allOverrides ?? [])].filter(([name]) => names.includes(name)))
    this.#enrols = status === 'live' || (status !== 'completed' && draftsAsLive === true)
    this.eligible = new Uint8Array(block.capacity)
    this.#inside = new Selection(block.capacity)
    this.#when = entry.when && block.filter(entry.when, inputs, blockUsers(inputs, project))
    const options: ScriptOptions = {overrides: new Map(), onDraw: onDraw && ((trace) => onDraw(entry.name, trace))}
    const gate = this.#enrols ? gateOf(entry) : undefined
    this.gate = gate && new ScriptRun(gate, project, inputs, options)
    this.#admitted = new Selection(gate ? block.capacity : 0)
    this.script = new ScriptRun(entry, project, inputs, design.kind === 'variants' ? options : {...options, overrides})
    if (design.kind === 'variants') this.#readVariants(design.variants, overrides.get(VARIANT))
    else this.#readVariables()
    if (entry.force) this.#readForced(entry.force)
    for (const [name, value] of overrides) if (this.params.has(name)) this.params.set(name, () => value)
  }

  run(selection: Selection): void {
    this.#when?.(selection, this.#inside)
    let inside = this.#when ? this.#inside : selection
    if (this.entry.force) {
      const {rows, count} = selection
      this.#forcedArms.fill(undefined)
      for (let i = 0; i < count; i++) this.#forcedArms[rows[i]!] = this.armForcedOn(rows[i]!)
      inside = this.#keep(inside, this.#inside, (row) => !this.#forcedArms[row])
    }
    if (this.gate) {
      this.gate.run(inside)
      const draw = this.gate.paramRuns[0]!
      inside = this.#keep(inside, this.#admitted, (row) => this.entry.traffic > 0 && draw.value(row) === 1)
    }
    this.#block.mark(inside, this.eligible)
    this.script.run(this.#enrols ? inside : this.#nobody)
  }

  /** Looks the user up in `force`, whether or not the experiment has run for them. */
  armForcedOn(row: number): ForcedArm | undefined {
    const {bytes, offsets} = this.#block.ids
    return this.entry.force?.find(({users}) => listHasBytes(users, bytes, offsets[row]!, offsets[row + 1]!))
  }

  enrolled(row: number): boolean {
    return (this.script.state[row]! & ENROLLED) !== 0
  }

  forced(row: number): boolean {
    return this.#forcedArms[row] !== undefined
  }

  /** Null unless the user is enrolled or forced. */
  variant(row: number): string | null {
    if (!this.enrolled(row)) return this.#forcedArms[row]?.name ?? null
    return this.#variantAt ? this.#variantAt(row).name : cellName(this.script.drawn(row))
  }

  /** The winner, if this user gets it. */
  winner(row: number): string | undefined {
    return this.eligible[row] ? winnerName(this.entry) : undefined
  }

  #keep({rows, count}: Selection, into: Selection, passes: (row: number) => boolean): Selection {
    into.count = 0
    for (let i = 0; i < count; i++) if (passes(rows[i]!)) into.rows[into.count++] = rows[i]!
    return into
  }

  #readForced(force: ForcedArm[]): void {
    for (const name of new Set([...this.params.keys(), ...force.flatMap(({params}) => Object.keys(params))])) {
      const otherwise = this.params.get(name)
      this.params.set(name, (row) => {
        const arm = this.#forcedArms[row]
        return arm ? own(arm.params, name) : otherwise?.(row)
      })
    }
  }

  #readVariants(variants: Variant[], override: Value | undefined): void {
    const {entry, eligible} = this
    const arranged = arrangedVariants(entry, variants)
    const indexOf = (name: unknown): number => arranged.findIndex((variant) => variant.name === name)
    const control = indexOf(controlVariant(entry, variants).name)
    const chosen = override === undefined ? -1 : indexOf(showValue(toJsonValue(override)))
    const resting = entry.status === 'completed' ? indexOf(entry.winner?.value) : control
    // What everyone inside `when` gets, or -1 where that is drawn.
    const settled = chosen >= 0 || this.#enrols ? chosen : resting
    const {picks} = this.script.paramRuns[0]!
    const indexAt = (row: number): number => (eligible[row] === 0 ? control : settled < 0 ? picks[row]! : settled)
    this.#variantAt = (row) => arranged[indexAt(row)]!
    for (const name of new Set(variants.flatMap(({params}) => Object.keys(params)))) {
      const values = arranged.map(({params}) => own(params, name))
      this.params.set(name, (row) => values[indexAt(row)])
    }
  }

  #readVariables(): void {
    const {status, winner, runtime} = this.entry
    const {eligible} = this
    if (status === 'completed' && isMap(winner?.value)) {
      for (const [name, value] of Object.entries(winner.value))
        this.params.set(name, (row) => (eligible[row] ? value : undefined))
      return
    }
    for (const [name, read] of this.script.variables) {
      if (name !== EXPERIMENT_SALT || !DRAWINGS[runtime].honoursExperimentSalt) this.params.set(name, read)
    }
  }
}
