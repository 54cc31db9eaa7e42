import {USER_ID} from '../model/queries.js'
import {Id, type Value} from '../planout/values.js'
import type {TextColumn} from '../runtimes/hashing/text-column.js'
import type {Rows} from './rows.js'

/** What each name means to one experiment or to the rules: the user's ID, a supplied value, or nothing. */
export class Inputs {
  readonly #projectUnit: string
  readonly #unit: string

  constructor(
    readonly block: Rows,
    projectUnit: string,
    unit = projectUnit,
  ) {
    this.#projectUnit = projectUnit
    this.#unit = unit
  }

  #isId(name: string): boolean {
    return name === this.#projectUnit || name === USER_ID
  }

  /** An experiment's own unit is the ID too, unless the user comes with a value for it. */
  value(name: string): (row: number) => Value | undefined {
    const {block} = this
    if (this.#isId(name)) return (row) => new Id(block.id(row))
    const input = block.input(name)
    if (name === this.#unit) return (row) => input.column?.get(row) ?? new Id(block.id(row))
    return (row) => (input.column ? input.column.get(row) : input.standIn && new Id(input.standIn.text(row)))
  }

  /** The input as bytes that can be hashed in bulk, if the current block has it so. */
  texts(name: string): () => TextColumn | undefined {
    const {block} = this
    if (this.#isId(name)) return () => block.ids
    const input = block.input(name)
    return () => (input.column ? undefined : name === this.#unit ? block.ids : input.standIn)
  }
}
