import {SourceError} from '../../core/base/errors.js'
import {Written} from '../../core/base/written.js'
import {Block} from '../../core/engine/bulk/block.js'
import {type ContextReader, loadUsers} from '../../core/engine/context.js'
import {Evaluator, withOnly} from '../../core/engine/evaluator.js'
import {NamespaceRun} from '../../core/engine/namespace.js'
import {Fate} from '../../core/engine/rules.js'
import type {Experiment, Project, Rule} from '../../core/model/project.js'
import {cellKey} from '../../core/planout/analysis/cells.js'
import {asWritten, fits, type Typed} from './contexts.js'
import {entryOf, type Goal} from './goals.js'

export const BLOCK_SIZE = 1024

export interface Target {
  experiment?: Experiment | undefined
  rule?: Rule | undefined
  others: Goal[]
}

export interface Hit {
  /** Null for a rule. */
  variant: string | null
  user: string
  typed: Typed
  forced: boolean
}

type ArmReader = (row: number) => {variant: string; forced: boolean} | undefined

/** Runs IDs through the evaluator, for only the part of the project that the target concerns. */
export class Scanner {
  /** Why a context was given up. */
  fault: SourceError | undefined
  private readonly evaluator: Evaluator
  private readonly own: ArmReader | undefined
  private readonly conditions: ((row: number) => boolean)[]

  /** `units` are inputs that take the user's ID as their value, unless the context gives them one. */
  constructor(
    project: Project,
    {experiment, rule, others}: Target,
    private readonly reader: ContextReader,
    private readonly units: string[],
  ) {
    const involved = [...(experiment ? [experiment] : []), ...others.map((other) => other.experiment)]
    const part = withOnly(project, [...new Set(involved.map((each) => entryOf(project, each)))])
    const rules = rule
      ? {controls: project.controls, rules: project.rules.slice(0, project.rules.indexOf(rule) + 1)}
      : {}
    this.evaluator = new Evaluator({...part, ...rules}, new Block(BLOCK_SIZE))
    this.own = experiment && this.armReader(experiment)
    this.conditions = others.map((other) => {
      const [read, key] = [this.armReader(other.experiment), cellKey(other.variant)]
      return (row) => {
        const arm = read(row)
        return arm !== undefined && cellKey(arm.variant) === key
      }
    })
    if (rule) this.conditions.push((row) => this.evaluator.rules.rules.at(-1)!.fates[row] === Fate.Applied)
  }

  /** For each ID, what it gets if it meets the conditions. Nothing if a script fails in this context. */
  scan(ids: string[], typed: Typed): (Hit | undefined)[] {
    const {reader, evaluator} = this
    const shared = reader.read(asWritten(typed))
    const open = this.units.filter((name) => !shared.has(name))
    const unitsOf = (id: string): [string, string][] =>
      open.flatMap((name) => (fits(reader, name, id) ? [[name, id]] : []))
    const users = ids.map((id) => ({
      id,
      context:
        open.length === 0
          ? shared
          : new Map([...shared, ...unitsOf(id).map(([name]) => [name, reader.value(name, new Written(id))!] as const)]),
    }))
    loadUsers(evaluator.block, users, reader.names)
    try {
      evaluator.run()
    } catch (error) {
      if (!(error instanceof SourceError)) throw error
      this.fault ??= error
      return []
    }
    return ids.map((user, row) => {
      const arm = this.own ? this.own(row) : {variant: null, forced: false}
      if (!arm || !this.conditions.every((holds) => holds(row))) return undefined
      const all = open.length === 0 ? typed : {...typed, ...Object.fromEntries(unitsOf(user))}
      return {variant: arm.variant, forced: arm.forced, user, typed: all}
    })
  }

  private armReader(experiment: Experiment): ArmReader {
    const entry = entryOf(this.evaluator.project, experiment)
    const run = this.evaluator.entries.find((each) => each.entry === entry)!
    return (row) => {
      if (run instanceof NamespaceRun && run.member(row)?.entry.name !== experiment.name) return undefined
      const variant = run.variant(row) ?? run.winner(row)
      return variant === undefined ? undefined : {variant, forced: run.forced(row)}
    }
  }
}
