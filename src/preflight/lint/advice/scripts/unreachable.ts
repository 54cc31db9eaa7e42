import type {Problem} from '../../../../core/base/problem.js'
import type {Branch, ScriptNode} from '../../../../core/model/script.js'
import {callsOf, nodesOf, operandsOf} from '../../../../core/planout/nodes.js'
import {isOrder} from '../../paths/comparisons.js'
import type {Paths} from '../../paths/paths.js'
import {enrols} from '../arms/context.js'
import type {Advisor, Study} from '../study.js'
import {isCap, isFullRamp, isPrecaution, isSafetyNet, isSwitchAtRest, onlyTurnsAway} from './deliberate-tests.js'
import {isCall, readsIn} from './reading.js'
import {bareAlternative, settledHint} from './settled-hint.js'

const mayReturn = (node: ScriptNode): boolean => nodesOf(node).some(({kind}) => kind === 'return')

/** `x != 'a' || x != 'b'` spells out no case: it is a slip for `&&`. */
const isEitherNot = (test: ScriptNode): boolean =>
  isCall(test, 'or') && operandsOf(test).every((part) => isCall(part, 'not'))

function effectOf(outcome: boolean, skipped: ScriptNode[]): string {
  if (skipped.length === 0) return outcome ? 'so it keeps nobody out' : 'so it lets nobody in'
  if (skipped.every(onlyTurnsAway)) return 'so it turns nobody away'
  return outcome ? 'so no user takes a later branch' : 'so no user takes its branch'
}

class Search {
  readonly problems: Problem[] = []
  /** Variables that hold a test which has been reported. */
  readonly #settled = new Set<string>()
  readonly #paths: Paths
  readonly #enrols: boolean

  constructor(private readonly study: Study) {
    // An outcome with no odds is either retired, or reported as an arm.
    this.#paths = study.follow({ignoreOdds: true})
    this.#enrols = this.#paths.enrolling.length > 0
    if (!this.#paths.followed) return
    this.#visit(study.script, false)
    const last = this.#paths.endings.at(-1)?.by
    if (this.#enrols || this.problems.length > 0 || !last) return
    const hint = 'Return true for those in the test. To keep everyone out, use "status: paused".'
    this.#report(last, `No user${this.#inside} is enrolled: every path through the script turns its users away.`, hint)
  }

  get #inside(): string {
    return this.study.experiment.when ? ' inside "when"' : ''
  }

  get #withoutWhen(): Paths {
    return this.study.follow({ignoreOdds: true, ignoreWhen: !!this.study.experiment.when})
  }

  #report({at}: ScriptNode, message: string, hint: string): void {
    this.problems.push({code: 'unreachable', at, message, hint})
  }

  #visit(node: ScriptNode, afterReturns: boolean): void {
    if (node.kind === 'seq') this.#sequence(node.body)
    else if (node.kind === 'cond') this.#branches(node.branches, afterReturns)
    else if (node.kind === 'return' && node.value.kind === 'call' && !afterReturns) this.#test(node.value, [], false)
    else if (node.kind === 'set' && node.value.kind === 'call') {
      const {value} = node
      const cutsDraw = isOrder(value.op) && this.#paths.sourcesAt(value).draws.length > 0
      if ((cutsDraw || bareAlternative(value)) && this.#test(value, [], false)) this.#settled.add(node.name)
    }
  }

  #sequence(body: ScriptNode[]): void {
    let [explained, afterReturns] = [false, false]
    for (const [i, statement] of body.entries()) {
      if (!this.#paths.reaches(statement)) {
        const byWhen = this.#withoutWhen.reaches(statement)
        if (explained || (byWhen && this.#enrols && body.slice(i).every(onlyTurnsAway))) return
        const message = `No user${byWhen ? this.#inside : ''} reaches this statement: the script has always returned by now.`
        return this.#report(statement, message, 'Move it above the "return", or remove one of them.')
      }
      const before = this.problems.length
      this.#visit(statement, afterReturns)
      if (!mayReturn(statement)) continue
      afterReturns = true
      explained ||= this.problems.length > before
    }
  }

  #branches(branches: Branch[], afterReturns: boolean): void {
    for (const [i, {test, then}] of branches.entries()) {
      if (!this.#paths.reaches(test)) return
      if (branches.length === 1 && isCap({test, then}) && !this.#paths.reaches(then)) return
      const later = branches.slice(i + 1).map((branch) => branch.then)
      const isLastCase =
        later.length === 0 ? i > 0 || afterReturns : i > 0 && isSafetyNet(branches[i + 1]!, branches.slice(0, i + 1))
      this.#test(test, this.#paths.reaches(then) ? later : [then], isLastCase && !isEitherNot(test))
      if (this.#paths.reaches(then)) this.#visit(then, false)
    }
  }

  /** `skipped` is what nobody runs if the test is settled. The last of some cases may spell out all that is left. */
  #test(test: ScriptNode, skipped: ScriptNode[], isLastCase: boolean): boolean {
    if (readsIn(test).some(({name}) => this.#settled.has(name))) return false
    const part = callsOf(test).find((node) => bareAlternative(node) && this.#paths.outcomeOf(node) === true)
    const outcome = this.#paths.outcomeOf(test)
    if (part) return this.#reportTest(part, true, false)
    if (outcome === undefined) {
      const alternatives = callsOf(test).flatMap((node) => (node.op === 'or' ? operandsOf(node) : []))
      const idle = alternatives.find(
        (node) =>
          isCall(node, 'equals') && this.#withoutWhen.outcomeOf(node) === false && !isPrecaution(node, this.study),
      )
      return idle !== undefined && this.#reportTest(idle, false, false)
    }
    if ((outcome && isLastCase) || isPrecaution(test, this.study)) return false
    const losesNothing = this.#enrols && skipped.every(onlyTurnsAway)
    if (this.#enrols && isSwitchAtRest(test, outcome, losesNothing, this.study)) return false
    const isGate = losesNothing && skipped.length > 0 && this.study.facts.draws.length > 1
    if (isGate && isFullRamp(test, this.#paths)) return false
    const byWhen = this.#withoutWhen.outcomeOf(test) === undefined
    // A script may repeat its own `when`.
    if (byWhen && losesNothing) return false
    return this.#reportTest(test, outcome, byWhen, skipped)
  }

  #reportTest(test: ScriptNode, outcome: boolean, byWhen: boolean, skipped: ScriptNode[] = []): true {
    const who = byWhen ? 'the users inside "when"' : 'the users who reach it'
    const effect = this.#enrols ? effectOf(outcome, skipped) : 'and nobody is enrolled'
    const message = `This test is ${outcome ? 'always' : 'never'} true for ${who}, ${effect}.`
    const hint = byWhen ? 'Change "when" or the test, so that they agree.' : settledHint(test, this.#paths)
    this.#report(test, message, hint)
    return true
  }
}

/** In a live experiment, every statement is for somebody and every test can go either way. */
export const unreachable: Advisor = (study) => {
  const decides = study.nodes.some(
    (node) => node.kind === 'cond' || node.kind === 'return' || isCall(node, 'or', '<', '<=', '>', '>='),
  )
  return enrols(study.experiment) && decides ? new Search(study).problems : []
}
