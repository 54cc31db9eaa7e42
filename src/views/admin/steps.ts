// The buttons of `ui`, and what they did.
import type {Hunk} from '../../authoring/steps/line-diff.js'
import type {ShownStep} from '../../authoring/steps/shown-step.js'
import type {Status} from '../../core/model/project.js'
import {html, type Html} from '../layout/html.js'
import {transitionSentences} from '../lifecycle.js'
import {frame} from './frame.js'
import {experimentLink, LIST_PATH} from './links.js'

export interface Steps {
  experiment: string
  status: Status
  traffic: number
  arms: string[]
  isMember: boolean
  /** Whether its format has a place for traffic, a pause and a winner. */
  hasStages: boolean
  file: string
  seen: string
  token: string
}

export function stepButtons({experiment, status, traffic, arms, isMember, hasStages, file, seen, token}: Steps): Html {
  if (status === 'completed' || status === 'archived') return html``
  const form = (step: string, label: string, field?: Html): Html => {
    const hidden = Object.entries({step, experiment, seen, token}).map(
      ([name, value]) => html`<input type="hidden" name="${name}" value="${value}">`,
    )
    return html`<form method="post" action="/admin/edits">${hidden}${field}<button${step === 'pause' && html` class="quiet"`}>${label}</button></form>`
  }
  const percent = html`<label>Traffic, in percent${isMember && ' of its segments'} <input type="number" name="traffic" min="0" max="100" step="any" value="${traffic}" required></label>`
  const options = arms.map((arm) => html`<option value="${arm}">${arm}</option>`)
  const winner = html`<label>Winner <select name="variant" required><option value="">Choose…</option>${options}</select></label>`
  const started = hasStages && status !== 'draft'
  const forms = [
    status === 'draft' && form('start', 'Start', hasStages ? percent : undefined),
    started && form('ramp', 'Ramp', percent),
    status === 'paused' && form('start', 'Start again'),
    started && status === 'live' && form('pause', 'Pause'),
    started && arms.length > 0 && form('winner', 'Pick the winner', winner),
  ].filter(Boolean)
  if (forms.length === 0)
    return html`<p class="soft">The format of ${file} has no place for traffic, a pause or a winner.</p>`
  return html`<section class="card" aria-label="Steps"><div class="step-forms">${forms}</div><p class="soft">A button edits ${file}. Nothing is committed for you.</p></section>`
}

const backTo = (experiment: string): Html =>
  html`<p><a href="${experiment ? experimentLink(experiment) : LIST_PATH}">Back to ${experiment || 'the list'}</a></p>`

function hunkView({line, lines}: Hunk): Html {
  const rows = lines.map(({mark, text}) => {
    if (mark === ' ') return html`<span>  ${text}</span>`
    return mark === '+' ? html`<ins>+ ${text}</ins>` : html`<del>- ${text}</del>`
  })
  return html`<p class="soft">From line ${line}</p><pre class="diff">${rows}</pre>`
}

export function stepPage({transition, diffs}: ShownStep): string {
  const title = transition.changed ? 'Ready to commit' : 'Nothing to change'
  const sentences = [...transitionSentences(transition), ...transition.warnings].map((text) => html`<p>${text}</p>`)
  const files = diffs.map(
    ({file, hunks}) => html`<section class="card"><h2>${file}</h2>${hunks.map(hunkView)}</section>`,
  )
  return frame(
    title,
    html`<h1>${title}</h1><div class="box good" role="status">${sentences}</div>${files}${backTo(transition.experiment)}`,
    {editing: true, environment: transition.environment},
  )
}

export function refusedStepPage(reason: string, experiment: string): string {
  const title = 'Nothing was changed'
  return frame(title, html`<h1>${title}</h1><p class="box bad" role="alert">${reason}</p>${backTo(experiment)}`, {
    editing: true,
  })
}
