import {foldName} from '../../core/base/columns.js'
import {UserError} from '../../core/base/errors.js'
import {parseEventTime} from '../../core/base/time.js'
import {listOf, quote} from '../../core/base/words.js'
import {parseId, parseNumber, suppliedText} from '../../core/base/written.js'
import {type Arms, armsOf, requireArm} from '../../core/engine/arms.js'
import {Block} from '../../core/engine/bulk/block.js'
import {type Context, ContextReader, loadUsers} from '../../core/engine/context.js'
import {Evaluator, withOnly} from '../../core/engine/evaluator.js'
import type {ExperimentRun} from '../../core/engine/experiment.js'
import {layMeasures} from '../../core/model/measures.js'
import type {Experiment, ForcedArm, Project} from '../../core/model/project.js'
import {namespacesOf} from '../../core/model/queries.js'
import {listHas, listMember, listSize} from '../../core/rules/user-list.js'
import {type Attribute, attributeKey} from '../store/attributes.js'
import {EXPOSURE, type StoredEvent} from '../store/store.js'
import {storedName} from '../store/stored-name.js'
import {currentLabel, isChecksum} from './checksums.js'

/** An event as a file or a request gives it. */
export interface GivenEvent {
  user: unknown
  unit?: unknown
  event: unknown
  time: unknown
  variant?: unknown
  label?: unknown
  value?: unknown
  /** The user's inputs, read only if the variant has to be computed. */
  context(): Context
}

/** Within these, any event fits an index, and its value can be squared, in either database. */
const LONGEST_TEXT = 800
const VALUE_SIZES = {least: 1e-100, most: 1e100}
const LATEST_TIME = Date.UTC(2200, 0)

export function eventText(value: unknown, name: string): string | null {
  if (value === undefined || value === null || value === '') return null
  const text = suppliedText(value)
  if (text === undefined) throw new UserError(`"${name}" must be text.`)
  if (text.includes('\0') || !text.isWellFormed()) throw new UserError(`"${name}" holds a NUL or half a character.`)
  if (text.length * 3 > LONGEST_TEXT && Buffer.byteLength(text) > LONGEST_TEXT)
    throw new UserError(`"${name}" is longer than ${LONGEST_TEXT} bytes, which is the limit.`)
  return text
}

function required(value: unknown, name: string): string {
  const text = eventText(value, name)
  if (text === null) throw new UserError(`"${name}" is missing.`)
  return text
}

function readTime(value: unknown): number {
  const text = required(value, 'time')
  const time = parseEventTime(text)
  if (time < 0 || time >= LATEST_TIME) throw new UserError(`The time ${quote(text)} is not between 1970 and 2200.`)
  return time
}

function readAmount(value: unknown): number | null {
  const text = eventText(value, 'value')
  const amount = text === null ? null : parseNumber(text)
  if (amount === undefined)
    throw new UserError(
      `The value ${quote(text!)} is not a number.`,
      'Leave out currency signs and thousands separators.',
    )
  if (amount && (Math.abs(amount) > VALUE_SIZES.most || Math.abs(amount) < VALUE_SIZES.least))
    throw new UserError(`The value ${text} is out of range.`)
  return amount
}

/** Checks one experiment's events, and gives each exposure its variant. */
export class EventReader {
  readonly arms: Arms
  readonly contexts: ContextReader
  readonly storedName: string
  /** The input that names the participant, unless that is only a word for the user. */
  readonly unit: string | undefined
  /** The keys of the attributes that are declared, or that CUPED adjusts by. */
  private readonly wanted: Set<string>
  private label: string | undefined
  private readonly evaluator: Evaluator
  private readonly force: ForcedArm[]

  constructor(
    private readonly project: Project,
    readonly experiment: Experiment,
  ) {
    // Whoever was exposed was eligible, and the experiment was live.
    const alone = withOnly(project, [{...experiment, status: 'live', traffic: 100, when: undefined, force: undefined}])
    this.arms = armsOf(experiment, project)
    this.contexts = new ContextReader(alone)
    this.evaluator = new Evaluator(alone, new Block(1))
    this.storedName = storedName(project, experiment.name)
    this.unit = ['userid', 'user', 'id'].includes(foldName(experiment.unit)) ? undefined : experiment.unit
    const {metrics} = layMeasures(project.settings, experiment)
    const covariates = metrics.flatMap(({cuped}) => (typeof cuped === 'string' ? cuped : []))
    this.wanted = new Set([...covariates, ...project.settings.attributes.keys()].map(attributeKey))
    // A user who is forced into one member of a namespace is enrolled in no other.
    const around = namespacesOf(project).find(({members}) => members.some((member) => member === experiment))
    this.force = (around?.members ?? [experiment]).flatMap(({force = []}) => force)
  }

  /** Such a user's events are left out, since no draw gave them their variant. */
  isForced(user: string): boolean {
    return this.force.some(({users}) => listHas(users, user))
  }

  isWanted([name]: Attribute): boolean {
    return this.wanted.has(attributeKey(name))
  }

  /** Whether the configuration under this label may have given other variants than the present one does. */
  isEarlier(label: string): boolean {
    const {checksums = []} = this.experiment
    if (this.arms.all.length === 1) return false
    if (isChecksum(label)) return checksums.length > 0 && !checksums.includes(label)
    return label !== (this.label ??= currentLabel(this.experiment, this.project))
  }

  forcedUsers(): string[] {
    return this.force.flatMap(({users}) => Array.from({length: listSize(users)}, (_, i) => listMember(users, i)))
  }

  /** `variant` is the one that was given, if any. */
  read(given: GivenEvent): Omit<StoredEvent, 'key'> {
    const [event, variant] = [required(given.event, 'event'), eventText(given.variant, 'variant')]
    const exposes = event.toLowerCase() === EXPOSURE
    return {
      experiment: this.storedName,
      user: required(parseId(given.user), 'user'),
      unit: (given.unit ?? '') === '' ? undefined : required(parseId(given.unit), this.experiment.unit),
      event: exposes ? EXPOSURE : event,
      time: readTime(given.time),
      variant:
        variant !== null && exposes && this.arms.all.length > 0
          ? requireArm(this.arms, variant, this.experiment).name
          : variant,
      label: eventText(given.label, 'label'),
      value: readAmount(given.value),
    }
  }

  /** The variant to store: the given one, else for an exposure the user's. Undefined if the script enrols no such user. */
  variantOf({event, variant, user, unit}: Omit<StoredEvent, 'key'>, given: GivenEvent): string | null | undefined {
    if (variant !== null || event !== EXPOSURE) return variant
    const {evaluator, contexts} = this
    const run = evaluator.entries[0] as ExperimentRun
    const id = this.experiment.unit === this.project.settings.unit ? (unit ?? user) : user
    loadUsers(evaluator.block, [{id, context: given.context()}], contexts.names)
    const absent = this.experiment.design.kind === 'script' ? evaluator.absentInputs(run.entry, 0) : []
    if (absent.length > 0)
      throw new UserError(
        `The variant cannot be computed without ${listOf(absent.map(quote))}.`,
        'Give that too, or the "variant".',
      )
    evaluator.runEntry(run)
    return run.variant(0) ?? undefined
  }
}
