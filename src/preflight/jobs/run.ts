import {UserError} from '../../core/base/errors.js'
import {listOf, plural} from '../../core/base/words.js'
import {Block} from '../../core/engine/bulk/block.js'
import {ContextReader, type User} from '../../core/engine/context.js'
import type {Project} from '../../core/model/project.js'
import {disk} from '../../project/disk/files.js'
import {readUsers, typedUser, type UserRecord} from '../../project/tables/users.js'
import {DEFAULT_USERS, planPopulation, type PopulationOptions, type PopulationPlan} from '../population/plan.js'
import {Population} from '../population/population.js'
import type {Counts, Job} from './counts.js'
import {flagNotes} from './flag-notes.js'
import {BLOCK_SIZE, type JobKind, JOBS} from './jobs.js'
import {runInThreads} from './threads.js'

export interface Run<J extends Job> {
  job: J
  counts: Counts
  users: number
  plan: PopulationPlan
  /** What a reader of the results should know about the users. */
  notes: string[]
}

type Outcome = Omit<Run<Job>, 'notes'> & {repeats?: number}

/** The IDs kept to notice repeats by, so that memory stays flat. */
const REMEMBERED_IDS = 100_000

async function* blocksOf(file: string, idNames: string[], most: number): AsyncGenerator<UserRecord[]> {
  let pending: UserRecord[] = []
  for await (const records of readUsers(file, idNames)) {
    pending = pending.concat(records.slice(0, most))
    most -= records.length
    while (pending.length >= BLOCK_SIZE) yield pending.splice(0, BLOCK_SIZE)
    if (most <= 0) break
  }
  if (pending.length > 0) yield pending
}

/** Reading the file takes longer than evaluating it, so one thread does both. */
async function runOverFile(
  file: string,
  jobFor: (block: Block) => Job,
  planFor: (supplied: ReadonlySet<string>) => PopulationPlan,
  contexts: ContextReader,
  options: PopulationOptions,
): Promise<Outcome> {
  const block = new Block(BLOCK_SIZE)
  const name = disk.display(file)
  let started: {job: Job; plan: PopulationPlan; population: Population} | undefined
  let [users, repeats] = [0, 0]
  const seen = new Set<string>()
  for await (const records of blocksOf(file, contexts.idNames, options.users ?? Infinity)) {
    if (!started) {
      const supplied = new Set(records.flatMap(({columns}) => contexts.bind(columns).map(([input]) => input)))
      const plan = planFor(supplied)
      started = {plan, population: new Population(plan, block), job: jobFor(block)}
    }
    const {fixed} = started.plan
    started.population.loadUsers(
      users,
      records.map((record): User => typedUser(contexts, name, record, fixed)),
    )
    if (users === 0) started.job.rehearse()
    started.job.step()
    for (const {id} of records) {
      if (seen.has(id)) repeats++
      else if (seen.size < REMEMBERED_IDS) seen.add(id)
    }
    users += records.length
    options.onProgress?.(users, undefined)
  }
  if (!started) throw new UserError(`${name} holds no users.`)
  return {...started, counts: started.job.counts(), users, repeats}
}

function notesOn({plan: {drawn, inferred, absent}, repeats = 0}: Outcome, fromFile: boolean): string[] {
  const declared = [...drawn.keys()].filter((name) => !inferred.includes(name))
  return [
    ...(repeats > 0
      ? [
          `At least ${plural(repeats, 'row repeats', 'rows repeat')} an earlier ID. Each row counts as a user, so repeats make chance look like skew. List each user once.`,
        ]
      : []),
    ...(inferred.length > 0
      ? [
          `Values of ${listOf(inferred)} were made up from the rules, to exercise each one. Shares that depend on them are no forecast.`,
        ]
      : []),
    ...(absent.length > 0
      ? [
          `Flags read ${listOf(absent)}, which these users lack. Pass --set, or declare "values" under "attributes" in experiment.yaml.`,
        ]
      : []),
    ...(fromFile && declared.length > 0
      ? [`The file of users has no ${listOf(declared, 'or')}, so values were drawn as experiment.yaml declares.`]
      : []),
  ]
}

/** Runs a job over the users that the options describe. `inferFrom` keeps them the same when projects are cut down. */
export async function runOverUsers<K extends JobKind>(
  kind: K,
  sides: Project[],
  options: PopulationOptions,
  inferFrom = sides,
): Promise<Run<ReturnType<(typeof JOBS)[K]>>> {
  const {users = DEFAULT_USERS, workers = 1, ids} = options
  for (const [name, value] of Object.entries({users, workers})) {
    if (!Number.isSafeInteger(value) || value < 1)
      throw new UserError(`The number of ${name} must be a whole number, at least 1.`)
  }
  // Every side and thread reads one clock.
  const started = Date.now()
  const projects = sides.map((project) => (project.flags?.length ? {...project, now: project.now ?? started} : project))
  const contexts = new ContextReader(...projects)
  const planFor = (supplied: ReadonlySet<string>): PopulationPlan =>
    planPopulation({projects, inferFrom, contexts, supplied}, options)
  let outcome: Outcome
  if (ids === undefined) {
    const plan = planFor(new Set())
    const nextChunk = new BigInt64Array(new SharedArrayBuffer(8))
    outcome = {...(await runInThreads({kind, projects, plan, users, nextChunk}, options)), users, plan}
  } else {
    outcome = await runOverFile(ids, (block) => JOBS[kind](projects, block), planFor, contexts, options)
  }
  const notes = [...flagNotes(projects.flatMap(({flags = []}) => flags)), ...notesOn(outcome, ids !== undefined)]
  return {...outcome, job: outcome.job as ReturnType<(typeof JOBS)[K]>, notes}
}
