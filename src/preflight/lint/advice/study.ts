import type {JsonMap} from '../../../core/base/json-value.js'
import type {Problem} from '../../../core/base/problem.js'
import type {Experiment, Namespace, Project} from '../../../core/model/project.js'
import type {CallNode, ScriptNode} from '../../../core/model/script.js'
import type {ScriptFacts} from '../../../core/planout/analysis/script-facts.js'
import {argument, nodesOf} from '../../../core/planout/nodes.js'
import {lower} from '../../../core/runtimes/scripts.js'
import type {Value} from '../../../core/planout/values.js'
import type {Assignment} from '../paths/path.js'
import {Paths, type Suppositions} from '../paths/paths.js'
import {isEmpty, isListed} from '../paths/possible.js'
import type {Read} from './scripts/reading.js'

/** One experiment or member, with what several checks want to know of it. */
export class Study {
  readonly script: ScriptNode
  readonly facts: ScriptFacts
  readonly nodes: ScriptNode[]
  readonly calls: CallNode[]
  readonly reads: Read[]
  readonly assignments: Assignment[]
  /** What lies under the experiment's params. */
  readonly defaults: JsonMap
  readonly #followed = new Map<string, Paths>()
  #oddsMatter: boolean | undefined

  constructor(
    readonly experiment: Experiment,
    readonly namespace: Namespace | undefined,
    readonly project: Project,
  ) {
    const {script, facts} = lower(experiment, project.operators)
    this.script = script
    this.facts = facts
    this.nodes = nodesOf(script)
    this.calls = this.nodes.filter((node) => node.kind === 'call')
    this.reads = this.nodes.filter((node) => node.kind === 'get')
    this.assignments = this.nodes.filter((node) => node.kind === 'set')
    this.defaults = namespace?.defaults ?? {}
  }

  /** What its authors say of it: the descriptions, and the comments in its design. */
  get notes(): string {
    const {description, design} = this.experiment
    const {file, start, end} = design.at
    const source = file.path.endsWith('.planout') ? file.text : file.text.slice(start, end)
    return [description, this.namespace?.description ?? '', ...(source.match(/(?<!\S)#.*/g) ?? [])].join('\n')
  }

  /** The script's paths, for the users inside `when`. */
  readonly follow = (suppose: Suppositions = {}): Paths => {
    // A supposition that changes nothing needs no analysis of its own.
    const ignoreOdds =
      suppose.ignoreOdds && (this.#oddsMatter ??= this.facts.draws.some(({node}) => this.#mayLackOdds(node)))
    const key = `${!!suppose.synthetic} ${!!ignoreOdds} ${!!suppose.ignoreWhen}`
    if (!this.#followed.has(key)) this.#followed.set(key, new Paths(this.experiment, this.project, suppose))
    return this.#followed.get(key)!
  }

  /** Whether some choice or side of a trial may have no chance. */
  #mayLackOdds(draw: CallNode): boolean {
    const odds = argument(draw, draw.op === 'bernoulliTrial' ? 'p' : 'weights')
    if (!odds) return false
    const values = this.follow().valuesAt(odds)
    const isChance = (value: Value): boolean =>
      Array.isArray(value)
        ? value.every((weight) => typeof weight === 'number' && weight > 0)
        : typeof value === 'number' && value > 0 && value < 1
    return isEmpty(values) || !isListed(values) || !values.listed.every(isChance)
  }
}

/** A check that looks at one experiment or member. */
export type Advisor = (study: Study) => Problem[]
