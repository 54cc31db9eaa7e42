import {formatCount} from '../../core/base/words.js'
import type {Outcome, Report} from '../../results/report/result.js'
import {badge, type Html, html, page, table, type Tone} from '../layout/html.js'
import {conversionChart} from './history-chart.js'
import {intervalChart} from './interval-chart.js'
import {type Breakdown, breakdownsOf, describeMeasure, measuresOf} from './measures.js'
import {describeMismatches, effectTable, goalTables, metricTable, segmentTable, type Table} from './tables.js'
import {describeSrm, DUMMY_NOTICE, EXPLORATORY_NOTICE, nameOf, percentOr, statusOf} from './wording.js'

export const HEADLINES: Record<Outcome['state'], [words: string, tone: Tone]> = {
  'no-data': ['No data yet', 'plain'],
  undecided: ['No winner', 'plain'],
  // Several variants may beat the control, so naming is left to the verdict.
  winner: ['A difference was found', 'good'],
  'trade-off': ['A trade-off', 'caution'],
  breached: ['A guardrail is breached', 'bad'],
  mismatch: ['The split is off', 'bad'],
}

function header(report: Report, users: number, titled: boolean): Html {
  const {experiment, goal, runtime, sample_size, variations} = report
  const dates = new Set([0, -1].flatMap((end) => variations[0]?.history.at(end)?.date ?? []))
  const facts = [
    ['Goal', goal ?? 'none named'],
    ['Participants', formatCount(users) + (sample_size === null ? '' : ` of ${formatCount(sample_size)} planned`)],
    ['Dates', [...dates].join(' to ')],
    ['Runtime', runtime],
  ].map(([name, fact]) => fact && html`<div><dt>${name}</dt><dd>${fact}</dd></div>`)
  return html`<header>${titled && html`<h1>${experiment} ${badge(statusOf(report))}</h1>`}<dl class="facts">${facts}</dl></header>`
}

function verdictSection({outcome, verdict}: Report): Html {
  const [words, tone] = HEADLINES[outcome.state]
  return html`<section class="box ${tone}"><h2>${words}</h2><p>${verdict}</p></section>`
}

function liftSection(report: Report): Html {
  const measures = measuresOf(report)
  const charts = measures.map(
    (measure) =>
      html`<div class="measure"><h3>${measure.name} ${measure.is_goal && badge('goal')} <small>${describeMeasure(measure)}</small></h3>${intervalChart(measure, report.srm.ok)}</div>`,
  )
  const guarded = measures.some(({margin}) => margin !== null)
  const key = [
    !report.srm.ok && 'While the split is off, none of these can be trusted. ',
    'Each bar is the 95% interval that the verdict goes by, ',
    report.final ? 'for the one planned look.' : 'which is safe to look at daily.',
    guarded && ' The shade beyond a dashed line is more harm than its guardrail allows.',
    guarded && report.final && ' A guardrail still goes by the sequential interval, which is wider than its bar.',
    measures.some(({variations}) => variations.some(({judged}) => judged?.overruled)) &&
      ' A striped bar rests on too few events, so the verdict does not believe it.',
  ]
  return html`<section class="card"><h2>Lift over the control</h2><p class="soft">${key}</p>${charts}</section>`
}

function figures({header, rows, textColumns, note}: Table): Html {
  return html`${table(header, rows, textColumns)}${note && html`<p class="soft">${note}</p>`}`
}

function breakdownSection(report: Report, breakdown: Breakdown): Html {
  const {by, measures} = breakdown
  const folds = measures.map(
    (measure) =>
      html`<details class="fold" ${measure.is_goal && 'open'}><summary><b>${measure.name}</b> <small>${describeMeasure(measure)}</small></summary>${intervalChart(measure, false)}${figures(segmentTable(report, by, measure))}</details>`,
  )
  const mismatches = describeMismatches(breakdown).map((text) => html`<p class="flag">${text}</p>`)
  return html`<section class="card"><h2>By ${by} ${badge('exploratory', 'caution')}</h2><p class="soft">${EXPLORATORY_NOTICE}</p>${mismatches}${folds}</section>`
}

function figuresSection(report: Report): Html {
  const tables = [
    ...goalTables(report),
    ...report.metrics.map((metric) => metricTable(report, metric, true)),
    ...report.effects.map(effectTable),
  ].map((each) => html`<h3>${each.title} <small>${each.remark}</small></h3>${figures(each)}`)
  return html`<section class="card"><h2>The figures</h2>${tables}</section>`
}

function ratioSection(report: Report, users: number): Html {
  const rows = report.variations.map((row) => [
    nameOf(row),
    formatCount(row.total_participant_count),
    percentOr(users > 0 ? row.total_participant_count / users : null),
    percentOr(row.expected_share),
  ])
  return html`<section class="card"><h2>Sample-ratio check</h2><p class="${report.srm.ok ? '' : 'flag'}">${describeSrm(report)}</p>${table(['Variant', 'Users', 'Observed', 'Configured'], rows)}</section>`
}

/** The report alone, for any page that has the style sheet. A page with its own title gives what follows the verdict. */
export function reportBody(report: Report, afterVerdict?: Html): Html {
  const {dummy, variations, warnings} = report
  const users = variations.reduce((sum, row) => sum + row.total_participant_count, 0)
  const dated = variations.some(({history}) => history.length > 0)
  const sections = [
    dummy && html`<p class="notice dummy" role="alert">${DUMMY_NOTICE}</p>`,
    header(report, users, afterVerdict === undefined),
    verdictSection(report),
    warnings.map((warning) => html`<p class="notice"><b>Warning:</b> ${warning}</p>`),
    afterVerdict,
    users > 0 && liftSection(report),
    users > 0 &&
      dated &&
      html`<section class="card"><h2>Conversion over time <small>cumulative</small></h2>${conversionChart(variations)}</section>`,
    variations.length > 0 && figuresSection(report),
    breakdownsOf(report).map((breakdown) => breakdownSection(report, breakdown)),
    ratioSection(report, users),
  ]
  return html`<article>${sections}</article>`
}

export function reportPage(report: Report): string {
  return page(`${report.experiment}${report.dummy ? ' (dummy data)' : ''}`, reportBody(report))
}
