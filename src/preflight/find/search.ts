import type {JsonMap} from '../../core/base/json-value.js'
import {formatCount, quote} from '../../core/base/words.js'
import {ContextReader} from '../../core/engine/context.js'
import type {Project} from '../../core/model/project.js'
import {findExperiment} from '../../core/model/queries.js'
import {cellKey} from '../../core/planout/analysis/cells.js'
import {listMember, listSize} from '../../core/rules/user-list.js'
import type {IdWriter} from '../population/synthetic-ids.js'
import {Reasoner, type Ways} from '../solver/reasoner.js'
import {blocksOf, candidateIds} from './candidates.js'
import {confirmer} from './confirm.js'
import {asConditions, combinations, idsInScripts, scriptInputs, type Typed} from './contexts.js'
import {unconditional} from './goals.js'
import {type Hit, Scanner, type Target} from './scanner.js'

export interface FoundUser {
  /** Null for a rule. */
  variant: string | null
  user: string
  /** What to give `assign` with the ID. */
  context: JsonMap
  /** Texts in the context that `--set` takes only in JSON's quotes, since they look like other values. */
  quoted?: string[]
  /** The user is named in `force`, and nobody else was found. */
  forced?: true
}

/** Pairs of an ID and a context. This finds an arm that one user in 100,000 gets, and gives up within seconds. */
const MOST_TRIES = 3_000_000
const MOST_CONTEXTS = 256

/** Collects up to `count` users for each arm that is wanted. */
export class UserSearch {
  private readonly found = new Map<string | null, Map<string, FoundUser>>()
  private readonly ways: Ways
  private readonly contexts: Typed[]
  private readonly namedIds: string[]
  private readonly scanner: Scanner
  /** Turns away the IDs that no context can help, so that each is tried once rather than in every context. */
  private readonly sieve: Scanner | undefined
  private readonly confirm: ReturnType<typeof confirmer>
  private tried = 0

  constructor(
    project: Project,
    private readonly target: Target,
    private readonly given: Typed,
    private readonly count: number,
  ) {
    const {experiment, rule, others} = target
    const reader = new ContextReader(project)
    const involved = [...(experiment ? [experiment] : []), ...others.map((other) => other.experiment)].map(({name}) =>
      findExperiment(project, name),
    )
    const conditions = [
      ...asConditions(given, project, reader, (experiment ?? rule)!.at),
      ...involved.flatMap(({when}) => when ?? []),
    ]
    this.ways = new Reasoner(project).waysTo(conditions, rule)
    const witnesses = this.ways.ways.map(({witness}): Typed =>
      Object.fromEntries([...witness.values].filter(([name]) => reader.names.includes(name))),
    )
    const {units, options} = scriptInputs(involved, project, reader)
    for (const name of Object.keys(given)) options.delete(name)
    // A script may branch on an attribute that `when` tests too, so each gets its turn to choose the value.
    const contexts = combinations(options).flatMap((inputs) =>
      (witnesses.length > 0 ? witnesses : [{}]).flatMap((witness) => [
        {...inputs, ...witness, ...given},
        {...inputs, ...witness, ...inputs, ...given},
      ]),
    )
    this.contexts = [...new Map(contexts.map((each) => [JSON.stringify(each), each])).values()].slice(0, MOST_CONTEXTS)
    this.namedIds = idsInScripts(involved, project)
    this.scanner = new Scanner(project, target, reader, units)
    if (experiment && this.contexts.length > 1 && this.contexts.every((each) => !Object.hasOwn(each, experiment.unit)))
      this.sieve = new Scanner(unconditional(project, involved[0]!), {experiment, others: []}, reader, [])
    this.confirm = confirmer(project, target)
  }

  /** With no list of arms, it takes those that the first users get. */
  run(write: IdWriter, arms: (string | null)[] | undefined): void {
    if (arms?.length === 0 || (this.ways.complete && this.ways.ways.length === 0)) return
    const wanted = arms && new Set(arms.map(keyOf))
    let tries = 0
    for (const block of candidateIds(write, this.ways, this.namedIds)) {
      const ids = this.sieve?.scan(block, {}).flatMap((hit) => hit?.user ?? []) ?? block
      this.tried += block.length
      tries += Math.max(block.length, ids.length * this.contexts.length)
      this.take(ids, ({variant, forced}) => !forced && (!wanted || wanted.has(keyOf(variant))))
      const done = arms ? arms.every((arm) => this.found.get(keyOf(arm))?.size === this.count) : this.found.size > 0
      if (done || tries >= MOST_TRIES) return
    }
  }

  /** Falls back on the users that `force` names, for the arms that nobody else gets. */
  addForced(): void {
    for (const {name, users} of this.target.experiment?.force ?? []) {
      if (this.usersOf(name).length > 0) continue
      const ids = Array.from({length: listSize(users)}, (_, i) => listMember(users, i))
      for (const block of blocksOf(ids)) this.take(block, () => true)
    }
  }

  usersOf(arm: string | null): FoundUser[] {
    return [...(this.found.get(keyOf(arm))?.values() ?? [])]
  }

  armsSeen(): (string | null)[] {
    return [...this.found.values()].flatMap((users) => [...users.values()].slice(0, 1).map(({variant}) => variant))
  }

  /** Why the search came back without enough users. */
  shortfall(): string {
    const {rule, others} = this.target
    const [withOthers, withSet] = [others.length > 0, Object.keys(this.given).length > 0]
    const besides = `${withOthers ? ', with the other variants asked for' : ''}${withSet ? ', given the values that were set' : ''}`
    if (this.ways.complete && this.ways.ways.length === 0) {
      return rule
        ? `Nobody gets ${quote(rule.name)}${besides}: its "when" cannot be met, or earlier rules take all who meet it.`
        : `Nobody can meet "when"${besides}.`
    }
    const failure = this.scanner.fault ? ` Some could not be tried: ${this.scanner.fault.message}` : ''
    return this.ways.complete
      ? `"when" admits only the IDs that it names or lists, and all were tried${besides}.${failure}`
      : `The search gave up after ${formatCount(this.tried)} IDs${besides}. It may be very rare, or need inputs that were not guessed.${failure}`
  }

  private take(ids: string[], wants: (hit: Hit) => boolean): void {
    if (ids.length === 0) return
    const columns = this.contexts.map((typed) => this.scanner.scan(ids, typed))
    if (columns.every(({length}) => length === 0)) throw this.scanner.fault!
    for (let row = 0; row < ids.length; row++) {
      for (const column of columns) {
        const hit = column[row]
        if (hit && wants(hit)) this.keep(hit)
      }
    }
  }

  private keep(hit: Hit): void {
    const {variant, user, forced} = hit
    const users = this.found.get(keyOf(variant)) ?? new Map<string, FoundUser>()
    const context = users.size < this.count && !users.has(user) && this.confirm(hit)
    if (context) this.found.set(keyOf(variant), users.set(user, {variant, user, context, ...(forced && {forced})}))
  }
}

function keyOf(arm: string | null): string | null {
  return arm?.includes(',') ? cellKey(arm) : arm
}
