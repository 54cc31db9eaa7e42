import {formatCount} from '../../core/base/words.js'
import type {Report} from '../../results/report/result.js'
import {html, page, table} from '../layout/html.js'
import {conversionChart, liftChart} from './charts.js'
import {describeSrm, DUMMY_NOTICE, nameOf, percentOr, tablesOf} from './wording.js'

export function reportPage(report: Report): string {
  const {experiment, environment, status, runtime, goal, dummy, srm, variations, verdict, warnings} = report
  const users = variations.reduce((sum, row) => sum + row.total_participant_count, 0)
  const lifts = liftChart(variations)
  const ratios = variations.map((row) => [
    nameOf(row),
    formatCount(row.total_participant_count),
    percentOr(users > 0 ? row.total_participant_count / users : null),
    percentOr(row.expected_share),
  ])
  const sections = [
    dummy && html`<p class="dummy" role="alert">${DUMMY_NOTICE}</p>`,
    html`<h1>${experiment}</h1><p class="soft">${environment ? `${status} in ${environment}` : status}, ${runtime}, ${goal === null ? 'no goal named' : `goal: ${goal}`}, ${formatCount(users)} participants</p>`,
    html`<p class="box ${srm.ok ? '' : 'bad'}">${verdict}</p>`,
    warnings.map((warning) => html`<p class="box bad"><b>Warning:</b> ${warning}</p>`),
    users > 0 && html`<h2>Conversion over time <small>cumulative</small></h2>${conversionChart(variations)}`,
    lifts && html`<h2>Lift and its intervals</h2>${lifts}`,
    tablesOf(report).map(({title, header, rows}) => html`<h2>${title}</h2>${table(header, rows)}`),
    html`<h2>Sample-ratio check</h2><p class="${srm.ok ? '' : 'flag'}">${describeSrm(report)}</p>${table(['Variant', 'Users', 'Observed', 'Configured'], ratios)}`,
  ]
  return page(`${experiment}${dummy ? ' (dummy data)' : ''}`, html`${sections}`)
}
