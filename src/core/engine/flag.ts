import {isMap, type Json, own} from '../base/json-value.js'
import {compileFlag} from '../flags/libraries.js'
import {flagInputs} from '../flags/paths.js'
import {type CompiledFlag, type FlagReason, UNDECIDED} from '../flags/runtime.js'
import type {Flag, FlagVariant} from '../model/flag.js'
import type {Project} from '../model/project.js'
import {USER_ID} from '../model/queries.js'
import {toJsonValue} from '../planout/values.js'
import type {Selection} from '../runtimes/hashing/text-column.js'
import type {RunOptions} from './experiment.js'
import {fillRows, type Rows} from './rows.js'

/** The pick of a user who does not come to a draw. */
export const NOT_REACHED = -1

type Read = (row: number) => Json | undefined

function withValueAt(base: Json | undefined, [key, ...deeper]: string[], value: Json): Json {
  if (key === undefined) return value
  const map = isMap(base) ? base : {}
  return {...map, [key]: withValueAt(own(map, key), deeper, value)}
}

/** A flag compiled for a block of users. */
export class FlagRun {
  /** For each row, an index into the flag's variants, or UNDECIDED. */
  readonly served: Int32Array
  /** For each draw and row, the index of the group, or NOT_REACHED. */
  readonly picks: Int32Array[]
  readonly #reasons: FlagReason[]
  readonly #compiled: CompiledFlag
  readonly #block: Rows
  /** The attributes that are the user's ID, unless the user comes with a value for them. */
  readonly #ids: string[]

  constructor(
    readonly entry: Flag,
    project: Project,
    block: Rows,
    {now = project.now ?? Date.now(), onFlagStep}: RunOptions = {},
  ) {
    this.#block = block
    this.#ids = [entry.unit, project.settings.unit, USER_ID]
    this.served = new Int32Array(block.capacity).fill(UNDECIDED)
    this.picks = entry.draws.map(() => new Int32Array(block.capacity).fill(NOT_REACHED))
    this.#reasons = new Array<FlagReason>(block.capacity).fill('default')
    const inputs = flagInputs(entry)
    this.#compiled = compileFlag(entry, {
      attribute: (name) => this.#attribute(name, inputs),
      now,
      picks: this.picks,
      trace: onFlagStep && ((step, outcome, hashed) => onFlagStep(entry.name, {step, outcome, hashed})),
    })
  }

  run({rows, count}: Selection): void {
    const {served} = this
    const [compiled, reasons] = [this.#compiled, this.#reasons]
    for (const picks of this.picks) fillRows(picks, NOT_REACHED)
    for (let i = 0; i < count; i++) {
      const row = rows[i]!
      served[row] = compiled.decide(row)
      reasons[row] = compiled.reason()
    }
  }

  reason(row: number): FlagReason {
    return this.#reasons[row]!
  }

  /** Undefined where the caller's default decides. */
  variant(row: number): FlagVariant | undefined {
    const index = this.served[row]!
    return index === UNDECIDED ? undefined : this.entry.variants[index]
  }

  /** An input with a dotted name, such as `account.plan`, is laid into the map that it belongs to. */
  #attribute(name: string, inputs: string[]): Read {
    const whole = this.#input(name)
    const parts = inputs
      .filter((path) => path.startsWith(`${name}.`))
      .map((path) => ({keys: path.slice(name.length + 1).split('.'), read: this.#input(path)}))
    if (parts.length === 0) return whole
    return (row) => {
      let value = whole(row)
      for (const {keys, read} of parts) {
        const part = read(row)
        if (part !== undefined) value = withValueAt(value, keys, part)
      }
      return value
    }
  }

  #input(name: string): Read {
    const block = this.#block
    const input = block.input(name)
    const isId = this.#ids.includes(name)
    return (row) => {
      const value = input.column?.get(row)
      if (value !== undefined) return toJsonValue(value)
      if (isId) return block.id(row)
      return input.column ? undefined : input.standIn?.text(row)
    }
  }
}
