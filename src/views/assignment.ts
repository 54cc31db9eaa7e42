import {showValue} from '../core/base/json-value.js'
import {listOf} from '../core/base/words.js'
import type {Assignment, ExperimentAssignment} from '../core/engine/assign.js'
import type {Explanation} from '../preflight/assign/explain.js'
import type {MaybeExplained} from '../preflight/assign/users.js'
import {style} from './layout/style.js'
import {table} from './layout/table.js'
import {heading, paragraph} from './layout/text.js'

const MOST_HASHES = 6
export const FATES = {applied: 'applied', not_matched: 'no match', skipped: 'skipped'}

export function explainedRules(rules: Explanation['rules'], indent = '  '): string {
  return rules
    .map(
      ({id, fate, reason}) =>
        heading(id, FATES[fate], indent, fate === 'applied' ? style.green : style.dim) +
        paragraph(reason, `${indent}  `),
    )
    .join('')
}

/** A flag's steps, or else an experiment's draws, each in a line. */
export function stepsOf({draws, steps}: Explanation['experiments'][number]): string[] {
  if (steps)
    return steps.map(({step, outcome, hashed}) =>
      hashed === undefined ? `${step}: ${outcome}` : `${step}: hashed ${JSON.stringify(hashed)}; ${outcome}`,
    )
  return draws.map(({param, hashed, outcome}) => {
    const strings =
      hashed.length > MOST_HASHES
        ? [...hashed.slice(0, MOST_HASHES - 1), `${hashed.length - MOST_HASHES + 1} more`]
        : hashed
    return `${param}: hashed ${listOf(strings) || 'nothing'}, drew ${JSON.stringify(outcome)}`
  })
}

export function explainedDraws(explained: Explanation['experiments'][number], indent = '  '): string {
  const {reason, steps} = explained
  const lines = steps ? [...stepsOf(explained), reason] : [reason, ...stepsOf(explained)]
  return lines.map((line) => paragraph(line, indent, undefined, style.dim)).join('')
}

export function armOf({enrolled, variant, forced, winner, reason}: ExperimentAssignment): string {
  if (reason) return `${enrolled ? variant : "the caller's default"} (${reason})`
  if (forced) return `${variant} (forced, so not enrolled)`
  if (winner !== undefined) return `${winner} (the winner)`
  return enrolled ? variant || 'enrolled' : 'not enrolled'
}

function placeOf(state: ExperimentAssignment): string {
  const parts = [typeof state.segment === 'number' && `segment ${state.segment}`, state.experiment, armOf(state)]
  return parts.filter(Boolean).join(', ')
}

function controlsView({controls, labels}: Assignment): string {
  const rows = Object.entries(controls).map(([name, value]) => [name, JSON.stringify(value), labels.controls[name]!])
  return rows.length > 0
    ? heading('Controls') + table(rows, {align: 'lll', paint: (_, column) => (column === 2 ? style.dim : undefined)})
    : ''
}

export function assignmentView(assignment: MaybeExplained): string {
  const {user, rules, experiments, explain} = assignment
  const entries = Object.entries(experiments).map(([name, state]) => {
    const explained = explain?.experiments.find((each) => each.name === name)
    const params = Object.entries(state.params).map(([key, value]) =>
      paragraph(`${key} = ${JSON.stringify(value)}`, '  '),
    )
    const remark = [state.runtime, state.label].filter(Boolean).join(', ')
    return (
      heading(name, remark) +
      paragraph(placeOf(state), '  ', undefined, state.enrolled ? style.green : undefined) +
      params.join('') +
      (explained ? explainedDraws(explained) : '')
    )
  })
  const applied = rules.length > 0 ? heading('Rules applied') + paragraph(rules.join(', '), '  ') : ''
  const ruleBlock = explain && explain.rules.length > 0 ? heading('Rules') + explainedRules(explain.rules) : applied
  return [heading(`User ${user}`), controlsView(assignment), ruleBlock, ...entries].filter(Boolean).join('\n')
}

/** A short form for a file of users. */
export function assignmentLine({user, controls, experiments}: Assignment): string {
  const places = Object.entries(experiments).map(([name, state]) => `${name}: ${placeOf({...state, segment: null})};`)
  const values = Object.entries(controls).map(([name, value]) => `${name}: ${showValue(value)};`)
  return paragraph([user, '', ...places, ...values].join(' ').replace(/;$/, ''), '', undefined, undefined, 4)
}
