import type {ListedExperiment} from '../../authoring/listing.js'
import {escapeControls, formatCount, formatPercent, plural} from '../../core/base/words.js'
import type {Arms} from '../../core/engine/arms.js'
import type {Finding, FoundUser} from '../../preflight/find/find.js'
import type {Forecast, Pace} from '../../results/report/forecast.js'
import type {Report} from '../../results/report/result.js'
import {contextPairs} from '../find.js'
import {badge, type Html, html, table} from '../layout/html.js'
import {reportBody} from '../report/page.js'
import {experimentLink, LIST_PATH, userLink} from './links.js'
import {type Arriving, card, code, facts, pairs, share, soft, statusBadge} from './parts.js'

export interface Details {
  listed: ListedExperiment
  arms: Arms
  report: Arriving<Report>
  forecast: Forecast | undefined
  /** Missing once the experiment is archived. */
  testers: Arriving<Finding> | undefined
  steps: Html
}

const MOST_ARMS = 200

function tester(found: FoundUser): Html {
  const attributes = contextPairs(found)
  return html`<a href="${userLink(found.user, attributes)}">User ${escapeControls(found.user)}</a><small>${[...attributes, ...(found.forced ? ['forced'] : [])].join(', ')}</small>`
}

function variantsCard({listed, arms, testers}: Details): Html {
  const finding = testers?.value
  const names = [
    ...new Set([...arms.all.map(({name}) => name), ...(finding?.found.map(({variant}) => variant ?? '') ?? [])]),
  ]
  const rows = names.slice(0, MOST_ARMS).map((name) => {
    const arm = arms.find(name)
    const found = finding?.found.find(({variant}) => (variant ?? '') === name)
    const reason = finding?.unreached.find(({variant}) => variant === name)?.reason
    return [
      html`<b>${escapeControls(name) || 'everyone'}</b> ${arm && arm === arms.control && name !== 'control' && badge('control')} ${arm && arm === arms.winner && badge('winner', 'good')}`,
      arm?.share === undefined ? soft('not fixed') : share(arm.share),
      arm
        ? html`${pairs(Object.entries(arm.params))}${arm.varying.length > 0 && html`<small>Differs by user: ${arm.varying.join(', ')}</small>`}`
        : soft('set by the script'),
      found ? tester(found) : soft(reason ?? '–'),
    ]
  })
  const notes = [
    ...(finding?.notes ?? []),
    ...(finding?.unreached.flatMap(({variant, reason}) => (variant === null ? [reason] : [])) ?? []),
    names.length > MOST_ARMS && `These are the first ${MOST_ARMS} of ${formatCount(names.length)}.`,
    testers?.failure !== undefined && `No test users could be found. ${testers.failure}`,
    testers &&
      testers.ageMs === undefined &&
      html`The search for test users goes on. <a href="${experimentLink(listed.name)}">Look again</a>`,
  ]
  return card('Variants', [
    rows.length > 0 && table(['Variant', 'Share', 'Params', 'Test user'], rows, 4, 'rows'),
    notes.map((note) => note && html`<p class="soft">${note}</p>`),
  ])
}

const paceOf = ({daily, over}: Pace): string =>
  `This assumes that new users keep coming as on the last ${over} full days: ${daily < 10 ? Number(daily.toPrecision(2)) : formatCount(Math.round(daily))} a day.`

const moreDays = (days: number): string => (days > 365 ? 'More than a year' : `About ${plural(days, 'more day')}`)

function forecastBody(forecast: Forecast): Html {
  if (forecast.kind === 'unknown') return html`<p>How many more days it needs cannot be told. ${forecast.reason}</p>`
  if (forecast.kind === 'reached')
    return html`<p><b>No more days.</b> It has the ${formatCount(forecast.planned)} participants that were planned.</p>`
  if (forecast.kind === 'planned')
    return html`<p><b>${moreDays(forecast.days)}</b> to reach the ${formatCount(forecast.planned)} participants that were planned.</p><p class="soft">${paceOf(forecast.pace)} Reaching them does not promise a winner.</p>`
  const rows = forecast.lifts.map(({lift, each, days}) => [
    share(lift),
    formatCount(each),
    days > 0 ? moreDays(days) : 'No more days',
  ])
  return html`<p>No ${code('sample_size')} is planned, so it depends on the smallest lift that is worth finding.</p>${table(['To find a lift of', 'Users per variant', 'It needs'], rows)}<p class="soft">Each gives an 80% chance of finding such a lift, if there is one, over the control's ${formatPercent(forecast.baseline)}. ${paceOf(forecast.pace)}</p>`
}

export function experimentBody(details: Details): Html {
  const {listed, report, forecast, steps} = details
  const {name, status, description, traffic, when, file} = listed
  const middle = html`${forecast && card('Time to go', forecastBody(forecast))}${variantsCard(details)}${steps}`
  const missing =
    report.failure === undefined
      ? html`<section class="box" role="status"><h2>The report is still being worked out</h2><p><a href="${experimentLink(name)}">Look again</a></p></section>`
      : html`<section class="box bad"><h2>There is no report</h2><pre>${report.failure}</pre></section>`
  return html`<p class="soft"><a href="${LIST_PATH}">All experiments</a></p><h1>${escapeControls(name)} ${statusBadge(status)}</h1>${description && html`<p class="lede">${description}</p>`}<div class="about">${facts(
    [
      ['Traffic', share(traffic)],
      ['Who', when === null ? 'everyone' : code(when)],
      ['File', code(file)],
    ],
  )}</div>${report.value ? reportBody(report.value, middle) : [missing, middle]}`
}

export function missingBody(reason: string): Html {
  return html`<section class="card empty"><h1>Not found</h1><p>${reason}</p><p><a href="${LIST_PATH}">All experiments</a></p></section>`
}
