import type {Json} from '../../core/base/json-value.js'
import {formatCount, listOf, quote} from '../../core/base/words.js'
import type {Assigner, Assignment} from '../../core/engine/assign.js'
import {blockUsers, sampleGroupPrefix} from '../../core/engine/conditions.js'
import type {User} from '../../core/engine/context.js'
import type {EntryRun, Evaluator} from '../../core/engine/evaluator.js'
import type {ExperimentRun, RunOptions} from '../../core/engine/experiment.js'
import {Inputs} from '../../core/engine/inputs.js'
import {NamespaceRun} from '../../core/engine/namespace.js'
import {Fate, NO_RULE, type RuleRun} from '../../core/engine/rules.js'
import type {Expression} from '../../core/model/expression.js'
import type {Project} from '../../core/model/project.js'
import {USER_ID} from '../../core/model/queries.js'
import {describeValue, toJsonValue} from '../../core/planout/values.js'
import {compileExpression, nameIn} from '../../core/rules/functions.js'
import {attributesIn, conjunctsOf, partsOf, printExpression} from '../../core/rules/walk.js'
import {assignerFor} from './assigner.js'
import {explainFlag, type FlagStepExplanation} from './explain-flag.js'

export interface RuleExplanation {
  id: string
  fate: 'applied' | 'not_matched' | 'skipped'
  reason: string
  /** For a skipped rule: the earlier rules that had set some of its controls. */
  preempted_by?: string[]
}

export interface DrawExplanation {
  param: string
  operator: string
  hashed: string[]
  outcome: Json
}

export interface Explanation {
  rules: RuleExplanation[]
  /** Only a flag has `steps`. */
  experiments: {name: string; reason: string; draws: DrawExplanation[]; steps?: FlagStepExplanation[]}[]
}

export type ExplainedAssignment = Assignment & {explain: Explanation}

/** Says which tests decide a condition for the user in row 0, and from which facts. */
function why(condition: Expression, inputs: Inputs, project: Project): string {
  const users = blockUsers(inputs, project)
  inputs.block.scope = inputs.block.all
  const valueOf = (node: Expression): unknown => compileExpression(node, users)(0)
  const failed = conjunctsOf(condition).find((test) => valueOf(test) !== true)
  const shown = failed ?? condition
  const attributes = attributesIn(shown)
    .filter((name) => name !== USER_ID)
    .map((name) => [name, inputs.value(name)(0)] as const)
    .map(([name, value]) => `${name} is ${value === undefined ? 'absent' : describeValue(value)}`)
  const samples = partsOf(shown).flatMap((part) => {
    if (part.kind !== 'call' || part.name !== 'in-sample-group') return []
    const [group, id] = [nameIn(part.args[0]), part.args[2]!]
    const place = users.sample(group, id)(0)
    return place === undefined
      ? []
      : [`${quote(sampleGroupPrefix(group) + String(valueOf(id)))} hashes to ${(100 * place).toFixed(3)}%`]
  })
  const facts = [...new Set([...attributes, ...samples])]
  const result = !failed ? 'true' : valueOf(failed) === false ? 'false' : 'unknown'
  return `${printExpression(shown)} is ${result}${facts.length > 0 ? `: ${listOf(facts)}` : ''}`
}

function explainRule({rule, fates}: RuleRun, {rules, block, project}: Evaluator): RuleExplanation {
  const id = rule.name
  if (fates[0] !== Fate.Skipped) {
    return {
      id,
      fate: fates[0] === Fate.Applied ? 'applied' : 'not_matched',
      reason: why(rule.when!, new Inputs(block, project.settings.unit), project),
    }
  }
  const index = project.rules.indexOf(rule)
  const taken = rules.controls.filter(
    ({control, setBy}) => rule.config.has(control.name) && setBy[0] !== NO_RULE && setBy[0]! < index,
  )
  const earlier = [...new Set(taken.map(({setBy}) => project.rules[setBy[0]!]!.name))]
  const reason = `it matches, but ${listOf(earlier)} had already set ${listOf(taken.map(({control}) => control.name))}`
  return {id, fate: 'skipped', reason, preempted_by: earlier}
}

function explainExperiment(run: ExperimentRun, evaluator: Evaluator): string {
  const {entry} = run
  const {block, project} = evaluator
  if (run.forced(0)) return 'named in "force", so not enrolled'
  if (run.eligible[0] === 0 && run.gate?.state[0])
    return `not enrolled, since the user is outside its ${entry.traffic}% of traffic`
  if (run.eligible[0] === 0)
    return `not enrolled, since ${why(entry.when!, new Inputs(block, project.settings.unit, entry.unit), project)}`
  if (entry.status === 'completed') return "completed, so the user gets the winner's params"
  if (entry.status !== 'live') return `${entry.status === 'draft' ? 'a draft' : 'a paused experiment'} enrols nobody`
  const absent = evaluator.absentInputs(entry, 0)
  const note =
    absent.length > 0 ? `; ${listOf(absent)} ${absent.length > 1 ? 'are' : 'is'} absent and read as null` : ''
  return (run.enrolled(0) ? 'enrolled' : 'not enrolled, since the script returned false') + note
}

function explainEntry(run: EntryRun, evaluator: Evaluator): string {
  if (!(run instanceof NamespaceRun)) return explainExperiment(run, evaluator)
  const member = run.member(0)
  if (run.forced(0)) return `named in the "force" of ${member!.entry.name}, so not enrolled`
  const segment = `segment ${run.segments[0]} of ${formatCount(run.entry.segments)}`
  return member
    ? `${segment} belongs to ${member.entry.name}: ${explainExperiment(member, evaluator)}`
    : `${segment} belongs to no member`
}

/** Assigns users one at a time, and says why each got what they did. */
export class Explainer {
  readonly assigner: Assigner
  private draws: (DrawExplanation & {entry: string})[] = []
  private readonly steps = new Map<string, FlagStepExplanation[]>()

  constructor(project: Project, options: RunOptions = {}) {
    this.assigner = assignerFor(project, {
      ...options,
      onDraw: (entry, trace) => this.draws.push({entry, ...trace, outcome: toJsonValue(trace.outcome)}),
      onFlagStep: (flag, step) => this.steps.get(flag)?.push(step),
    })
  }

  explain(user: User): ExplainedAssignment {
    this.draws = []
    const {evaluator} = this.assigner
    for (const {entry} of evaluator.flags) this.steps.set(entry.name, [])
    const assignment = this.assigner.assign(user)
    const flags = evaluator.flags.map((run) => explainFlag(run, this.steps.get(run.entry.name)!))
    const experiments = evaluator.entries.map((run) => {
      const names = [run.entry.name, run instanceof NamespaceRun && run.member(0)?.entry.name]
      const draws = this.draws.flatMap(({entry, ...draw}) => (names.includes(entry) ? [draw] : []))
      return {name: run.entry.name, reason: explainEntry(run, evaluator), draws}
    })
    return {
      ...assignment,
      explain: {
        rules: evaluator.rules.rules.map((run) => explainRule(run, evaluator)),
        experiments: [...experiments, ...flags],
      },
    }
  }
}
