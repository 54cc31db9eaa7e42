import {setOwn} from '../../core/base/json-value.js'
import {plainId} from '../../core/base/written.js'
import type {Assignment, ExperimentAssignment} from '../../core/engine/assign.js'
import type {User} from '../../core/engine/context.js'
import {restingState} from '../../core/engine/answers/fallback.js'
import {lookUp, type Value} from '../shared/payload.js'
import {type ExperimentEvent, type Names, Reader} from '../shared/reader.js'
import type {Report} from '../shared/report.js'
import {type Edition, NO_CONTEXT} from './edition.js'

/** The JSON of `assign`. The user is null if the ID cannot be used. */
export type UserPayload = Omit<Assignment, 'user'> & {user: string | null}

/** What all the users of one SDK share. */
export interface Host {
  edition: Edition | undefined
  report: Report
  emit(event: ExperimentEvent): boolean
}

/** One user, held to one bundle, so that what they are shown and what is recorded agree. */
export class ExperimentUser<N extends Names = Names> extends Reader<N> {
  /** Missing if the ID cannot be used. */
  private readonly user: User | undefined
  private edition: Edition | undefined
  /** Kept until the first read, for a user who was made before any bundle had come. */
  private early: {context: unknown} | undefined
  /** Each is reported once. */
  private failed: string[] | undefined

  constructor(
    private readonly host: Host,
    id: unknown,
    context: unknown,
  ) {
    super(host.report)
    this.user = this.safely(() => ({id: plainId(typeof id === 'bigint' ? String(id) : id), context: NO_CONTEXT}))
    if (host.edition) this.settle(context)
    else this.early = this.safely(() => ({context: {...(context as object)}}))
  }

  /** Everything that the user gets, as `assign` gives it. Overrides are not in it. */
  payload(): UserPayload {
    const {user} = this
    const payload = this.safely(() => {
      const edition = this.held()
      if (!edition || !user) return edition?.fallback()
      const assignment = edition.rules(user)
      for (const name of edition.entries.keys()) setOwn(assignment.experiments, name, this.entry(name)!)
      return assignment
    })
    return (
      payload ?? {user: user?.id ?? null, controls: {}, rules: [], experiments: {}, labels: {controls: {}, rules: {}}}
    )
  }

  protected controlValue(name: string): Value | undefined {
    return this.user ? this.held()?.control(name, this.user) : lookUp(this.held()?.fallback().controls, name)
  }

  protected entry(name: string): ExperimentAssignment | undefined {
    const [edition, {user}] = [this.held(), this]
    const entry = edition?.entries.get(name)
    if (!edition || !entry) return undefined
    if (!user) return lookUp(edition.fallback().experiments, name)
    try {
      return this.failed?.includes(name) ? restingState(entry, edition.labels, {}) : edition.experiment(entry, user)
    } catch (error) {
      ;(this.failed ??= []).push(name)
      this.report(error)
      return this.entry(name)
    }
  }

  protected entryNames(event: string): Iterable<string> {
    const edition = this.held()
    if (edition && this.user) return edition.entries.keys()
    throw new Error(`The event "${event}" was dropped, since the user has no ${edition ? 'ID' : 'bundle'}.`)
  }

  protected emit(event: Omit<ExperimentEvent, 'user'>): boolean {
    return this.host.emit({...event, user: this.user!.id})
  }

  private held(): Edition | undefined {
    if (this.early) this.settle(this.early.context)
    return this.edition
  }

  private settle(context: unknown): void {
    this.early = undefined
    const edition = (this.edition = this.host.edition)
    if (edition && this.user) this.user.context = this.safely(() => edition.context(context, this.report)) ?? NO_CONTEXT
  }
}
