import {withOnly} from '../engine/evaluator.js'
import type {Project} from '../model/project.js'
import {allExperiments} from '../model/queries.js'
import {UserError} from '../source/errors.js'
import {suggest} from '../source/suggest.js'
import {quote} from '../source/words.js'
import type {PopulationOptions} from './population-plan.js'
import type {Simulation} from './result.js'
import {runOverUsers} from './run.js'
import {summarize} from './summary.js'

export interface SimulateOptions extends PopulationOptions {
  /** Names of experiments, namespaces, members, rules or controls to show, leaving out the rest. */
  only?: readonly string[] | undefined
}

function narrowed(project: Project, only: readonly string[]): Project {
  const targeting = [...project.rules, ...project.controls].map(({name}) => name)
  const known = new Set([...[...project.experiments, ...allExperiments(project)].map(({name}) => name), ...targeting])
  const unknown = only.find((name) => !known.has(name))
  if (unknown !== undefined) throw new UserError(`Nothing is named ${quote(unknown)}.`, suggest(unknown, known))
  // A member brings its whole namespace, since the other members decide who is left for it.
  const experiments = project.experiments.filter((entry) =>
    [entry, ...(entry.kind === 'namespace' ? entry.members : [])].some(({name}) => only.includes(name)),
  )
  return only.some((name) => targeting.includes(name)) ? {...project, experiments} : withOnly(project, experiments)
}

/** Assigns many users as production would, and tests the splits against what the files intend. */
export async function simulate(whole: Project, options: SimulateOptions = {}): Promise<Simulation> {
  const {only = []} = options
  const project = only.length > 0 ? narrowed(whole, only) : whole
  const {job, counts, users, plan, notes} = await runOverUsers('simulate', [project], options, [whole])
  const result = {...summarize(project, job, counts, users, plan), inferred: plan.inferred, notes}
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
