import {UserError} from '../../base/errors.js'
import {quote} from '../../base/words.js'
import type {Primitive} from '../../model/expression.js'
import type {Experiment, Member, Namespace, Project} from '../../model/project.js'
import {PlacedFault} from '../../planout/expression.js'
import {type Assignment, type ExperimentAssignment, experimentJson, type Labels, rulesJson} from '../assign.js'
import type {User} from '../context.js'
import {ExperimentRun} from '../experiment.js'
import {Inputs} from '../inputs.js'
import {NamespaceRun} from '../namespace.js'
import {Rows} from '../rows.js'
import {RulesRun} from '../rules.js'

type Read = (user: User) => ExperimentAssignment

/** The rules that can decide a control: those that set it, and earlier ones that can make any of those be skipped. */
function partDeciding(name: string, {controls, rules, lists}: Project): Pick<Project, 'controls' | 'rules' | 'lists'> {
  const names = new Set([name])
  const deciding = [...rules].reverse().filter(({config}) => {
    const touches = [...config.keys()].some((key) => names.has(key))
    if (touches) for (const key of config.keys()) names.add(key)
    return touches
  })
  return {controls: controls.filter((control) => names.has(control.name)), rules: deciding.reverse(), lists}
}

/** The evaluator, one name at a time. A piece is compiled when it is first read, and only the last user is kept. */
export class OnDemand {
  readonly entries: ReadonlyMap<string, Experiment | Namespace>
  readonly #controlNames: ReadonlySet<string>
  readonly #block = new Rows(1)
  readonly #runs = new Map<Experiment | Namespace, Read>()
  /** By the control that they decide. Under undefined are all of them. */
  readonly #rules = new Map<string | undefined, RulesRun>()
  #loaded: User | undefined

  constructor(
    readonly project: Project,
    readonly labels: Labels,
  ) {
    this.entries = new Map(project.experiments.map((entry) => [entry.name, entry]))
    this.#controlNames = new Set(project.controls.map(({name}) => name))
  }

  control(name: string, user: User): Primitive | undefined {
    if (!this.#controlNames.has(name)) return undefined
    const rules = this.#runRules(user, name)
    return rules.value(
      rules.controls.find(({control}) => control.name === name)!,
      0,
    )
  }

  /** Throws if its script fails for the user. */
  experiment(entry: Experiment | Namespace, user: User): ExperimentAssignment {
    this.#load(user)
    return (this.#runs.get(entry) ?? this.#add(entry, entry))(user)
  }

  /** The user's JSON, with no experiments in it yet. */
  rules(user: User): Assignment {
    return rulesJson(user.id, this.#runRules(user), 0, this.labels, Object.fromEntries(this.labels.control))
  }

  #load(user: User): void {
    const before = this.#loaded
    if (user === before) return
    const block = this.#block
    const {id, context} = (this.#loaded = user)
    if (context !== before?.context) {
      for (const name of before?.context.keys() ?? []) block.input(name).column = undefined
      for (const [name, value] of context) block.input(name).column = {get: () => value}
    }
    block.ids.set(id)
    block.begin(1, [id])
  }

  #runRules(user: User, control?: string): RulesRun {
    const {project} = this
    let rules = this.#rules.get(control)
    if (!rules) {
      const part = control === undefined ? project : partDeciding(control, project)
      this.#rules.set(control, (rules = new RulesRun(part, new Inputs(this.#block, project.settings.unit))))
    }
    this.#load(user)
    rules.run()
    return rules
  }

  #add(key: Experiment | Namespace, entry: Experiment | Namespace, members?: Member[]): Read {
    const read =
      entry.kind !== 'namespace'
        ? this.#compile(entry)
        : members
          ? this.#compile({...entry, members})
          : this.#byMember(entry)
    this.#runs.set(key, read)
    return read
  }

  #compile(entry: Experiment | Namespace): Read {
    const [block, {project, labels}] = [this.#block, this]
    const run =
      entry.kind === 'namespace'
        ? new NamespaceRun(entry, project, block, {})
        : new ExperimentRun(entry, project, block, {})
    return (user) => {
      try {
        run.run(block.all)
      } catch (error) {
        if (!(error instanceof PlacedFault)) throw error
        throw new UserError(`${quote(entry.name)} fails for the user ${quote(user.id)}. ${error.message}`)
      }
      return experimentJson(run, 0, labels)
    }
  }

  /** The segment is drawn among only the members that force users. Unless one of them has the user, its owner runs. */
  #byMember(namespace: Namespace): Read {
    const {members} = namespace
    const place = this.#compile({...namespace, members: members.filter(({force}) => force)})
    const owners = new Map<unknown, Member>(
      members.flatMap((member) => member.segments.map((segment) => [segment, member])),
    )
    return (user) => {
      const placed = place(user)
      const owner = placed.experiment === null && owners.get(placed.segment)
      return owner ? (this.#runs.get(owner) ?? this.#add(owner, namespace, [owner]))(user) : placed
    }
  }
}
