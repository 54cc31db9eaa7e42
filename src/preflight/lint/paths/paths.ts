// What values can each variable hold, on each path? The answers may allow too much, and never too little.
import type {Experiment, Project} from '../../../core/model/project.js'
import type {ScriptNode} from '../../../core/model/script.js'
import {childrenOf, nodesOf} from '../../../core/planout/nodes.js'
import {operatorTable} from '../../../core/planout/operators.js'
import {DRAWINGS} from '../../../core/runtimes/drawings.js'
import {lower} from '../../../core/runtimes/scripts.js'
import {assumingWhen, inputValues} from './inputs.js'
import {Knowledge} from './knowledge.js'
import {allSources, NO_SOURCES, type Path, type Sources, type Variable} from './path.js'
import {type Possible, union} from './possible.js'
import {Terms} from './terms.js'
import {type Exit, isStatement, type Visit, Walk} from './walk.js'

/** One way for a script to end. While they are few, the outcomes of a draw that is read have endings of their own. */
export interface Ending extends Exit {
  /** Those that are set. */
  variables: ReadonlyMap<string, Variable & {values: Possible}>
  /** What decided that the script ends here, and whether it enrols. */
  dependsOn: Sources
}

export interface Suppositions {
  /** Attributes are present and have their declared values. This shows what can happen, and not what cannot. */
  synthetic?: boolean
  /** An outcome counts even if its weight or probability is 0. */
  ignoreOdds?: boolean
  ignoreWhen?: boolean
}

export class Paths {
  /** False where compiled code hides a statement inside an expression. No answer holds then. */
  readonly followed: boolean
  readonly #walk: Walk
  #endings: Ending[] | undefined

  constructor(experiment: Experiment, project: Project, suppose: Suppositions) {
    const {script} = lower(experiment, project.operators)
    const {when, runtime} = experiment
    const terms = new Terms(inputValues(experiment, project, suppose.synthetic ?? false))
    const nothing = new Knowledge({style: DRAWINGS[runtime].draws, ignoreOdds: suppose.ignoreOdds ?? false})
    const inside = when && !suppose.ignoreWhen ? assumingWhen(when, true, nothing, terms) : []
    // A `when` that nobody meets has its own finding.
    const cases = inside.length > 0 || (when && suppose.synthetic) ? inside : [nothing]
    const start = cases.map((known): Path => ({known, variables: new Map(), dependsOn: NO_SOURCES, merged: false}))
    this.followed = !nodesOf(script).some((node) => expressionsIn(node).some(isStatement))
    this.#walk = new Walk(script, this.followed ? start : [], terms, operatorTable(project.operators))
  }

  get endings(): Ending[] {
    return (this.#endings ??= this.#walk.exits.map((exit) => {
      const {variables, known, dependsOn} = exit.path
      const held = [...variables].map(([name, each]) => [name, {...each, values: known.valuesOf(each.term)}] as const)
      return {...exit, variables: new Map(held), dependsOn}
    }))
  }

  /** The endings that enrol. */
  get enrolling(): Ending[] {
    return this.endings.filter(({enrolled}) => enrolled)
  }

  visitsTo(node: ScriptNode): Visit[] {
    return this.#walk.visits.get(node) ?? []
  }

  reaches(node: ScriptNode): boolean {
    return this.#walk.visits.has(node)
  }

  /** Of any expression, such as a draw, one of its arguments or its unit, over all who reach it. */
  valuesAt(node: ScriptNode): Possible {
    return union(this.visitsTo(node).flatMap(({path, term}) => (term ? path.known.valuesOf(term) : [])))
  }

  /** Undefined unless the test comes out one way for all who reach it. */
  outcomeOf(test: ScriptNode): boolean | undefined {
    const can = (holds: boolean): boolean =>
      this.visitsTo(test).some(({path, term}) => path.known.assuming(term!, holds).length > 0)
    const canHold = can(true)
    return canHold === can(false) ? undefined : canHold
  }

  sourcesAt(node: ScriptNode): Sources {
    return allSources(this.visitsTo(node).map(({path}) => this.#walk.sourcesOf(node, path)))
  }
}

function expressionsIn(node: ScriptNode): ScriptNode[] {
  if (node.kind === 'cond') return node.branches.map(({test}) => test)
  return node.kind === 'seq' ? [] : childrenOf(node)
}
