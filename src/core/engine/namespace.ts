import {own} from '../base/json-value.js'
import type {Namespace, Project} from '../model/project.js'
import type {Picker} from '../planout/chance.js'
import {Selection} from '../runtimes/hashing/text-column.js'
import {DRAWINGS} from '../runtimes/drawings.js'
import {ExperimentRun, type ParamReader, type RunOptions} from './experiment.js'
import {Inputs} from './inputs.js'
import {hashOfInput, type RowHash, type Rows} from './rows.js'

const NO_MEMBER = -1

export class NamespaceRun {
  readonly members: ExperimentRun[]
  readonly segments: Int32Array
  /** The index of each row's member, or NO_MEMBER. */
  readonly memberOf: Int32Array
  readonly params = new Map<string, ParamReader>()
  /** The indexes of the members that have a `force`. */
  readonly #forcing: number[]
  readonly #owners: Int32Array
  /** The rows of no member, then those of each. */
  readonly #selections: Selection[]
  readonly #hash: RowHash
  readonly #picker: Picker
  readonly #hashed: string[] = []
  readonly #options: RunOptions

  constructor(
    readonly entry: Namespace,
    project: Project,
    block: Rows,
    options: RunOptions,
  ) {
    this.#options = options
    const runtime = DRAWINGS[entry.runtime]
    const inputs = new Inputs(block, project.settings.unit, entry.unit)
    const onHash = options.onDraw && ((text: string) => this.#hashed.push(text))
    this.#picker = runtime.namespaces!.segment(entry.segments)
    this.#hash = hashOfInput(runtime, runtime.namespaces!.segmentPrefix(entry.salt), entry.unit, inputs, onHash)
    this.members = entry.members.map((member) => new ExperimentRun(member, project, block, options))
    this.#forcing = entry.members.flatMap(({force}, index) => (force ? [index] : []))
    this.#selections = Array.from({length: entry.members.length + 1}, () => new Selection(block.capacity))
    this.segments = new Int32Array(block.capacity)
    const memberOf = (this.memberOf = new Int32Array(block.capacity))
    this.#owners = new Int32Array(entry.segments).fill(NO_MEMBER)
    entry.members.forEach(({segments}, index) => segments.forEach((segment) => (this.#owners[segment] = index)))

    // By param, and then one more than the member's index. Most params belong to few members, so these are sparse.
    const byParam = new Map(Object.keys(entry.defaults).map((name): [string, ParamReader[]] => [name, []]))
    this.members.forEach(({params}, index) => {
      for (const [name, read] of params) {
        if (!byParam.has(name)) byParam.set(name, [])
        byParam.get(name)![index + 1] = read
      }
    })
    for (const [name, readers] of byParam) {
      const override = options.overrides?.get(name)
      const fallback = override === undefined ? own(entry.defaults, name) : override
      this.params.set(name, (row) => {
        const value = readers[memberOf[row]! + 1]?.(row)
        return value === undefined ? fallback : value
      })
    }
  }

  run(selection: Selection): void {
    const {entry, segments, memberOf} = this
    const selections = this.#selections
    const owners = this.#owners
    const {rows, count} = selection
    this.#hash.pickEach(this.#picker, selection, segments)
    for (const each of selections) each.count = 0
    for (let i = 0; i < count; i++) {
      const row = rows[i]!
      const member = (memberOf[row] =
        (this.#forcing.length > 0 ? this.#memberForcing(row) : undefined) ?? owners[segments[row]!]!)
      const theirs = selections[member + 1]!
      theirs.rows[theirs.count++] = row
    }
    this.#options.onDraw?.(entry.name, {
      param: 'segment',
      operator: 'segment',
      hashed: this.#hashed.splice(0),
      outcome: segments[0]!,
    })
    this.members.forEach((member, index) => member.run(selections[index + 1]!))
  }

  member(row: number): ExperimentRun | undefined {
    const index = this.memberOf[row]!
    return index === NO_MEMBER ? undefined : this.members[index]
  }

  enrolled(row: number): boolean {
    return this.member(row)?.enrolled(row) ?? false
  }

  variant(row: number): string | null {
    return this.member(row)?.variant(row) ?? null
  }

  forced(row: number): boolean {
    return this.member(row)?.forced(row) ?? false
  }

  winner(row: number): string | undefined {
    return this.member(row)?.winner(row)
  }

  /** A forced user is in that member, whichever segment they have. */
  #memberForcing(row: number): number | undefined {
    return this.#forcing.find((index) => this.members[index]!.armForcedOn(row))
  }
}
