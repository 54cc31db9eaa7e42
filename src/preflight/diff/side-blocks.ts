// The sides of a diff can disagree about which of a user's IDs is the unit, or about its type.
// Each then gets a block of its own, which shows the same users as that side would read them.
import {foldName} from '../../core/base/columns.js'
import {UserError} from '../../core/base/errors.js'
import {Written} from '../../core/base/written.js'
import {Block, type Column} from '../../core/engine/bulk/block.js'
import {ContextReader} from '../../core/engine/context.js'
import type {Attribute, Project} from '../../core/model/project.js'
import {USER_ID} from '../../core/model/queries.js'
import {asText, Id} from '../../core/planout/values.js'
import {findRenames} from './renames.js'

const sameUnit = (a: string, b: string): boolean => foldName(a) === foldName(b)

/** The units that one side has in place of another, less the new project's, which the user's ID stands for. */
function swappedUnits(before: Project, after: Project): string[] {
  const old = new Map(before.experiments.map(({name, unit}) => [name, unit]))
  const pairs: [string, string][] = [
    [before.settings.unit, after.settings.unit],
    ...after.experiments.map(({name, unit}): [string, string] => [old.get(name) ?? unit, unit]),
    ...findRenames(before, after).map(([from, to]): [string, string] => [from.unit, to.unit]),
  ]
  const units = new Set(pairs.filter(([a, b]) => !sameUnit(a, b)).flat())
  return [...units].filter((unit) => unit !== USER_ID && !sameUnit(unit, after.settings.unit))
}

/** The units that must be read as they were written, since the sides do not read them alike. */
function rawUnits(before: Project, after: Project): string[] {
  const units = new Set([...before.experiments, ...after.experiments].map(({unit}) => unit))
  const retyped = [...units].filter(
    (unit) => before.settings.attributes.get(unit)?.type !== after.settings.attributes.get(unit)?.type,
  )
  const former = sameUnit(before.settings.unit, after.settings.unit) ? [] : [before.settings.unit]
  return [...new Set([...former, ...retyped])].filter((unit) => unit !== after.settings.unit)
}

/** An empty project that declares those units as text. Put after the two sides, it decides how users are read. */
export function rawReading(before: Project, after: Project): Project {
  const attributes = new Map(rawUnits(before, after).map((unit): [string, Attribute] => [unit, {type: 'string'}]))
  return {...after, rules: [], experiments: [], flags: [], settings: {...after.settings, attributes}}
}

/** A value that does not fit the old type counts as absent there: it may be why the type was changed. */
function retyped(raw: Column, name: string, reader: ContextReader, isOld: boolean): Column {
  return {
    get(row) {
      const value = raw.get(row)
      if (typeof value !== 'string') return value
      try {
        return reader.value(name, new Written(value))
      } catch (error) {
        if (isOld && error instanceof UserError) return undefined
        throw error
      }
    },
  }
}

export class SideBlocks {
  readonly blocks: [before: Block, after: Block]
  /** The units that the users came without, and that were given IDs of their own. */
  readonly madeUp = new Set<string>()
  private readonly swapped: string[]
  private readonly raw: string[]
  private readonly names: string[] = []
  private readonly readers: ContextReader[] = []

  constructor(
    private readonly before: Project,
    private readonly after: Project,
    private readonly shared: Block,
  ) {
    this.swapped = swappedUnits(before, after)
    this.raw = rawUnits(before, after)
    this.blocks = [shared, shared]
    if (this.swapped.length + this.raw.length === 0) return
    this.blocks = [new Block(shared.capacity), new Block(shared.capacity)]
    this.names = new ContextReader(before, after, rawReading(before, after)).names
    this.readers = [before, after].map((project) => new ContextReader(project))
  }

  /** Call when the shared block holds new users. */
  load(): void {
    const {shared, before, after} = this
    if (this.blocks[0] === shared) return
    const ids = Array.from({length: shared.all.count}, (_, row) => shared.id(row))
    for (const [side, block] of this.blocks.entries()) {
      for (const name of this.names) {
        const column = this.column(name)
        block.input(name).standIn = shared.input(name).standIn
        block.input(name).column =
          column && this.raw.includes(name) ? retyped(column, name, this.readers[side]!, side === 0) : column
      }
      const former =
        side === 0 && !sameUnit(before.settings.unit, after.settings.unit)
          ? this.column(before.settings.unit)
          : undefined
      if (former) block.input(after.settings.unit).column = {get: (row) => new Id(shared.id(row))}
      const own = former ? ids.map((id, row) => asText(former.get(row) ?? null) ?? id) : ids
      block.ids.fill(own)
      block.begin(own.length, own)
    }
  }

  private column(name: string): Column | undefined {
    const {shared} = this
    const {column} = shared.input(name)
    if (column ?? !this.swapped.includes(name)) return column
    this.madeUp.add(name)
    return {get: (row) => new Id(`${name}-${shared.id(row)}`)}
  }
}
