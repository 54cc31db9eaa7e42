import {type JsonMap, setOwn} from '../base/json-value.js'
import type {FlagReason} from '../flags/runtime.js'
import type {Primitive} from '../model/expression.js'
import type {FlagRuntimeName} from '../model/flag.js'
import type {Member, Project, RuntimeName} from '../model/project.js'
import {toJsonValue} from '../planout/values.js'
import {ContextReader, loadUsers, type User} from './context.js'
import type {EntryRun, Evaluator} from './evaluator.js'
import {readParams} from './experiment.js'
import type {FlagRun} from './flag.js'
import {NamespaceRun} from './namespace.js'
import {Fate, type RulesRun} from './rules.js'

export interface ExperimentAssignment {
  enrolled: boolean
  /** In a namespace: the member that holds the user's segment, or null. */
  experiment?: string | null
  /** In a namespace. Null in a fallback payload, which is for nobody in particular. */
  segment?: number | null
  /** Null unless the user is enrolled or forced. */
  variant: string | null
  /** The winner of a completed experiment, for a user who gets it. */
  winner?: string
  /** The user is named in `force`, and so makes no results. */
  forced?: true
  params: JsonMap
  /** For analytics. Null in a namespace where the user is in no member. */
  label: string | null
  runtime: RuntimeName | FlagRuntimeName
  /** For a flag: what decided its value. */
  reason?: FlagReason
}

/** Everything that one user gets. */
export interface Assignment {
  user: string
  controls: Record<string, Primitive>
  /** The rules that applied. */
  rules: string[]
  experiments: Record<string, ExperimentAssignment>
  /** The labels of every control, and of the rules that applied. */
  labels: {controls: Record<string, string>; rules: Record<string, string>}
}

/** The label of each control, rule and experiment, by name. They are worked out with the hashes, outside the core. */
export type Labels = Record<'control' | 'rule' | 'experiment', ReadonlyMap<string, string>>

export function experimentJson(run: EntryRun, row: number, labels: Labels): ExperimentAssignment {
  const enrolled = run.enrolled(row)
  const variant = run.variant(row)
  const params = readParams(run.params, row)
  const winner = run.winner(row)
  const {name, runtime} = run.entry
  let result: ExperimentAssignment
  if (run instanceof NamespaceRun) {
    const member = run.member(row)?.entry as Member | undefined
    const label = member ? labels.experiment.get(member.name)! : null
    result = {
      enrolled,
      experiment: member?.shortName ?? null,
      segment: run.segments[row]!,
      variant,
      params,
      label,
      runtime,
    }
  } else result = {enrolled, variant, params, label: labels.experiment.get(name)!, runtime}
  if (winner !== undefined) result.winner = winner
  if (run.forced(row)) result.forced = true
  return result
}

function flagJson(run: FlagRun, row: number, labels: Labels): ExperimentAssignment {
  const {name, runtime} = run.entry
  const variant = run.variant(row)
  return {
    enrolled: variant !== undefined,
    variant: variant?.name ?? null,
    params: variant ? {value: toJsonValue(variant.value)} : {},
    label: labels.experiment.get(name)!,
    runtime,
    reason: run.reason(row),
  }
}

/** A user's JSON, with no experiments in it yet. */
export function rulesJson(
  user: string,
  rules: RulesRun,
  row: number,
  labels: Labels,
  controlLabels: Record<string, string>,
): Assignment {
  const result: Assignment = {
    user,
    controls: {},
    rules: [],
    experiments: {},
    labels: {controls: {...controlLabels}, rules: {}},
  }
  for (const run of rules.controls) setOwn(result.controls, run.control.name, rules.value(run, row))
  for (const {rule, fates} of rules.rules) {
    if (fates[row] !== Fate.Applied) continue
    result.rules.push(rule.name)
    setOwn(result.labels.rules, rule.name, labels.rule.get(rule.name)!)
  }
  return result
}

/** Turns the evaluator's columns into one user's JSON. */
export class Assigner {
  readonly project: Project
  readonly contexts: ContextReader
  private readonly controlLabels: Record<string, string>

  constructor(
    readonly evaluator: Evaluator,
    readonly labels: Labels,
  ) {
    this.project = evaluator.project
    this.contexts = new ContextReader(this.project)
    this.controlLabels = Object.fromEntries(labels.control)
  }

  /** Loads users without evaluating them, for a caller that needs only part of the project. */
  load(users: readonly User[]): void {
    loadUsers(this.evaluator.block, users, this.contexts.names)
  }

  assign(user: User): Assignment {
    return this.assignAll([user])[0]!
  }

  /** At most as many users as the block holds. */
  assignAll(users: readonly User[]): Assignment[] {
    this.load(users)
    this.evaluator.run()
    return users.map(({id}, row) => this.assignment(id, row))
  }

  experiment(run: EntryRun, row: number): ExperimentAssignment {
    return experimentJson(run, row, this.labels)
  }

  private assignment(user: string, row: number): Assignment {
    const {rules, entries, flags, options} = this.evaluator
    const result = rulesJson(user, rules, row, this.labels, this.controlLabels)
    for (const [name, value] of options.overrides ?? [])
      if (Object.hasOwn(result.controls, name)) setOwn(result.controls, name, toJsonValue(value) as Primitive)
    for (const run of entries) setOwn(result.experiments, run.entry.name, this.experiment(run, row))
    for (const run of flags) setOwn(result.experiments, run.entry.name, flagJson(run, row, this.labels))
    return result
  }
}
