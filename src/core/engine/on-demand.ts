import type {Primitive} from '../model/expression.js'
import type {Experiment, Member, Namespace, Project} from '../model/project.js'
import {Assigner, type Assignment, type ExperimentAssignment, type Labels} from './assign.js'
import {Block} from './block.js'
import {loadUsers, type User} from './context.js'
import {type EntryRun, Evaluator, withOnly} from './evaluator.js'
import {Inputs} from './inputs.js'
import type {NamespaceRun} from './namespace.js'
import {RulesRun} from './rules.js'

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

function remembered<K, V>(known: Map<K, V>, key: K, make: () => V): V {
  let value = known.get(key)
  if (value === undefined) known.set(key, (value = make()))
  return value
}

/** The evaluator, one name at a time. A piece is compiled when it is first read, and only the last user is kept. */
export class OnDemand {
  readonly entries: ReadonlyMap<string, Experiment | Namespace>
  private readonly controlNames: ReadonlySet<string>
  private readonly assigner: Assigner
  private readonly runs = new Map<Experiment | Namespace, EntryRun>()
  private readonly owners = new Map<Namespace, Map<number, Member>>()
  private readonly controls = new Map<string, () => Primitive>()
  private allRules: Assigner | undefined
  private loaded: User | undefined

  constructor(
    readonly project: Project,
    readonly labels: Labels,
  ) {
    this.entries = new Map(project.experiments.map((entry) => [entry.name, entry]))
    this.controlNames = new Set(project.controls.map(({name}) => name))
    this.assigner = new Assigner(new Evaluator(withOnly(project, []), new Block(1)), labels)
  }

  control(name: string, user: User): Primitive | undefined {
    if (!this.controlNames.has(name)) return undefined
    const read = remembered(this.controls, name, () => {
      const inputs = new Inputs(this.assigner.evaluator.block, this.project.settings.unit)
      const rules = new RulesRun(partDeciding(name, this.project), inputs)
      const run = rules.controls.find(({control}) => control.name === name)!
      return () => (rules.run(), rules.value(run, 0))
    })
    this.load(user)
    return read()
  }

  /** Throws if its script fails for the user. */
  experiment(entry: Experiment | Namespace, user: User): ExperimentAssignment {
    this.load(user)
    return this.assigner.experiment(entry.kind === 'namespace' ? this.runNamespace(entry) : this.run(entry), 0)
  }

  /** The user's JSON, with no experiments in it yet. */
  rules(user: User): Assignment {
    this.allRules ??= new Assigner(new Evaluator({...this.project, experiments: []}, new Block(1)), this.labels)
    return this.allRules.assign(user)
  }

  private load(user: User): void {
    if (user === this.loaded) return
    const names = [...(this.loaded?.context.keys() ?? []), ...user.context.keys()]
    loadUsers(this.assigner.evaluator.block, [(this.loaded = user)], names)
  }

  private run(key: Experiment | Namespace, entry = (): Experiment | Namespace => key): EntryRun {
    const {evaluator} = this.assigner
    const run = remembered(this.runs, key, () => evaluator.add(entry()))
    evaluator.runEntry(run)
    return run
  }

  /** The segment is drawn among only the members that force users. Unless one of them has the user, its owner runs. */
  private runNamespace(namespace: Namespace): EntryRun {
    const {members} = namespace
    const first = this.run(namespace, () => ({
      ...namespace,
      members: members.filter(({force}) => force),
    })) as NamespaceRun
    const owners = remembered(
      this.owners,
      namespace,
      () => new Map(members.flatMap((member) => member.segments.map((segment) => [segment, member]))),
    )
    const owner = first.member(0) ? undefined : owners.get(first.segments[0]!)
    return owner ? this.run(owner, () => ({...namespace, members: [owner]})) : first
  }
}
