// Users for each variant of a flag. Synthetic users are tried as in a simulation, and each hit is then confirmed.
import {UserError} from '../../core/base/errors.js'
import type {Json} from '../../core/base/json-value.js'
import {suggest} from '../../core/base/suggest.js'
import {formatCount, plural, quote} from '../../core/base/words.js'
import {Written} from '../../core/base/written.js'
import {Block} from '../../core/engine/bulk/block.js'
import {ContextReader} from '../../core/engine/context.js'
import {Evaluator, withOnly} from '../../core/engine/evaluator.js'
import type {Flag} from '../../core/model/flag.js'
import type {Project} from '../../core/model/project.js'
import {findExperiment} from '../../core/model/queries.js'
import {toJsonValue} from '../../core/planout/values.js'
import {assignerFor} from '../assign/assigner.js'
import {flagNotes} from '../jobs/flag-notes.js'
import {planPopulation, type PopulationPlan} from '../population/plan.js'
import {Population} from '../population/population.js'
import {gets} from './confirm.js'
import type {Finding, FindOptions} from './find.js'
import {armName, entryOf, type Goal, started} from './goals.js'
import {BLOCK_SIZE} from './scanner.js'
import type {FoundUser} from './search.js'

const MOST_USERS = 1_000_000
/** Confirming is slow, so the search ends after this many hits that `assign` does not bear out. */
const MOST_REFUTED = 1000

function variantNames(flag: Flag, wanted?: string): string[] {
  const names = [...new Set(flag.variants.map(({name}) => name))]
  if (wanted === undefined) return names
  if (names.includes(wanted)) return [wanted]
  throw new UserError(`${quote(flag.name)} has no variant ${quote(wanted)}.`, suggest(wanted, names))
}

/** The value as it is typed after `--set`: text stays bare unless it would then be read as something else. */
function spelt(name: string, value: Json, reader: ContextReader): string {
  if (typeof value !== 'string') return JSON.stringify(value)
  return reader.value(name, new Written(value)) === value ? value : JSON.stringify(value)
}

/** Checks a hit as `assign --set` would read it. */
function confirmer(
  project: Project,
  flag: Flag,
  goals: Goal[],
  flagGoals: [string, string][],
): (user: string, variant: string, values: [string, Json][]) => FoundUser | undefined {
  const assigner = assignerFor(project)
  const reader = assigner.contexts
  return (user, variant, values) => {
    const texts = values.map(([name, value]) => spelt(name, value, reader))
    const written = Object.fromEntries(values.map(([name], i) => [name, new Written(texts[i]!)]))
    const {experiments} = assigner.assign({id: user, context: reader.read(written)})
    const stands =
      [[flag.name, variant] as const, ...flagGoals].every(([name, arm]) => experiments[name]!.variant === arm) &&
      goals.every((goal) => gets(project, experiments, goal))
    const quoted = values.flatMap(([name, value], i) => (typeof value === 'string' && texts[i] !== value ? name : []))
    return stands ? {variant, user, context: Object.fromEntries(values), ...(quoted.length > 0 && {quoted})} : undefined
  }
}

/** Real users may have any value, so the search is not held to the declared ones, and may repeat those that are tested. */
function searchPlan(project: Project, {idFormat, set}: FindOptions): PopulationPlan {
  const tested = new Set(
    project.flags!.flatMap(({reads}) => [...reads].flatMap(([path, {length}]) => (length > 0 ? path : []))),
  )
  const attributes = new Map(
    [...project.settings.attributes].map(([name, attribute]) => [
      name,
      tested.has(name) ? {type: attribute.type} : attribute,
    ]),
  )
  const projects = [{...project, settings: {...project.settings, attributes}}]
  const demand = {projects, inferFrom: projects, contexts: new ContextReader(project), supplied: new Set<string>()}
  const plan = planPopulation(demand, {idFormat, set})
  for (const attribute of plan.hashedByFlags.values()) attribute.mayRepeat = true
  return plan
}

export function findInFlag(whole: Project, flag: Flag, options: FindOptions & {count: number}): Finding {
  const {count} = options
  const wanted = variantNames(flag, options.variant)
  const [flags, goals, flagGoals] = [new Set([flag]), [] as Goal[], [] as [string, string][]]
  for (const [name, arm] of Object.entries(options.with ?? {})) {
    const other = whole.flags!.find((each) => each.name === name)
    if (other) {
      flags.add(other)
      flagGoals.push([name, variantNames(other, arm)[0]!])
    } else {
      const experiment = findExperiment(whole, name)
      goals.push({experiment, variant: armName(experiment, arm, whole)})
    }
  }
  const live = started(
    whole,
    goals.map(({experiment}) => experiment),
  )
  const entries = [...new Set(goals.map(({experiment}) => entryOf(live, experiment)))]
  const project = {...withOnly(live, entries, [...flags]), now: whole.now ?? Date.now()}

  const [plan, block] = [searchPlan(project, options), new Block(BLOCK_SIZE)]
  const [population, evaluator] = [new Population(plan, block), new Evaluator(project, block)]
  const confirm = confirmer(project, flag, goals, flagGoals)
  const inputs = [...plan.fixed.keys(), ...plan.drawn.keys(), ...plan.hashedByFlags.keys(), ...plan.standIns]
  const valuesOf = (row: number): [string, Json][] =>
    inputs.flatMap((name): [string, Json][] => {
      const {column, standIn} = block.input(name)
      const value = column ? column.get(row) : standIn?.text(row)
      return value === undefined ? [] : [[name, toJsonValue(value)]]
    })
  const others = flagGoals.map(([name, arm]) => ({run: evaluator.flags.find(({entry}) => entry.name === name)!, arm}))
  const named = [...flags]
    .flatMap(({reads, unit}) => reads.get(unit) ?? [])
    .filter((id) => typeof id === 'string' && id !== '')

  const found = new Map(wanted.map((variant) => [variant, new Map<string, FoundUser>()]))
  const isOpen = (): boolean => flag.enabled && [...found.values()].some(({size}) => size < count)
  let [tried, refuted] = [0, 0]
  for (let turn = 0; isOpen() && tried < MOST_USERS && refuted < MOST_REFUTED * count; turn++, tried += BLOCK_SIZE) {
    // Every other block has the IDs that the conditions name, each in many contexts.
    if (named.length > 0 && turn % 2 === 1) {
      const idAt = (row: number): string => named[((turn >> 1) * BLOCK_SIZE + row) % named.length] as string
      population.loadUsers(
        tried + 1,
        Array.from({length: BLOCK_SIZE}, (_, row) => ({id: idAt(row), context: new Map()})),
      )
    } else population.load(tried + 1, BLOCK_SIZE)
    evaluator.run()
    for (let row = 0; row < BLOCK_SIZE; row++) {
      const variant = evaluator.flags[0]!.variant(row)?.name
      const users = variant === undefined ? undefined : found.get(variant)
      if (!users || users.size === count || others.some(({run, arm}) => run.variant(row)?.name !== arm)) continue
      const user = users.has(block.id(row)) ? null : confirm(block.id(row), variant!, valuesOf(row))
      if (user) users.set(user.user, user)
      else if (user === undefined && goals.length === 0) refuted++
    }
  }

  const reason = flag.enabled
    ? `The search gave up after ${formatCount(tried)} users. No step may give it, or it may need values that were not guessed.`
    : `${quote(flag.name)} is disabled, so everyone gets the caller's default.`
  const short = [...found].filter(([, {size}]) => size < count)
  const unreached = short.flatMap(([variant, {size}]) => (size === 0 ? [{variant, reason}] : []))
  const few = short.flatMap(([variant, {size}]) =>
    size > 0 ? `Found only ${plural(size, 'user')} for ${quote(variant)}. ${reason}` : [],
  )
  return {
    ok: unreached.length === 0,
    found: [...found.values()].flatMap((users) => [...users.values()]),
    unreached,
    notes: [...flagNotes([...flags]), ...few],
  }
}
