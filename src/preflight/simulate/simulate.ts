import {availableParallelism} from 'node:os'
import {UserError} from '../../core/base/errors.js'
import {suggest} from '../../core/base/suggest.js'
import {quote} from '../../core/base/words.js'
import {withOnly} from '../../core/engine/evaluator.js'
import type {Project} from '../../core/model/project.js'
import {allExperiments, pastExperiments} from '../../core/model/queries.js'
import {runOverUsers} from '../jobs/run.js'
import type {PopulationOptions} from '../population/plan.js'
import {madeUpIdNotes, misspeltUnitWarnings, nobodyEnrolledNotes, pausedNotes, screeningNotes} from './notes.js'
import type {Simulation} from './result.js'
import {summarize} from './summary.js'

export interface SimulateOptions extends PopulationOptions {
  /** Names of experiments, namespaces, members, flags, rules or controls to show, leaving out the rest. */
  only?: readonly string[] | undefined
  /** Tests and lists every pair of splits, where a large project's would be screened. */
  allPairs?: boolean | undefined
}

/** Each thread holds the whole project, so past this many experiments no more than two are used unasked. */
const MANY_EXPERIMENTS = 1000

/** Everything that `only` can name. */
export function namesIn(project: Project): Set<string> {
  const named = [
    ...project.experiments,
    ...allExperiments(project),
    ...(project.flags ?? []),
    ...project.rules,
    ...project.controls,
  ]
  return new Set(named.map(({name}) => name))
}

function narrowed(project: Project, only: readonly string[]): Project {
  const targeting = [...project.rules, ...project.controls].map(({name}) => name)
  const known = namesIn(project)
  const unknown = only.find((name) => !known.has(name))
  if (pastExperiments(project).some(({name}) => name === unknown))
    throw new UserError(`${quote(unknown!)} is archived, so there is nothing to simulate.`)
  if (unknown !== undefined) throw new UserError(`Nothing is named ${quote(unknown)}.`, suggest(unknown, known))
  // A member brings its whole namespace, since the other members decide who is left for it.
  const experiments = project.experiments.filter((entry) =>
    [entry, ...(entry.kind === 'namespace' ? entry.members : [])].some(({name}) => only.includes(name)),
  )
  const flags = project.flags?.filter(({name}) => only.includes(name)) ?? []
  return only.some((name) => targeting.includes(name))
    ? {...project, experiments, flags}
    : withOnly(project, experiments, flags)
}

/** Assigns many users as production would, and tests the splits against what the files intend. */
export async function simulate(whole: Project, options: SimulateOptions = {}): Promise<Simulation> {
  const {only = []} = options
  const project = only.length > 0 ? narrowed(whole, only) : whole
  const large = allExperiments(project).length > MANY_EXPERIMENTS
  const workers = options.workers ?? (large ? Math.min(2, availableParallelism()) : undefined)
  const kind = options.allPairs ? 'simulateAllPairs' : 'simulate'
  const {job, counts, users, plan, notes} = await runOverUsers(kind, [project], {...options, workers}, [whole])
  const summary = summarize(project, job, counts, users, plan)
  const result = {
    ...summary,
    inferred: plan.inferred,
    notes: [
      ...notes,
      ...pausedNotes(project),
      ...nobodyEnrolledNotes(project, summary.experiments),
      ...madeUpIdNotes(plan),
      ...screeningNotes(summary.screening),
    ],
    warnings: misspeltUnitWarnings(plan, project),
  }
  if (only.length === 0) return result
  const setsShown = new Set(
    project.rules.filter(({config}) => only.some((name) => config.has(name))).map(({name}) => name),
  )
  return {
    ...result,
    rules: result.rules.filter(({id}) => only.includes(id) || setsShown.has(id)),
    controls: result.controls.filter(({name}) => only.includes(name)),
  }
}
