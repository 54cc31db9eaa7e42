import {SourceError} from '../base/errors.js'
import {listOf, quote} from '../base/words.js'
import type {Flag} from '../model/flag.js'
import type {Experiment, Namespace, Project} from '../model/project.js'
import {PlacedFault} from '../planout/expression.js'
import {lower} from '../runtimes/scripts.js'
import type {Block} from './bulk/block.js'
import {ExperimentRun, type RunOptions} from './experiment.js'
import {FlagRun} from './flag.js'
import {Inputs} from './inputs.js'
import {NamespaceRun} from './namespace.js'
import {RulesRun} from './rules.js'

export type EntryRun = ExperimentRun | NamespaceRun

/** The one evaluator: a project compiled for a block of users. Every command that assigns anyone runs it. */
export class Evaluator {
  readonly rules: RulesRun
  readonly entries: EntryRun[] = []
  readonly flags: FlagRun[]

  constructor(
    readonly project: Project,
    readonly block: Block,
    readonly options: RunOptions = {},
  ) {
    this.rules = new RulesRun(project, new Inputs(block, project.settings.unit))
    for (const entry of project.experiments) this.add(entry)
    const flags = options.withoutFlags ? [] : (project.flags ?? [])
    this.flags = flags.map((flag) => new FlagRun(flag, project, block, options))
  }

  /** Compiles one more experiment or namespace, for a caller that takes a project in piece by piece. */
  add(entry: Experiment | Namespace): void {
    const {project, block, options} = this
    this.entries.push(
      entry.kind === 'namespace'
        ? new NamespaceRun(entry, project, block, options)
        : new ExperimentRun(entry, project, block, options),
    )
  }

  run(): void {
    this.rules.run()
    for (const entry of this.entries) this.runEntry(entry)
    for (const flag of this.flags) flag.run(this.block.all)
  }

  /** A script that fails for a user throws, naming the user and the place. */
  runEntry(run: EntryRun): void {
    try {
      run.run(this.block.all)
    } catch (error) {
      if (!(error instanceof PlacedFault)) throw error
      const {fault, at, row} = error
      const absent = this.absentInputs(run instanceof NamespaceRun ? run.member(row)!.entry : run.entry, row)
      const message = `${quote(run.entry.name)} fails for the user ${quote(this.block.id(row))}. ${fault.message}`
      const hint =
        absent.length > 0
          ? `This user has no ${listOf(absent.map(quote), 'or')}, which the script reads as null.`
          : undefined
      throw new SourceError([{code: fault.code, at, message, hint}])
    }
  }

  /** The inputs that a script needs and the user in this row lacks. */
  absentInputs(experiment: Experiment, row: number): string[] {
    const inputs = new Inputs(this.block, this.project.settings.unit, experiment.unit)
    const read = [...lower(experiment, this.project.operators).facts.inputs]
    return read.filter(([name, {needed}]) => needed && inputs.value(name)(row) === undefined).map(([name]) => name)
  }
}

/** The project cut down to some experiments and flags, with no rules. */
export function withOnly(project: Project, experiments: (Experiment | Namespace)[], flags: Flag[] = []): Project {
  return {...project, controls: [], rules: [], experiments, flags, archived: []}
}
