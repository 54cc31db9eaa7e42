import {type Json, sameJson, showValue} from '../../core/base/json-value.js'
import type {Problem} from '../../core/base/problem.js'
import {closest, suggest} from '../../core/base/suggest.js'
import {quote} from '../../core/base/words.js'
import type {Experiment, NamedArm} from '../../core/model/project.js'
import {fixedOutcomes} from '../../core/planout/analysis/distributions.js'
import {callsOf, nodesOf} from '../../core/planout/nodes.js'
import {operatorTable} from '../../core/planout/operators.js'
import {toJsonValue} from '../../core/planout/values.js'
import {RUNTIMES} from '../../core/runtimes/index.js'
import type {Lowered} from '../../core/runtimes/scripts.js'
import {type Check, forEachExperiment, forEachScript} from './check.js'

const operators = forEachScript((_, {script}, project) => {
  const table = operatorTable(project.operators)
  return callsOf(script)
    .filter(({op}) => !table.has(op))
    .map(({op, at: whole}): Problem => {
      const at = whole.file.text.startsWith(op, whole.start) ? {...whole, end: whole.start + op.length} : whole
      const meant = closest(op, table.keys())
      const hint = meant ? `Did you mean ${quote(meant)}?` : 'If it is your own, load it with --operators FILE.mjs.'
      return {
        code: 'unknown-name',
        at,
        message: `There is no operator ${quote(op)}, so the script fails in production.`,
        hint,
      }
    })
})

/** Every value that a param can have, if each assignment to it is a draw with fixed outcomes. */
function outcomesOf(name: string, {script, facts}: Lowered, {runtime}: Experiment): Json[] | undefined {
  const lists = nodesOf(script).flatMap((node) => {
    if (node.kind !== 'set' || node.name !== name) return []
    const draw = facts.draws.find((each) => each.node === node.value)
    return [draw && fixedOutcomes(draw, RUNTIMES[runtime].draws)]
  })
  return lists.every((list) => list !== undefined) ? lists.flat().map(toJsonValue) : undefined
}

function checkArm(role: string, {at, value}: NamedArm, experiment: Experiment, lowered: Lowered): Problem[] {
  const {design} = experiment
  const problem = (what: string, word: string, known: string[]): Problem[] => [
    {code: 'unknown-name', at, message: `The ${role} ${what}.`, hint: suggest(word, known)},
  ]
  if (design.kind === 'variants') {
    const names = design.variants.map(({name}) => name)
    return typeof value !== 'string' || names.includes(value)
      ? []
      : problem(`${quote(value)} is not a variant`, value, names)
  }
  return Object.entries(typeof value === 'string' ? {} : value).flatMap(([name, level]) => {
    const {variables} = lowered.facts
    if (!variables.includes(name)) return problem(`names ${quote(name)}, which is not a param`, name, variables)
    const outcomes = outcomesOf(name, lowered, experiment)
    if (!outcomes || outcomes.some((outcome) => sameJson(outcome, level))) return []
    return problem(
      `has ${JSON.stringify(level)} for ${name}, which no user is given`,
      showValue(level),
      outcomes.map(showValue),
    )
  })
}

const arms = forEachExperiment((experiment, lowered) =>
  (['control', 'winner'] as const).flatMap((role) =>
    experiment[role] ? checkArm(role, experiment[role], experiment, lowered) : [],
  ),
)

/** Operators, and the arms that `control` and `winner` name, exist. Other names are resolved as they are read. */
export const unknownName: Check = (subject) => [...operators(subject), ...arms(subject)]
