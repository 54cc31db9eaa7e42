import {SourceError} from '../../core/base/errors.js'
import type {Problem} from '../../core/base/problem.js'
import {Block} from '../../core/engine/bulk/block.js'
import type {Project} from '../../core/model/project.js'
import {DiffJob} from '../diff/diff-job.js'
import type {PopulationPlan} from '../population/plan.js'
import {Population} from '../population/population.js'
import {SimulationJob} from '../simulate/simulation-job.js'
import type {Job} from './counts.js'

/** Small enough that a block's columns stay in the processor's cache. */
export const BLOCK_SIZE = 1024
/** The users that a thread claims at a time. */
export const CHUNK_SIZE = 16 * BLOCK_SIZE

export const JOBS = {
  simulate: ([project]: Project[], block: Block) => new SimulationJob(project!, block),
  simulateAllPairs: ([project]: Project[], block: Block) => new SimulationJob(project!, block, true),
  diff: ([before, after]: Project[], block: Block) => new DiffJob(before!, after!, block),
} satisfies Record<string, (projects: Project[], block: Block) => Job>

export type JobKind = keyof typeof JOBS

/** All that a thread needs to do its share. */
export interface Order {
  kind: JobKind
  projects: Project[]
  plan: PopulationPlan
  users: number
  /** The next chunk that nobody has claimed, shared between the threads. */
  nextChunk: BigInt64Array
}

/** A script that failed for a user. The earliest one is reported, whichever thread met it. */
export interface Failure {
  chunk: number
  problems: Problem[]
}

/** One thread's part in a job over synthetic users. */
export class Shift {
  readonly job: Job
  failure: Failure | undefined
  private readonly population: Population

  constructor(private readonly order: Order) {
    const block = new Block(BLOCK_SIZE)
    this.population = new Population(order.plan, block)
    this.job = JOBS[order.kind](order.projects, block)
    this.population.load(0, Math.min(BLOCK_SIZE, order.users))
    this.job.rehearse()
  }

  /** Claims a chunk and does it. False when none is left. */
  advance(): boolean {
    const {users, nextChunk} = this.order
    const chunk = Number(Atomics.add(nextChunk, 0, 1n))
    const end = Math.min(users, (chunk + 1) * CHUNK_SIZE)
    try {
      for (let first = chunk * CHUNK_SIZE; first < end; first += BLOCK_SIZE) {
        this.population.load(first, Math.min(BLOCK_SIZE, end - first))
        this.job.step()
      }
    } catch (error) {
      if (!(error instanceof SourceError)) throw error
      this.failure = {chunk, problems: error.problems}
      Atomics.store(nextChunk, 0, BigInt(users))
      return false
    }
    return end < users
  }
}
