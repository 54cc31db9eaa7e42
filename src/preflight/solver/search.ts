import type {Formula, Variable} from './formula.js'
import {type PointSet, restrict, within} from './sets.js'

/** The values left to each variable that was decided. The formula holds for all of them. */
export type Solution = ReadonlyMap<Variable, PointSet>

type Atom = Extract<Formula, {kind: 'in'}>

/** Steps for one question, and for all those about one project. Past either, the answer is "undecided". */
const STEPS_PER_QUESTION = 300_000
const STEPS_PER_PROJECT = 60_000_000
/** Keeps the recursion well inside the stack. */
const DEEPEST = 1500

const GAVE_UP = new Error('The search ran out of steps.')

let passes = 0

/** Splits variables' domains until the formula is decided, and jumps back past choices that a conflict did not involve. */
export class Search {
  private readonly domains = new Map<Variable, PointSet>()
  private projectSteps = STEPS_PER_PROJECT
  private steps = 0

  /** `feasible` may rule out a solution on grounds that the formula does not know. */
  solve(formula: Formula, feasible: (solution: Solution) => boolean): Solution | 'none' | 'undecided' {
    const allowed = (this.steps = Math.min(STEPS_PER_QUESTION, Math.max(this.projectSteps, 1000)))
    this.domains.clear()
    try {
      return this.decide(formula, feasible, 0) ? 'none' : new Map(this.domains)
    } catch (error) {
      if (error === GAVE_UP) return 'undecided'
      throw error
    } finally {
      this.projectSteps -= allowed - this.steps
    }
  }

  /** Gives the variables to blame if there is no solution. Otherwise the domains hold one. */
  private decide(
    formula: Formula,
    feasible: (solution: Solution) => boolean,
    depth: number,
  ): Set<Variable> | undefined {
    passes++
    const value = this.evaluate(formula, depth)
    if (value === true) return feasible(this.domains) ? undefined : new Set(this.domains.keys())
    if (value === false) return blame(formula, new Set())

    const [{variable, set}, wanted] = nextAtom(formula, true)
    const earlier = this.domains.get(variable)
    const blamed = new Set<Variable>()
    for (const inside of [wanted, !wanted]) {
      const domain = restrict(earlier ?? variable.universe, set, inside)
      this.steps -= (domain.length + set.length) >> 3
      this.domains.set(variable, domain)
      const conflict = this.decide(formula, feasible, depth + 1)
      if (!conflict) return undefined
      if (earlier) this.domains.set(variable, earlier)
      else this.domains.delete(variable)
      if (!conflict.has(variable)) return conflict
      for (const culprit of conflict) blamed.add(culprit)
    }
    return blamed
  }

  private evaluate(formula: Formula, depth: number): boolean | undefined {
    if (typeof formula === 'boolean') return formula
    if (formula.pass === passes) return formula.value
    if (--this.steps < 0 || depth > DEEPEST) throw GAVE_UP
    let value: boolean | undefined
    if (formula.kind === 'in') {
      const domain = this.domains.get(formula.variable) ?? formula.variable.universe
      this.steps -= domain.length >> 3
      value = within(domain, formula.set)
    } else if (formula.kind === 'not') {
      value = this.evaluate(formula.part, depth + 1)
      value = value === undefined ? value : !value
    } else {
      const decisive = formula.kind === 'any'
      value = !decisive
      for (let i = 0; i < formula.count && value !== decisive && (value !== undefined || !formula.patient); i++) {
        const part = this.evaluate(formula.parts[i]!, depth + 1)
        if (part !== !decisive) value = part
      }
    }
    formula.pass = passes
    return (formula.value = value)
  }
}

const valueOf = (formula: Formula): boolean | undefined => (typeof formula === 'boolean' ? formula : formula.value)

/** The first undecided atom, and the outcome of it that leads toward `wanted`. */
function nextAtom(formula: Formula, wanted: boolean): [Atom, boolean] {
  const open = formula as Exclude<Formula, boolean>
  if (open.kind === 'in') return [open, wanted]
  return open.kind === 'not'
    ? nextAtom(open.part, !wanted)
    : nextAtom(
        open.parts.find((part) => valueOf(part) === undefined)!,
        wanted,
      )
}

/** Adds the variables on which the formula's value in this pass rests. */
function blame(formula: Formula, variables: Set<Variable>): Set<Variable> {
  if (typeof formula === 'boolean' || formula.blamed === passes) return variables
  formula.blamed = passes
  if (formula.kind === 'in') return variables.add(formula.variable)
  if (formula.kind === 'not') return blame(formula.part, variables)
  const decisive = formula.kind === 'any'
  if (formula.value === decisive)
    return blame(
      formula.parts.find((part) => valueOf(part) === decisive)!,
      variables,
    )
  for (let i = 0; i < formula.count; i++) blame(formula.parts[i]!, variables)
  return variables
}
