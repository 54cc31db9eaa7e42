// What a search is for, and the reasons that it is hopeless from the start.
import {UserError} from '../../core/base/errors.js'
import {closest} from '../../core/base/suggest.js'
import {quote} from '../../core/base/words.js'
import {armsOf, requireArm} from '../../core/engine/arms.js'
import type {Experiment, Namespace, Project, Rule} from '../../core/model/project.js'
import {allExperiments, findExperiment, namespacesOf, winnerName} from '../../core/model/queries.js'

/** An arm that a user must get. */
export interface Goal {
  experiment: Experiment
  variant: string
}

export function findSubject(project: Project, name: string): {experiment?: Experiment; rule?: Rule} {
  const names = allExperiments(project).map((experiment) => experiment.name)
  if (names.includes(name)) return {experiment: findExperiment(project, name)}
  const rule = project.rules.find((each) => each.name === name)
  if (rule) return {rule}
  const meant = closest(name, [...names, ...[...project.rules, ...(project.flags ?? [])].map((each) => each.name)])
  if (meant !== undefined && !names.includes(meant))
    throw new UserError(`There is no experiment or rule named ${quote(name)}.`, `Did you mean ${quote(meant)}?`)
  return {experiment: findExperiment(project, name)}
}

/** The arm's own name. Where a script's cells cannot be listed, any name may be one. */
export function armName(experiment: Experiment, variant: string, project: Project): string {
  const arms = armsOf(experiment, project)
  return arms.all.length === 0 || variant === winnerName(experiment)
    ? variant
    : requireArm(arms, variant, experiment).name
}

/** The arms to find when none is named. Empty if a script's cells cannot be listed. */
export function armNames(experiment: Experiment, project: Project): string[] {
  const {all, winner} = armsOf(experiment, project)
  const won = winnerName(experiment)
  const names = all.map((arm) => (arm === winner ? (won ?? arm.name) : arm.name))
  return won === undefined || names.includes(won) ? names : [won, ...names]
}

export const isWaiting = ({status}: Experiment): boolean => status === 'draft' || status === 'paused'

function changed(project: Project, experiments: Experiment[], changes: Partial<Omit<Experiment, 'kind'>>): Project {
  const change = <T extends Experiment>(each: T): T => (experiments.includes(each) ? {...each, ...changes} : each)
  return {
    ...project,
    experiments: project.experiments.map((entry) =>
      entry.kind === 'namespace' ? {...entry, members: entry.members.map(change)} : change(entry),
    ),
  }
}

/** The project with these drafts and paused experiments started. */
export function started(project: Project, experiments: Experiment[]): Project {
  return changed(project, experiments.filter(isWaiting), {status: 'live'})
}

/** The project in which only segments and `traffic` keep users out of this experiment. */
export function unconditional(project: Project, experiment: Experiment): Project {
  const {design, at} = experiment
  return changed(project, [experiment], {
    when: undefined,
    design: design.kind === 'script' ? {...design, script: {kind: 'seq', at, body: []}} : design,
  })
}

export function entryOf(project: Project, {name}: Experiment): Experiment | Namespace {
  const namespace = namespacesOf(project).find(({members}) => members.some((member) => member.name === name))
  return namespace ?? findExperiment(project, name)
}

/** Tells why no user gets an arm of this experiment together with the other goals, where the files show it. */
export function obstaclesIn(
  experiment: Experiment,
  others: Goal[],
  project: Project,
): (variant: string) => string | undefined {
  const [name, winner, arms] = [quote(experiment.name), winnerName(experiment), armsOf(experiment, project)]
  const rivals = others.filter((other) => entryOf(project, other.experiment) === entryOf(project, experiment))
  return (variant) => {
    const rival = rivals.find((other) => other.experiment !== experiment || other.variant !== variant)
    if (rival?.experiment === experiment) return `A user gets only one variant of ${name}.`
    if (rival) return `${name} and ${quote(rival.experiment.name)} are in one namespace, so they share no user.`
    if (winner !== undefined)
      return variant === winner ? undefined : `${name} is completed, and everyone gets its winner, ${quote(winner)}.`
    if (experiment.traffic === 0) return `The "traffic" of ${name} is 0.`
    return arms.find(variant)?.share === 0 ? `${quote(variant)} has a weight of 0 in ${name}.` : undefined
  }
}
