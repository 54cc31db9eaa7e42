import {UserError} from '../../core/base/errors.js'
import {suppliedText, type Supplied} from '../../core/base/written.js'
import {plural, quote} from '../../core/base/words.js'
import {ContextReader} from '../../core/engine/context.js'
import type {Experiment, Project} from '../../core/model/project.js'
import {findExperiment} from '../../core/model/queries.js'
import {idWriter} from '../population/synthetic-ids.js'
import type {Typed} from './contexts.js'
import {findInFlag} from './flag-search.js'
import {armName, armNames, findSubject, type Goal, isWaiting, obstaclesIn, started} from './goals.js'
import {type FoundUser, UserSearch} from './search.js'

export type {FoundUser}

export interface FindOptions {
  /** One variant or cell, in place of all. */
  variant?: string | undefined
  /** How many users to find for each. */
  count?: number | undefined
  /** Variants of other experiments that the users must get too, by experiment. */
  with?: Readonly<Record<string, string>> | undefined
  /** `sequential`, `uuid`, or a template such as `user-{n}`. */
  idFormat?: string | undefined
  /** Attributes and inputs that every user has. */
  set?: Readonly<Record<string, Supplied>> | undefined
}

export interface Finding {
  /** Whether every variant was reached. */
  ok: boolean
  found: FoundUser[]
  unreached: {variant: string | null; reason: string}[]
  notes: string[]
}

/** The values that something reads, under the names that it reads them by. */
function givenValues(project: Project, set: Readonly<Record<string, Supplied>>): Typed {
  const values = Object.values(set)
  const bound = new ContextReader(project).bind(Object.keys(set), 'map').filter(([, column]) => values[column] !== null)
  return Object.fromEntries(bound.map(([name, at]) => [name, suppliedText(values[at]) ?? JSON.stringify(values[at])]))
}

function statusNote(experiment: Experiment): string[] {
  const {name, status} = experiment
  if (status === 'completed') return [`${quote(name)} is completed, so its users get the winner and are not enrolled.`]
  if (!isWaiting(experiment)) return []
  const state = status === 'draft' ? 'a draft' : 'paused'
  return [`${quote(name)} is ${state}, and was searched as if live. These users get its variants once it is started.`]
}

/** The first users who get each variant of an experiment, member or flag, or who get a rule. */
export function find(project: Project, name: string, options: FindOptions = {}): Finding {
  const {variant, count = 1, idFormat = 'sequential', set = {}} = options
  if (!Number.isInteger(count) || count < 1) throw new UserError('The count must be a whole number of at least 1.')
  const flag = project.flags?.find((each) => each.name === name)
  if (flag) return findInFlag(project, flag, {...options, count})
  const {experiment, rule} = findSubject(project, name)
  if (rule && variant !== undefined) throw new UserError(`${quote(name)} is a rule, which has no variants.`)
  const others = Object.entries(options.with ?? {}).map(([other, arm]): Goal => {
    if (project.flags?.some((each) => each.name === other))
      throw new UserError(`${quote(other)} is a flag.`, 'Search the flag, and name the experiment in --with.')
    const experiment = findExperiment(project, other)
    return {experiment, variant: armName(experiment, arm, project)}
  })
  const involved = [...new Set([...(experiment ? [experiment] : []), ...others.map((other) => other.experiment)])]
  const listed = !experiment
    ? [null]
    : variant === undefined
      ? armNames(experiment, project)
      : [armName(experiment, variant, project)]

  const shared = others.map((other) => obstaclesIn(other.experiment, others, project)(other.variant)).find(Boolean)
  const own = experiment && obstaclesIn(experiment, others, project)
  const obstacle = (arm: string | null): string | undefined => shared ?? own?.(arm ?? '')

  const search = new UserSearch(
    started(project, involved),
    {experiment, rule, others},
    givenValues(project, set),
    count,
  )
  const open = listed.length > 0 || obstacle(null) ? listed.filter((arm) => !obstacle(arm)) : undefined
  search.run(idWriter(idFormat, 0), open)
  search.addForced()

  const notes = involved.flatMap(statusNote)
  if (listed.length === 0)
    notes.push(`The cells of ${quote(name)} cannot be listed, so these are the first that were seen.`)
  const arms = listed.length > 0 ? listed : search.armsSeen()
  const unreached: Finding['unreached'] = []
  for (const arm of arms.length > 0 ? arms : [null]) {
    const {length} = search.usersOf(arm)
    const reason = obstacle(arm) ?? search.shortfall()
    if (length === 0) unreached.push({variant: arm, reason})
    else if (length < count) notes.push(`Found only ${plural(length, 'user')} for ${quote(arm ?? name)}. ${reason}`)
  }
  return {ok: unreached.length === 0, found: arms.flatMap((arm) => search.usersOf(arm)), unreached, notes}
}
