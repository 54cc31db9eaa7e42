import type {Expression} from '../model/expression.js'
import type {Project} from '../model/project.js'
import type {Unit} from '../planout/analysis/script-facts.js'
import {type Chance, pick, type Picker} from '../planout/chance.js'
import type {Evaluate} from '../planout/functions.js'
import type {Value} from '../planout/values.js'
import {compileExpression, type Compute, type Users} from '../rules/functions.js'
import {Selection, TextColumn} from '../runtimes/hashing/text-column.js'
import {TextHash} from '../runtimes/hashing/text-hash.js'
import type {Drawing} from '../runtimes/runtime.js'
import type {Inputs} from './inputs.js'

/** One attribute or input, for every user in a block. */
export interface Column {
  /** Undefined where the user has none. */
  get(row: number): Value | undefined
  /** For values drawn from a short list: equal codes mean equal values, in every block. */
  codes?: {of: Int32Array; count: number}
  /** For numbers and dates that are drawn: the number, or the milliseconds. */
  numbers?: Float64Array
}

export interface Input {
  column: Column | undefined
  /** Synthetic IDs, for an input that is used as a unit and that nobody supplies. */
  standIn: TextColumn | undefined
}

/** Puts the rows of `from` that pass into `to`. */
export type Filter = (from: Selection, to: Selection) => void

export function keepTrue(test: Compute, {rows, count}: Selection, to: Selection): void {
  const kept = to.rows
  let size = 0
  for (let i = 0; i < count; i++) {
    const row = rows[i]!
    kept[size] = row
    size += +(test(row) === true)
  }
  to.count = size
}

export interface HashedString {
  runtime: Drawing
  /** A function where the salt depends on the user. */
  prefix: string | ((row: number) => string)
  unit: Unit
  unitValue: Evaluate
  /** Told each string, for `--explain`. */
  onHash?: ((hashed: string) => void) | undefined
}

/** Each user's chance for one draw, hashed one by one. */
export class RowHash {
  readonly #hash: TextHash

  constructor(
    protected readonly hashed: HashedString,
    protected readonly block: Rows,
  ) {
    this.#hash = new TextHash(hashed.runtime, '', '', hashed.onHash)
  }

  /** Good until the next call. */
  for(row: number): Chance {
    const {prefix, unitValue} = this.hashed
    return this.#hash.restart(typeof prefix === 'string' ? prefix : prefix(row), unitValue(row))
  }

  pickEach(picker: Picker, selection: Selection, picks: Int32Array): void {
    const {rows, count} = (this.block.scope = selection)
    for (let i = 0; i < count; i++) picks[rows[i]!] = pick(picker, this.for(rows[i]!))
  }
}

/** The hash of a draw whose unit is one input. */
export function hashOfInput(
  runtime: Drawing,
  prefix: string,
  name: string,
  inputs: Inputs,
  onHash?: HashedString['onHash'],
): RowHash {
  const value = inputs.value(name)
  const unit = {parts: [{input: name}], isList: false, inputs: [name]}
  return inputs.block.hash({runtime, prefix, unit, unitValue: (row) => value(row) ?? null, onHash}, inputs)
}

/** As `fill`, whose call alone costs more than the rest of a draw's work for one user. */
export function fillRows(column: Int32Array | Uint8Array, value: number): void {
  if (column.length === 1) column[0] = value
  else column.fill(value)
}

/** The users being evaluated together, taken one by one. `Block` does the same in bulk, with code that apps need not load. */
export class Rows {
  readonly ids: TextColumn
  readonly all: Selection
  /** The rows for which the current step runs. */
  scope: Selection
  /** Changes with the users, which tells caches to start again. */
  epoch = 0
  readonly #inputs = new Map<string, Input>()
  #idTexts: (string | undefined)[] = []

  constructor(readonly capacity: number) {
    this.ids = new TextColumn(capacity)
    this.scope = this.all = Selection.all(capacity)
  }

  /** Call when `ids` and the inputs hold `size` new users. */
  begin(size: number, idTexts: string[] = []): void {
    this.epoch++
    this.all.count = size
    this.scope = this.all
    this.#idTexts = idTexts
  }

  /** Sets the selected rows of `flags` to 1, and the others to 0. */
  mark({rows, count}: Selection, flags: Uint8Array): void {
    const everyone = count === this.all.count
    fillRows(flags, +everyone)
    if (!everyone) for (let i = 0; i < count; i++) flags[rows[i]!] = 1
  }

  id(row: number): string {
    if (this.#idTexts.length === 0) this.#idTexts = new Array<string | undefined>(this.capacity)
    return (this.#idTexts[row] ??= this.ids.text(row))
  }

  input(name: string): Input {
    let input = this.#inputs.get(name)
    if (!input) this.#inputs.set(name, (input = {column: undefined, standIn: undefined}))
    return input
  }

  hash(hashed: HashedString, _inputs: Inputs): RowHash {
    return new RowHash(hashed, this)
  }

  users(oneByOne: Users, _inputs: Inputs, _lists: Project['lists']): Users {
    return oneByOne
  }

  filter(node: Expression, _inputs: Inputs, users: Users): Filter {
    const test = compileExpression(node, users)
    return (from, to) => keepTrue(test, from, to)
  }
}
