import type {ListedExperiment} from '../../authoring/listing.js'
import type {SegmentMap} from '../../authoring/segment-map.js'
import {escapeControls, formatCount, plural} from '../../core/base/words.js'
import type {Control, Rule} from '../../core/model/project.js'
import {printExpression} from '../../core/rules/walk.js'
import type {LintResult} from '../../preflight/lint/lint.js'
import type {Summary} from '../../results/report/summary.js'
import {badge, type Html, html, table, type Tone} from '../layout/html.js'
import {HEADLINES} from '../report/page.js'
import {LIST_PATH} from './links.js'
import {type Arriving, card, code, nameLink, pairs, share, soft, statusBadge, valueCode} from './parts.js'
import {segmentMapView} from './segment-map.js'

export interface ListRow extends ListedExperiment {
  /** Missing for a flag, whose results are in its own system. */
  verdict: Arriving<Summary> | undefined
}

export interface Overview {
  rows: ListRow[]
  maps: SegmentMap[]
  controls: Control[]
  rules: Rule[]
  lint: Arriving<LintResult>
}

const MINUTE = 60_000
const LONGEST_DESCRIPTION = 140
const SEVERITY_TONES: Record<string, Tone> = {error: 'bad', warning: 'caution'}

function ageOf(milliseconds: number): string {
  const minutes = Math.floor(milliseconds / MINUTE)
  return minutes < 1
    ? ''
    : `${minutes < 120 ? plural(minutes, 'minute') : plural(Math.floor(minutes / 60), 'hour')} ago`
}

const isPending = ({verdict}: ListRow): boolean => verdict?.ageMs === undefined && verdict !== undefined

function verdictCell({verdict, runtime}: ListRow): Html {
  if (!verdict) return soft(`Left to ${runtime}`)
  if (verdict.failure !== undefined) return html`${badge('No report', 'bad')}<small>${verdict.failure}</small>`
  if (!verdict.value) return soft('Being worked out…')
  const {outcome, dummy, warnings} = verdict.value
  const [words, tone] = HEADLINES[outcome.state]
  const remarks = [
    outcome.winner !== null && `Ahead: ${escapeControls(outcome.winner)}`,
    warnings > 0 && plural(warnings, 'warning'),
    ageOf(verdict.ageMs ?? 0),
  ]
  return html`${badge(words, tone)} ${dummy && badge('dummy data', 'caution')}<small>${remarks.filter(Boolean).join(' · ')}</small>`
}

function roster(rows: ListRow[]): Html {
  const cells = rows.map((row) => {
    const {name, description, status, traffic, when, verdict} = row
    const brief =
      description.length > LONGEST_DESCRIPTION ? `${description.slice(0, LONGEST_DESCRIPTION)}…` : description
    return [
      html`${verdict ? nameLink(name) : escapeControls(name)}<small>${brief}</small>`,
      statusBadge(status),
      html`${share(traffic)}${when !== null && traffic > 0 && html`<small>of those targeted</small>`}`,
      verdict?.value ? formatCount(verdict.value.participants) : soft('–'),
      verdictCell(row),
    ]
  })
  return table(['Experiment', 'Status', 'Traffic', 'Participants', 'Verdict'], cells, 2, 'rows roster')
}

function tiles(rows: ListRow[], {value: lint}: Overview['lint']): Html {
  const live = rows.filter(({status}) => status === 'live')
  const count = (...states: string[]): string =>
    formatCount(
      live.filter(({verdict}) => states.includes(verdict?.value?.outcome.state ?? '') && !verdict?.value?.dummy).length,
    ) + (live.some((row) => row.verdict && !row.verdict.value) ? '+' : '')
  const figures = [
    ['Live', formatCount(live.length)],
    ['Live, with a finding', count('winner', 'trade-off')],
    ['Live, in trouble', count('breached', 'mismatch')],
    ['Lint findings', html`<a href="#lint">${lint ? formatCount(lint.errors + lint.warnings + lint.advice) : '…'}</a>`],
  ]
  return html`<dl class="tiles">${figures.map(([name, figure]) => html`<div class="card"><dt>${name}</dt><dd>${figure}</dd></div>`)}</dl>`
}

function lintBody({value, failure}: Overview['lint']): Html {
  if (failure !== undefined) return html`<p class="flag">Lint could not run. ${failure}</p>`
  if (!value) return html`<p class="soft">Lint is still running. <a href="${LIST_PATH}">Look again</a></p>`
  const {errors, warnings, advice, diagnostics} = value
  const total = errors + warnings + advice
  if (total === 0) return html`<p>${badge('clean', 'good')} Lint found no problems.</p>`
  const findings = diagnostics.map(
    ({severity, code: name, file, line, column, message, hint}) =>
      html`<div class="finding"><p>${badge(severity, SEVERITY_TONES[severity])} ${code(`${file}:${line}:${column}`)} <small>${name}</small></p><p>${message}</p>${hint && html`<p class="soft">${hint}</p>`}</div>`,
  )
  return html`<p>${plural(errors, 'error')}, ${plural(warnings, 'warning')} and ${plural(advice, 'piece of advice', 'pieces of advice')}.</p>${findings}${total > diagnostics.length && html`<p class="soft">${code('experiment lint')} shows the other ${formatCount(total - diagnostics.length)}.</p>`}`
}

function controlCards({controls, rules}: Overview): (Html | false)[] {
  const controlRows = controls.map(({name, type, fallback}) => [escapeControls(name), type, valueCode(fallback)])
  const ruleRows = rules.map(({name, when, config}) => [
    escapeControls(name),
    code(when ? printExpression(when) : ''),
    pairs(config),
  ])
  return [
    controls.length > 0 && card('Controls', table(['Control', 'Type', 'Default'], controlRows, 3, 'rows')),
    rules.length > 0 && card('Rules', table(['Rule', 'When', 'Sets'], ruleRows, 3, 'rows'), 'in order'),
  ]
}

export function listBody(overview: Overview): Html {
  const {rows, maps, lint} = overview
  const current = rows.filter(({status}) => status !== 'archived')
  const archived = rows.filter(({status}) => status === 'archived')
  const pending = rows.filter(isPending).length
  const sections = [
    rows.length > 0 && tiles(rows, lint),
    pending > 0 &&
      html`<p class="notice" role="status">${plural(pending, 'verdict is', 'verdicts are')} still being worked out. <a href="${LIST_PATH}">Show those that have arrived</a></p>`,
    current.length > 0
      ? html`<section class="card" aria-label="Experiments">${roster(current)}</section>`
      : html`<section class="card empty"><h2>No experiments yet</h2><p>Run ${code('experiment new NAME')} in the project, and it will appear here.</p></section>`,
    archived.length > 0 &&
      html`<details class="card"><summary><b>Archived</b> <small>${plural(archived.length, 'experiment')}</small></summary>${roster(archived)}</details>`,
    maps.length > 0 && card('Namespaces', maps.map(segmentMapView), 'a user is in one segment of each'),
    controlCards(overview),
    html`<section class="card" id="lint"><h2>Lint</h2>${lintBody(lint)}</section>`,
  ]
  return html`<h1>Experiments</h1>${sections}`
}
