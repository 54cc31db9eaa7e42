// The lift of each variant over the control, with the interval that the verdict goes by.
import {formatCount} from '../../core/base/words.js'
import {signed, span} from '../../results/report/figures.js'
import {across, badge, type Html, html, type Tone} from '../layout/html.js'
import {type Axis, axisOver, tickLabel} from './axis.js'
import {meanOf, type Measure, type Reading} from './measures.js'
import {nameOf, TOO_FEW_EVENTS} from './wording.js'

const MOST_STRIPS = 24
const TONES: Record<string, Tone> = {better: 'good', held: 'good', worse: 'bad', breached: 'bad', undecided: 'caution'}

/** The lift at which the guardrail lies. */
function marginOf({margin, better}: Measure): number | null {
  return margin === null ? null : better === 'higher' ? -margin : margin
}

function axisFor(measure: Measure, rows: Reading[]): Axis {
  const lifts = rows.map(({lift}) => lift ?? 0)
  // An interval on little data is so wide that it would squeeze the rest to a dot.
  const reach = 2 * Math.max(0.5, ...lifts.map(Math.abs))
  const ends = rows.flatMap(({judged}) => judged?.interval ?? []).map((end) => Math.max(-reach, Math.min(reach, end)))
  const values = [marginOf(measure) ?? 0, ...lifts, ...ends]
  // Both sides of zero are always in sight, and the margin is never the edge.
  const room = (Math.max(...values.map(Math.abs)) || 0.1) / 20
  return axisOver([Math.min(0, ...values) - room, Math.max(0, ...values) + room], 4)
}

function backdrop(measure: Measure, axis: Axis): Html {
  const upright = (lift: number, attributes: Html): Html =>
    html`<line x1="${across(axis.place(lift))}" x2="${across(axis.place(lift))}" y2="100%" ${attributes}/>`
  const margin = marginOf(measure)
  const grid = axis.ticks.map((tick) => upright(tick, html`stroke="var(--${tick === 0 ? 'ink' : 'line'})"`))
  if (margin === null) return html`${grid}`
  const [from, to] = measure.better === 'higher' ? [0, axis.place(margin)] : [axis.place(margin), 1]
  return html`<rect x="${across(from)}" width="${across(to - from)}" height="100%" fill="var(--bad-wash)"/>${grid}${upright(margin, html`class="margin" stroke="var(--bad)" stroke-width="2" stroke-dasharray="4 3"`)}`
}

function intervalBar({lift, judged}: Reading, axis: Axis): Html | undefined {
  if (!judged?.interval) return undefined
  const [low, high] = [axis.place(judged.interval[0]), axis.place(judged.interval[1])]
  const x = (place: number): string => across(Math.max(0, Math.min(1, place)))
  const arrows = [
    low < 0 && html`<svg y="50%"><path d="M-9 0l9-7v14z" fill="currentColor"/></svg>`,
    high > 1 && html`<svg x="100%" y="50%"><path d="M9 0l-9-7v14z" fill="currentColor"/></svg>`,
  ]
  const point =
    lift !== null &&
    html`<circle cx="${x(axis.place(lift))}" cy="50%" r="5.5" fill="var(--card)" stroke="currentColor" stroke-width="2.5"/>`
  return html`<line class="interval" x1="${x(low)}" x2="${x(high)}" y1="50%" y2="50%" stroke="currentColor" stroke-width="7" stroke-dasharray="${judged.overruled ? '2 3' : 'none'}"/>${arrows}${point}`
}

function estimate(measure: Measure, row: Reading, axis: Axis, withFindings: boolean): Html {
  const {judged, guardrail, segment} = row
  const finding = withFindings ? judged?.finding : undefined
  const badges = [
    finding && finding !== 'unclear' && badge(finding, TONES[finding]),
    withFindings && guardrail && badge(`guardrail ${guardrail}`, TONES[guardrail]),
    judged?.overruled && badge(TOO_FEW_EVENTS, 'caution'),
  ].map((each) => each && html` ${each}`)
  const control = measure.variations.find((each) => each.is_control && each.segment === segment)
  const name = segment === undefined ? nameOf(row) : `${segment}: ${nameOf(row)}`
  const interval = judged?.interval ? span(judged.interval, signed) : 'no interval'
  return html`<div class="estimate"><p><span class="figures"><span>${name}${badges}</span><b>${signed(row.lift)}</b></span>
<small class="figures"><span>${meanOf(measure, row.mean)} vs ${meanOf(measure, control?.mean ?? null)}</span><span>${interval}</span></small></p>
<div class="strip ${finding}"><svg aria-hidden="true">${backdrop(measure, axis)}${intervalBar(row, axis)}</svg></div></div>`
}

function scale({better}: Measure, axis: Axis): Html {
  const ticks = axis.ticks.map(
    (tick) =>
      html`<text x="${across(axis.place(tick))}" y="15" text-anchor="middle">${tick > 0 ? '+' : ''}${tickLabel(tick)}</text>`,
  )
  const [left, right] = better === 'higher' ? ['worse', 'better'] : ['better', 'worse']
  return html`<div class="estimate"><div class="strip scale"><svg aria-hidden="true">${ticks}<text y="32">← ${left}</text><text x="100%" y="32" text-anchor="end">${right} →</text></svg></div></div>`
}

/** What decides nothing, as a segment or a faulty split does not, is drawn without findings or their colours. */
export function intervalChart(measure: Measure, withFindings: boolean): Html {
  const compared = measure.variations.filter((row) => !row.is_control)
  const rows = compared.slice(0, MOST_STRIPS)
  if (rows.length === 0) return html`<p class="soft">There is nothing to compare with the control.</p>`
  const axis = axisFor(measure, rows)
  const rest =
    compared.length > rows.length &&
    html`<p class="soft">The first ${rows.length} of ${formatCount(compared.length)} are drawn; the tables have all.</p>`
  return html`${rows.map((row) => estimate(measure, row, axis, withFindings))}${scale(measure, axis)}${rest}`
}
