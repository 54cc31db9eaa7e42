import {own} from '../../core/base/json-value.js'
import {escapeControls, listOf} from '../../core/base/words.js'
import type {ExplainedAssignment, Explanation} from '../../preflight/assign/explain.js'
import {armOf, FATES, stepsOf} from '../assignment.js'
import {badge, type Html, html, table} from '../layout/html.js'
import {USER_PATH} from './links.js'
import {card, code, nameLink, notices, pairs, valueCode} from './parts.js'

export interface UserQuery {
  id: string
  /** Lines of `name=value`. */
  attributes: string
}

export interface Preview extends UserQuery {
  /** The attributes and inputs that can be given. */
  known: string[]
  warnings: string[]
  assignment?: ExplainedAssignment
  failure?: string
}

function form({id, attributes, known}: Preview): Html {
  return html`<form class="card" method="get" action="${USER_PATH}"><div class="fields"><div><label for="id">User ID</label><input id="id" name="id" value="${id}" required autocomplete="off" autocapitalize="off" spellcheck="false"></div><div><label for="attributes">Attributes</label><textarea id="attributes" name="attributes" rows="3" aria-describedby="known" autocapitalize="off" spellcheck="false">${attributes}</textarea><small id="known">One name=value on each line.${known.length > 0 && ` This project knows ${listOf(known)}.`}</small></div></div><button>Show what they get</button></form>`
}

function entryRow(assignment: ExplainedAssignment, explained: Explanation['experiments'][number]): Html[] {
  const {name, reason, steps} = explained
  const state = own(assignment.experiments, name)!
  const hasPage = !steps && state.experiment !== null
  const working = stepsOf(explained).map((line) => html`<small>${escapeControls(line)}</small>`)
  return [
    hasPage
      ? nameLink(state.experiment === undefined ? name : `${name}/${state.experiment}`)
      : html`${escapeControls(name)}`,
    badge(escapeControls(armOf(state)), state.enrolled ? 'good' : 'plain'),
    pairs(Object.entries(state.params)),
    html`${reason}${working}`,
  ]
}

function answer(assignment: ExplainedAssignment): Html {
  const {user, controls, explain} = assignment
  const entries = explain.experiments.map((each) => entryRow(assignment, each))
  const values = Object.entries(controls).map(([name, value]) => [escapeControls(name), valueCode(value)])
  const rules = explain.rules.map(({id, fate, reason}) => [
    escapeControls(id),
    badge(FATES[fate], fate === 'applied' ? 'good' : 'plain'),
    reason,
  ])
  const cards = [
    entries.length > 0 && card('Experiments', table(['Experiment', 'Gets', 'Params', 'Why'], entries, 4, 'rows')),
    values.length > 0 && card('Controls', table(['Control', 'Value'], values, 2, 'rows')),
    rules.length > 0 && card('Rules', table(['Rule', 'Fate', 'Why'], rules, 3, 'rows')),
  ].filter(Boolean)
  return html`<h2>What user ${code(user)} gets</h2>${cards.length > 0 ? cards : html`<p>Nothing, since the project has no experiments or controls.</p>`}`
}

export function userBody(preview: Preview): Html {
  const {failure, warnings, assignment} = preview
  return html`<h1>Preview a user</h1><p class="lede">See what someone gets, and why. Nothing is recorded.</p>${form(preview)}${failure !== undefined && html`<p class="box bad" role="alert">${failure}</p>`}${notices(warnings)}${assignment && answer(assignment)}`
}
