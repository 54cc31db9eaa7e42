import type {Primitive} from '../model/expression.js'
import type {Control, Project, Rule} from '../model/project.js'
import {Selection} from '../runtimes/hashing/text-column.js'
import {blockUsers} from './conditions.js'
import type {Inputs} from './inputs.js'
import {fillRows, type Filter} from './rows.js'

export const NO_RULE = -1

export const Fate = {Unmatched: 0, Skipped: 1, Applied: 2} as const

export interface RuleRun {
  rule: Rule
  fates: Uint8Array
  /** In the current block. */
  matched: number
  applied: number
}

export interface ControlRun {
  control: Control
  /** The index of the rule that set it, or NO_RULE. */
  setBy: Int32Array
}

/** Runs the rules top to bottom for a block of users. */
export class RulesRun {
  readonly rules: RuleRun[]
  readonly controls: ControlRun[]
  readonly #steps: {filter: Filter; targets: Int32Array[]}[]
  readonly #matching: Selection
  readonly #inputs: Inputs

  constructor(project: Pick<Project, 'controls' | 'rules' | 'lists'>, inputs: Inputs) {
    this.#inputs = inputs
    const {capacity} = inputs.block
    const users = blockUsers(inputs, project)
    this.#matching = new Selection(capacity)
    this.controls = project.controls.map((control) => ({control, setBy: new Int32Array(capacity)}))
    this.rules = project.rules.map((rule) => ({rule, fates: new Uint8Array(capacity), matched: 0, applied: 0}))
    const byName = new Map(this.controls.map(({control, setBy}) => [control.name, setBy]))
    this.#steps = project.rules.map(({when, config}) => ({
      filter: inputs.block.filter(when!, inputs, users),
      targets: [...config.keys()].map((name) => byName.get(name)!),
    }))
  }

  run(): void {
    const matching = this.#matching
    for (const {setBy} of this.controls) fillRows(setBy, NO_RULE)
    for (let index = 0; index < this.rules.length; index++) {
      const run = this.rules[index]!
      const {filter, targets} = this.#steps[index]!
      filter(this.#inputs.block.all, matching)
      fillRows(run.fates, Fate.Unmatched)
      run.matched = matching.count
      run.applied = applyRule(index, matching, targets, run.fates)
    }
  }

  value({control, setBy}: ControlRun, row: number): Primitive {
    return this.rules[setBy[row]!]?.rule.config.get(control.name) ?? control.fallback
  }
}

/** A rule applies whole or not at all: any control that is already set skips it. */
function applyRule(index: number, {rows, count}: Selection, targets: Int32Array[], fates: Uint8Array): number {
  let applied = 0
  for (let i = 0; i < count; i++) {
    const row = rows[i]!
    let free = NO_RULE
    for (let t = 0; t < targets.length; t++) free &= targets[t]![row]!
    if (free === NO_RULE) {
      for (let t = 0; t < targets.length; t++) targets[t]![row] = index
      applied++
    }
    fates[row] = free === NO_RULE ? Fate.Applied : Fate.Skipped
  }
  return applied
}
