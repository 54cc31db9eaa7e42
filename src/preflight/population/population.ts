import {formatMoment} from '../../core/base/time.js'
import type {Block} from '../../core/engine/bulk/block.js'
import {loadUsers, type User} from '../../core/engine/context.js'
import {wrapLongitude} from '../../core/rules/areas.js'
import {LONGITUDE} from '../../core/rules/attributes.js'
import {TextColumn} from '../../core/runtimes/hashing/text-column.js'
import {sum} from '../../stats/chi-squared.js'
import {RandomStream} from '../../stats/random.js'
import {madeUpIds, type Source} from './hashed-attributes.js'
import type {DrawnAttribute, PopulationPlan} from './plan.js'
import {type IdWriter, idWriter, numbered} from './synthetic-ids.js'

/** Up to this many, the whole numbers of a range are drawn as a list, so that tests on them can be remembered. */
const SHORT_RANGE = 4096
const GUIDES = 1024

function listed(choices: NonNullable<DrawnAttribute['choices']>, random: RandomStream, capacity: number): Source {
  const values = choices.map(({value}) => value ?? undefined)
  const total = sum(choices.map(({weight}) => weight))
  let running = 0
  const limits = Float64Array.from(choices, ({weight}) => (running += weight) / total)
  // Where to start looking for each slice of the fractions, which is nearly always the answer.
  const guides = Int32Array.from({length: GUIDES}, (_, slice) => limits.findIndex((limit) => limit > slice / GUIDES))
  const codes = new Int32Array(capacity)
  return {
    column: {get: (row) => values[codes[row]!], codes: {of: codes, count: values.length}},
    fill(first, size) {
      for (let row = 0; row < size; row++) {
        const fraction = random.fraction(first + row)
        let code = guides[(fraction * GUIDES) | 0]!
        while (limits[code]! <= fraction) code++
        codes[row] = code
      }
    },
  }
}

function ranged(name: string, {type, range}: DrawnAttribute, random: RandomStream, capacity: number): Source {
  const {min, max} = range!
  const whole = type !== 'float'
  const width = max - min + (whole ? 1 : 0)
  const numbers = new Float64Array(capacity)
  const codes = type === 'int' && width <= SHORT_RANGE ? new Int32Array(capacity) : undefined
  return {
    column: {
      get: (row) => (type === 'date' ? formatMoment(numbers[row]!) : numbers[row]),
      numbers,
      ...(codes && {codes: {of: codes, count: width}}),
    },
    fill(first, size) {
      for (let row = 0; row < size; row++) {
        const offset = width * random.fraction(first + row)
        const value = min + (whole ? Math.floor(offset) : offset)
        numbers[row] = name === LONGITUDE ? wrapLongitude(value) : value
        if (codes) codes[row] = offset
      }
    },
  }
}

/** Fills a block with any run of the planned users. */
export class Population {
  private readonly writeIds: IdWriter
  private readonly sources = new Map<string, Source>()
  private readonly standIns: [TextColumn, IdWriter][] = []
  /** Columns that a file of users has had so far. */
  private readonly supplied = new Set<string>()

  constructor(
    {idFormat, seed, fixed, drawn, standIns, hashedByFlags}: PopulationPlan,
    private readonly block: Block,
  ) {
    const {capacity} = block
    this.writeIds = idWriter(idFormat, seed)
    for (const [name, value] of fixed)
      block.input(name).column = {get: () => value, codes: {of: new Int32Array(capacity), count: 1}}
    for (const [name, attribute] of drawn) {
      const random = new RandomStream(seed, `attribute ${attribute.stream}`)
      const source = attribute.choices
        ? listed(attribute.choices, random, capacity)
        : ranged(name, attribute, random, capacity)
      block.input(name).column = source.column
      this.sources.set(name, source)
    }
    for (const [path, attribute] of hashedByFlags) {
      const source = madeUpIds(path, attribute, new RandomStream(seed, `attribute ${path}`))
      block.input(path).column = source.column
      this.sources.set(path, source)
    }
    for (const name of standIns)
      this.standIns.push([(block.input(name).standIn = new TextColumn(capacity)), numbered(`${name}-`, '')])
  }

  load(first: number, size: number): void {
    this.writeIds(this.block.ids, first, size)
    this.draw(first, size)
    this.block.begin(size)
  }

  /** Real users. What their file never gives is drawn as for synthetic ones. */
  loadUsers(first: number, users: readonly User[]): void {
    for (const {context} of users) for (const name of context.keys()) this.supplied.add(name)
    this.draw(first, users.length)
    loadUsers(this.block, users, this.supplied)
  }

  private draw(first: number, size: number): void {
    for (const source of this.sources.values()) source.fill(first, size)
    for (const [column, write] of this.standIns) write(column, first, size)
  }
}
