import type {Expression, Primitive} from '../../core/model/expression.js'
import type {Project, Rule} from '../../core/model/project.js'
import {Encoder} from './encoder.js'
import {all, any, type Formula, isIn, not} from './formula.js'
import {Search, type Solution} from './search.js'
import {type Witness, WitnessFinder} from './witness.js'

interface RuleLogic {
  matches: Formula
  /** It matches, and no earlier rule that shares a control has applied. */
  applies: Formula
}

/** One way to meet some conditions. */
export interface Way {
  witness: Witness
  ids: Iterable<Primitive>
}

export interface Ways {
  ways: Way[]
  /** Nobody meets the conditions but the IDs of these ways. */
  complete: boolean
}

const MOST_WAYS = 12

/** Answers questions about who can match what. Where it cannot tell, it says that things are possible. */
export class Reasoner {
  private readonly encoder: Encoder
  private readonly search = new Search()
  private readonly finder: WitnessFinder
  private readonly logic = new Map<Rule, RuleLogic>()
  private readonly setters = new Map<string, Rule[]>()
  private readonly order: Map<Rule, number>
  private readonly dead = new Map<Rule, boolean>()

  constructor(project: Project) {
    this.encoder = new Encoder(project.lists)
    this.finder = new WitnessFinder(project)
    this.order = new Map(project.rules.map((rule, index) => [rule, index]))
    const applied = new Map<string, Formula[]>()
    for (const rule of project.rules) {
      const controls = [...rule.config.keys()]
      for (const control of controls.filter((name) => !applied.has(name))) {
        applied.set(control, [])
        this.setters.set(control, [])
      }
      // A rule with a mistake may turn out to match anyone, or no one.
      const matches = rule.when
        ? this.encoder.truth(rule.when).yes
        : isIn({meaning: {kind: 'mistake'}, universe: [0, 2]}, [1, 2])
      const applies = all([matches, all(controls.map((control) => not(any(applied.get(control)!))))], true)
      this.logic.set(rule, {matches, applies})
      for (const control of controls) {
        applied.get(control)!.push(applies)
        this.setters.get(control)!.push(rule)
      }
    }
  }

  private solve(...parts: Formula[]): Solution | 'none' | 'undecided' {
    return this.search.solve(all(parts), this.finder.feasible)
  }

  /** False only if it is proved that no user meets all the conditions. */
  satisfiable(...conditions: Expression[]): boolean {
    return this.solve(...conditions.map((condition) => this.encoder.truth(condition).yes)) !== 'none'
  }

  /** False only if it is proved that the condition is, for every user, true or unknown. */
  falsifiable(condition: Expression): boolean {
    return this.solve(this.encoder.truth(condition).no) !== 'none'
  }

  /** False only if it is proved that whoever meets all the conditions also meets one of the `others`. */
  satisfiableWithout(conditions: Expression[], others: Expression[]): boolean {
    const yes = (condition: Expression): Formula => this.encoder.truth(condition).yes
    return this.solve(...conditions.map(yes), not(any(others.map(yes)))) !== 'none'
  }

  /** Different ways to meet all the conditions and, if a rule is given, to have it apply. */
  waysTo(conditions: Expression[], rule?: Rule): Ways {
    const parts = conditions.map((condition) => this.encoder.truth(condition).yes)
    if (rule) parts.push(this.logic.get(rule)!.applies)
    const ways: Way[] = []
    for (let closed = true; ways.length < MOST_WAYS;) {
      const solution = this.solve(...parts)
      if (typeof solution === 'string') return {ways, complete: closed && solution === 'none'}
      const {ids, complete} = this.finder.idsFor(solution)
      ways.push({witness: this.finder.find(solution), ids})
      closed &&= complete
      parts.push(not(all([...solution].map(([variable, set]) => isIn(variable, set)))))
    }
    return {ways, complete: false}
  }

  /** True only if it is proved that the rule applies to nobody. */
  isDead(rule: Rule): boolean {
    if (!this.dead.has(rule))
      this.dead.set(rule, rule.when !== undefined && this.solve(this.logic.get(rule)!.applies) === 'none')
    return this.dead.get(rule)!
  }

  /** The earlier rules that share a control with this one, in order. */
  rivalsOf(rule: Rule): Rule[] {
    const earlier = [...rule.config.keys()].flatMap((control) => {
      const setters = this.setters.get(control)!
      return setters.slice(0, setters.indexOf(rule))
    })
    return [...new Set(earlier)].sort((a, b) => this.order.get(a)! - this.order.get(b)!)
  }

  /** Whether some user may match `rule` while `rival` applies. */
  mayPreempt(rival: Rule, rule: Rule): boolean {
    return this.solve(this.logic.get(rule)!.matches, this.logic.get(rival)!.applies) !== 'none'
  }

  /** A user who matches `rule` and to whom `rival` applies, if one is found. */
  preemptedUser(rival: Rule, rule: Rule): Witness | undefined {
    const solution = this.solve(this.logic.get(rule)!.matches, this.logic.get(rival)!.applies)
    return typeof solution === 'string' ? undefined : this.finder.find(solution)
  }
}

const reasoners = new WeakMap<Project, Reasoner>()

export function reasonerFor(project: Project): Reasoner {
  if (!reasoners.has(project)) reasoners.set(project, new Reasoner(project))
  return reasoners.get(project)!
}
