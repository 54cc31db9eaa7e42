import {findColumn, foldName, idColumnNames} from '../base/columns.js'
import {inPlace, UserError} from '../base/errors.js'
import {quote} from '../base/words.js'
import {guessValue, parseId, plainJson, suppliedText, Written, WrittenNumber} from '../base/written.js'
import {flagInputs} from '../flags/paths.js'
import {flagValue} from '../flags/supplied.js'
import type {AttributeType} from '../model/expression.js'
import type {Flag} from '../model/flag.js'
import type {Project} from '../model/project.js'
import {allExperiments, USER_ID} from '../model/queries.js'
import {Decimal, narrow, type Value} from '../planout/values.js'
import {wrapLongitude} from '../rules/areas.js'
import {LONGITUDE, TYPE_NAMES, typed} from '../rules/attributes.js'
import {lower} from '../runtimes/scripts.js'
import type {Block} from './bulk/block.js'
import {namesOnlyForFlags} from './flag-names.js'

/** A user's attributes and inputs, typed. */
export type Context = ReadonlyMap<string, Value>

export interface User {
  id: string
  context: Context
}

/** Told of a value that does not fit its declared type, which then counts as absent. */
export type OnMisfit = (message: string) => void

export type Binding = [name: string, column: number]

function dateText(date: Date): string {
  return Number.isNaN(date.getTime()) ? String(date) : date.toISOString()
}

/** Every name that can be supplied: the attributes, the units, and what scripts read. */
export function suppliedNames(projects: Project[]): string[] {
  const names = new Set([
    ...projects.flatMap(({settings}) => [...settings.attributes.keys()]),
    ...projects.flatMap(({experiments}) => experiments.map(({unit}) => unit)),
    ...projects.flatMap((project) =>
      allExperiments(project).flatMap((each) => [...lower(each, project.operators).facts.inputs.keys()]),
    ),
  ])
  return [...names].filter((name) => name !== projects.at(-1)!.settings.unit && name !== USER_ID)
}

/** A column gives a name in any letter case, unless it is exactly another name. */
export function bindNames(names: string[], columns: readonly string[]): Binding[] {
  return names
    .map((name): Binding => [name, findColumn(columns, [name])])
    .filter(([name, column]) => column >= 0 && (columns[column] === name || !names.includes(columns[column]!)))
}

/** Throws if the value does not fit the type. */
export function declaredValue(name: string, type: AttributeType, supplied: unknown): Value {
  return inPlace(
    () => `The attribute ${quote(name)}`,
    () => {
      const text = suppliedText(supplied)
      if (text === undefined) throw new UserError(`a list or a map is not ${TYPE_NAMES[type]}.`)
      const value = typed(type, text)
      return name === LONGITUDE && typeof value === 'number' ? wrapLongitude(value) : value
    },
  )
}

/** Gives values from outside the types that the projects declare, and drops those that nothing reads. */
export class ContextReader {
  /** Every name that can be supplied. */
  readonly names: string[]
  /** What the ID column of a file may be called. */
  readonly idNames: string[]
  /** The inputs that experiments take for the user's ID. */
  private readonly ids: string[]
  private readonly units: Set<string>
  private readonly attributes: Project['settings']['attributes']
  /** Inputs that differ from a unit only in spelling, as `userId` does from `userid`. */
  private readonly lookalikes: Set<string>
  private readonly flags: Flag[]
  private readonly onlyForFlags: Set<string>
  private readonly latest: Partial<Record<'file' | 'map', {columns: readonly string[]; bindings: Binding[]}>> = {}

  /** A later project's declaration wins. */
  constructor(...projects: Project[]) {
    const {unit} = projects.at(-1)!.settings
    const facts = projects.flatMap((project) =>
      allExperiments(project).map((experiment) => lower(experiment, project.operators).facts),
    )
    const bound = [...new Set(projects.flatMap(({experiments}) => experiments.map((entry) => entry.unit)))]
    this.attributes = new Map(projects.flatMap(({settings}) => [...settings.attributes]))
    this.ids = bound
    this.units = new Set([...bound, ...facts.flatMap(({unitInputs}) => unitInputs)])
    this.flags = projects.flatMap(({flags = []}) => flags)
    this.names = [...new Set([...suppliedNames(projects), ...this.flags.flatMap(flagInputs)])]
    this.onlyForFlags = namesOnlyForFlags(projects)
    const flagUnits = this.flags.map((flag) => flag.unit)
    const usual = idColumnNames(unit).flatMap((name) => (name === 'id' && name !== unit ? [...flagUnits, name] : name))
    this.idNames = [...new Set([...(bound.length === 1 ? bound : []), ...usual, ...bound, ...flagUnits])]
    const folded = new Set([unit, USER_ID, ...bound].map(foldName))
    this.lookalikes = new Set(
      this.names.filter((name) => !bound.includes(name) && folded.has(foldName(name)) && !this.onlyForFlags.has(name)),
    )
  }

  /** Undefined where the value is absent. */
  value(name: string, supplied: unknown): Value | undefined {
    if (supplied !== undefined && this.onlyForFlags.has(name)) return flagValue(name, supplied, this.flags)
    if (supplied === undefined || supplied === null) return undefined
    const type = this.attributes.get(name)?.type
    if (!type) return supplied instanceof Written ? this.untyped(name, supplied) : plainJson(supplied)
    return declaredValue(name, type, type === 'date' && supplied instanceof Date ? dateText(supplied) : supplied)
  }

  private untyped(name: string, written: Written): Value {
    const {text} = written
    if (/^-?[1-9]\d{15,300}$/.test(text)) return narrow(BigInt(text))
    const value = guessValue(/^(?:TRUE|FALSE|True|False)$/.test(text) ? text.toLowerCase() : text)
    if (!this.units.has(name) || typeof value !== 'number' || String(value) === text) return value
    // An ID is hashed as it was written, so `1.10` must not become 1.1.
    if (this.ids.includes(name)) return parseId(written)
    if (written instanceof WrittenNumber) return /[.eE]/.test(text) ? new Decimal(value) : value
    return new Decimal(value, parseId(written))
  }

  /**
   * Which column gives each name. Headers match in any letter case, but a file's IDs never go to a unit's lookalike,
   * since production does not give them to it. A flag reads the keys of a map exactly as they are spelt.
   */
  bind(columns: readonly string[], source: 'file' | 'map' = 'file'): Binding[] {
    const latest = this.latest[source]
    if (columns === latest?.columns) return latest.bindings
    const idColumn = source === 'file' ? findColumn(columns, this.idNames) : -1
    const bindings = bindNames(this.names, columns).filter(
      ([name, column]) =>
        !(column === idColumn && this.lookalikes.has(name)) &&
        !(source === 'map' && this.onlyForFlags.has(name) && columns[column] !== name),
    )
    this.latest[source] = {columns, bindings}
    return bindings
  }

  read(supplied: Readonly<Record<string, unknown>>, onMisfit?: OnMisfit): Context {
    const [keys, known] = [Object.keys(supplied), this.latest.map?.columns]
    const same = keys.length === known?.length && keys.every((key, i) => key === known[i])
    return this.readBound(this.bind(same ? known : keys, 'map'), Object.values(supplied), onMisfit)
  }

  readRow(columns: readonly string[], values: readonly unknown[], onMisfit?: OnMisfit): Context {
    const bindings = this.bind(columns)
    return this.readBound(
      this.flags.length > 0 ? this.lessBareId(bindings, columns, values) : bindings,
      values,
      onMisfit,
    )
  }

  /** An ID from a table reaches a flag as text, like that of `--user`, however much it looks like a number. */
  private lessBareId(bindings: Binding[], columns: readonly string[], values: readonly unknown[]): Binding[] {
    return bindings.filter(([name, column]) => {
      const isBare = values[column] instanceof Written && !(values[column] instanceof WrittenNumber)
      const isUnit = isBare && this.onlyForFlags.has(name) && this.flags.some(({unit}) => unit === name)
      return !isUnit || column !== findColumn(columns, this.idNames)
    })
  }

  private readBound(bindings: Binding[], values: readonly unknown[], onMisfit: OnMisfit | undefined): Context {
    const context = new Map<string, Value>()
    for (const [name, column] of bindings) {
      try {
        const value = this.value(name, values[column])
        if (value !== undefined) context.set(name, value)
      } catch (error) {
        if (!onMisfit || !(error instanceof UserError)) throw error
        onMisfit(error.message)
      }
    }
    return context
  }
}

/** Puts users into a block. Of `names`, one that no user has is left without a column. */
export function loadUsers(block: Block, users: readonly User[], names: Iterable<string>): void {
  const ids = users.map(({id}) => id)
  block.ids.fill(ids)
  for (const name of names) {
    const supplied = users.some(({context}) => context.has(name))
    block.input(name).column = supplied ? {get: (row) => users[row]!.context.get(name)} : undefined
  }
  block.begin(users.length, ids)
}
