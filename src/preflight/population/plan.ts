import {UserError} from '../../core/base/errors.js'
import type {Json} from '../../core/base/json-value.js'
import {listOf, quote} from '../../core/base/words.js'
import type {Supplied} from '../../core/base/written.js'
import type {Context, ContextReader} from '../../core/engine/context.js'
import type {Expression} from '../../core/model/expression.js'
import type {Attribute, Project} from '../../core/model/project.js'
import {allExperiments, USER_ID} from '../../core/model/queries.js'
import {LATITUDE, LONGITUDE} from '../../core/rules/attributes.js'
import {attributesIn, partsOf} from '../../core/rules/walk.js'
import {lower} from '../../core/runtimes/scripts.js'
import {planFlagAttributes} from './flag-attributes.js'
import {inferPoints, inferValues} from './guessed-attributes.js'
import {idWriter} from './synthetic-ids.js'

export const DEFAULT_USERS = 100_000

export interface PopulationOptions {
  /** 100,000 by default. With `ids`, the most to read. */
  users?: number | undefined
  /** `sequential` (the default), `uuid`, or a template such as `user-{n}`. */
  idFormat?: string | undefined
  seed?: number | undefined
  /** A file of real users: text, CSV or JSON Lines. */
  ids?: string | undefined
  /** Attributes that every user has. */
  set?: Readonly<Record<string, Supplied>> | undefined
  /** The most threads to use. The result does not depend on it. */
  workers?: number | undefined
  onProgress?: ((done: number, total: number | undefined) => void) | undefined
}

/** Attributes with one `stream` are drawn together, as a latitude and its longitude are. */
export interface DrawnAttribute extends Partial<Omit<Attribute, 'choices'>> {
  /** Null leaves the attribute out. */
  choices?: {value: Json; weight: number}[] | undefined
  stream: string
}

/** An attribute that a flag hashes, and that gets made-up IDs. */
export interface HashedAttribute {
  /** The values that conditions test it for. */
  tested: Json[]
  /** Lets many users have those, which suits a search but not a count. */
  mayRepeat?: boolean
}

/** Who the users are, as plain data from which any thread can make any block. */
export interface PopulationPlan {
  idFormat: string
  seed: number
  fixed: Context
  drawn: Map<string, DrawnAttribute>
  /** Inputs used as units, which get synthetic IDs. */
  standIns: string[]
  hashedByFlags: Map<string, HashedAttribute>
  /** Both of those, and the units that are drawn as whole numbers. */
  madeUpIds: string[]
  /** Of `drawn`, those whose values were made up from the rules. */
  inferred: string[]
  /** Paths that flags read, and for which no value could be made up. */
  absent: string[]
}

function conditionsOf(project: Project): Expression[] {
  return [...project.rules, ...allExperiments(project)].flatMap(({when}) => when ?? [])
}

function idAttributes(conditions: Expression[]): string[] {
  const isLookup = (part: Expression): boolean =>
    part.kind === 'call' && ['in-sample-group', 'in-list'].includes(part.name)
  return conditions
    .flatMap(partsOf)
    .flatMap((part) => (part.kind === 'call' && isLookup(part) ? attributesIn(part.args.at(-1)!) : []))
}

interface Demand {
  projects: Project[]
  /** The projects whose literals give inferred values. */
  inferFrom: Project[]
  contexts: ContextReader
  /** The columns of a file of users. */
  supplied: ReadonlySet<string>
}

/** Decides where each input comes from. */
export function planPopulation(
  {projects, inferFrom, contexts, supplied}: Demand,
  options: PopulationOptions,
): PopulationPlan {
  const {idFormat = 'sequential', seed = 0} = options
  idWriter(idFormat, seed)
  const plan: PopulationPlan = {
    idFormat,
    seed,
    fixed: contexts.read(options.set ?? {}),
    drawn: new Map(),
    standIns: [],
    madeUpIds: [],
    inferred: [],
    hashedByFlags: new Map(),
    absent: [],
  }
  const attributes = new Map<string, Attribute>()
  for (const [name, attribute] of projects.flatMap(({settings}) => [...settings.attributes])) {
    const described = attribute.choices ?? attribute.range
    if (described || attributes.get(name)?.type !== attribute.type) attributes.set(name, attribute)
  }
  const conditions = inferFrom.flatMap(conditionsOf)
  const tested = new Set(conditions.flatMap(attributesIn))
  const scripts = projects.flatMap((project) =>
    allExperiments(project)
      .filter(({status}) => status !== 'completed')
      .map((experiment) => ({experiment, ...lower(experiment, project.operators).facts})),
  )
  const read = scripts.flatMap(({experiment, inputs}) =>
    [...inputs].flatMap(([name, {needed}]) => (name === experiment.unit ? [] : [{name, needed, experiment}])),
  )
  const units = new Set([...idAttributes(conditions), ...scripts.flatMap(({unitInputs}) => unitInputs)])
  const given = (name: string): boolean =>
    name === USER_ID ||
    projects.every(({settings}) => settings.unit === name) ||
    plan.fixed.has(name) ||
    supplied.has(name)

  for (const name of new Set([
    ...projects.flatMap(conditionsOf).flatMap(attributesIn),
    ...read.map((input) => input.name),
  ])) {
    if (given(name)) continue
    const attribute = attributes.get(name)
    if (attribute?.choices ?? attribute?.range) {
      plan.drawn.set(name, {...attribute, stream: name})
    } else if (units.has(name) && (attribute?.type ?? 'string') === 'string') {
      plan.standIns.push(name)
      plan.madeUpIds.push(name)
    } else if (units.has(name) && attribute?.type === 'int') {
      plan.drawn.set(name, {type: 'int', range: {min: 0, max: 2 ** 32 - 1}, stream: name})
      plan.madeUpIds.push(name)
    } else if (attribute && (tested.has(name) || attribute.type === 'bool')) {
      const axis = attribute.type === 'float' ? [LATITUDE, LONGITUDE].indexOf(name) : -1
      const values =
        axis >= 0 ? inferPoints(conditions).map((point) => point[axis]!) : inferValues(name, attribute.type, conditions)
      plan.drawn.set(name, {
        type: attribute.type,
        choices: values.map((value) => ({value, weight: 1})),
        stream: axis >= 0 ? LATITUDE : name,
      })
      plan.inferred.push(name)
    }
  }

  // No built-in type applies to what only flags read.
  const declared = new Set(projects.flatMap(({settings}) => settings.declared ?? []))
  planFlagAttributes(
    plan,
    inferFrom.flatMap(({flags = []}) => flags),
    new Map([...attributes].filter(([name]) => declared.has(name))),
    given,
  )

  const standIns = new Set(plan.standIns)
  const lacking = read.filter(
    ({name, needed}) => needed && !given(name) && !plan.drawn.has(name) && !standIns.has(name),
  )
  if (lacking.length === 0) return plan
  const names = [...new Set(lacking.map(({name}) => name))]
  const readers = [...new Set(lacking.map(({experiment}) => quote(experiment.name)))]
  throw new UserError(
    `Nobody supplies ${listOf(names.map(quote))}, which ${listOf(readers)} ${readers.length > 1 ? 'need' : 'needs'}.`,
    `Pass --set ${names[0]}=VALUE, or give it "values" under "attributes" in experiment.yaml.`,
  )
}
