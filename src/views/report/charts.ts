import {signed, span} from '../../results/report/figures.js'
import type {Variation} from '../../results/report/result.js'
import type {Interval} from '../../stats/proportions.js'
import {across, type Html, html} from '../layout/html.js'
import {nameOf} from './wording.js'

/** Okabe and Ito's colours, which stay apart under colour blindness, each with its own dashes and marker. */
const SERIES = [
  ['#1b1f24', '', 'M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0'],
  ['#0072b2', '8 4', 'M-4-4h8v8h-8z'],
  ['#d55e00', '2 3', 'M0-5l5 9h-10z'],
  ['#009e73', '10 3 2 3', 'M0-5l5 5l-5 5l-5-5z'],
  ['#cc79a7', '5 5', 'M0 5l5-9h-10z'],
  ['#e69f00', '14 4', 'M-5-2h3v-3h4v3h3v4h-3v3h-4v-3h-3z'],
] as const
const MOST_POINTS = 20
const MOST_STRIPS = 24

interface Axis {
  ticks: number[]
  place(value: number): number
}

function axisOver(values: number[], intervals: number): Axis {
  const [least, most] = [Math.min(...values), Math.max(...values)]
  const rough = (most - least || 0.01) / intervals
  const magnitude = 10 ** Math.floor(Math.log10(rough))
  const step = magnitude * [1, 2, 5, 10].find((factor) => factor * magnitude >= rough)!
  const first = Math.floor(least / step)
  const count = Math.max(1, Math.ceil(most / step) - first)
  return {
    ticks: Array.from({length: count + 1}, (_, i) => (first + i) * step),
    place: (value) => (value / step - first) / count,
  }
}

const tickLabel = (share: number): string => `${Number((100 * share).toPrecision(6))}%`

function cumulativeRates({history}: Variation): (number | undefined)[] {
  let [participants, completions] = [0, 0]
  return history.map((day) => {
    participants += day.participant_count
    completions += day.completion_count
    return participants > 0 ? completions / participants : undefined
  })
}

export function conversionChart(variations: Variation[]): Html {
  const withUsers = variations.filter((row) => row.total_participant_count > 0)
  const shown = withUsers.toSorted((a, b) => +b.is_control - +a.is_control).slice(0, SERIES.length)
  const dates = shown[0]!.history.map(({date}) => date)
  const last = dates.length - 1
  const count = Math.min(dates.length, MOST_POINTS)
  const days = Array.from({length: count}, (_, i) => (count > 1 ? Math.round((i * last) / (count - 1)) : 0))
  const series = shown
    .map(cumulativeRates)
    .map((rates) => days.flatMap((day) => (rates[day] === undefined ? [] : [{day, rate: rates[day]}])))
  const axis = axisOver([0, ...series.flat().map(({rate}) => rate)], 5)
  const since = (day: number): number => Date.parse(dates[day]!) - Date.parse(dates[0]!)
  const x = (day: number): string => across(last > 0 ? since(day) / since(last) : 0.5)
  const y = (rate: number): string => across(1 - axis.place(rate))

  const grid = axis.ticks.map(
    (tick) =>
      html`<line x2="100%" y1="${y(tick)}" y2="${y(tick)}" stroke="#d5d9de"/><text x="-10" y="${y(tick)}" dy="4" text-anchor="end">${tickLabel(tick)}</text>`,
  )
  const lines = series.map((points, i) => {
    const [colour, dashes, marker] = SERIES[i]!
    const segments = points
      .slice(1)
      .map(
        (point, j) =>
          html`<line x1="${x(points[j]!.day)}" y1="${y(points[j]!.rate)}" x2="${x(point.day)}" y2="${y(point.rate)}"/>`,
      )
    const markers = points.map(({day, rate}) => html`<svg x="${x(day)}" y="${y(rate)}"><path d="${marker}"/></svg>`)
    return html`<g stroke="${colour}" stroke-width="2" stroke-dasharray="${dashes}">${segments}</g><g fill="${colour}">${markers}</g>`
  })
  const legend = shown.map((row, i) => {
    const [colour, dashes, marker] = SERIES[i]!
    return html`<li><svg width="44" height="12" aria-hidden="true"><path d="M0 6h44" stroke="${colour}" stroke-width="2" stroke-dasharray="${dashes}"/><path transform="translate(22 6)" d="${marker}" fill="${colour}"/></svg>${nameOf(row)}</li>`
  })
  const ends =
    last > 0
      ? html`<text y="100%" dy="20">${dates[0]}</text><text x="100%" y="100%" dy="20" text-anchor="end">${dates[last]}</text>`
      : html`<text x="50%" y="100%" dy="20" text-anchor="middle">${dates[0]}</text>`
  const rest =
    withUsers.length > shown.length
      ? html`<p class="soft">The first ${shown.length} of ${withUsers.length} variants are drawn; the tables have all.</p>`
      : ''
  return html`<ul class="legend">${legend}</ul><div class="plot"><svg width="100%" height="220" role="img" aria-label="Cumulative conversion by day">${grid}${lines}${ends}</svg></div>${rest}`
}

export function liftChart(variations: Variation[]): Html | undefined {
  const rows = variations.filter((row) => row.lift_ci && row.sequential_ci).slice(0, MOST_STRIPS)
  if (rows.length === 0) return undefined
  // A sequential interval on little data is so wide that it would squeeze the rest to a dot.
  const reach = 2 * Math.max(...rows.map((row) => Math.abs(row.lift_ci![1])), 0.5)
  const axis = axisOver(
    [0, ...rows.flatMap((row) => [row.sequential_ci![0], Math.min(row.sequential_ci![1], reach)])],
    4,
  )
  const x = (lift: number): string => across(Math.min(1, axis.place(lift)))
  const range = ([low, high]: Interval, width: number): Html =>
    html`<line x1="${x(low)}" x2="${x(high)}" y1="14" y2="14" stroke="#0072b2" stroke-width="${width}"/>`
  const strips = rows.map((row) => {
    const cut =
      axis.place(row.sequential_ci![1]) > 1
        ? html`<svg x="100%" y="14"><path d="M8 0l-8-5v10z" fill="#0072b2"/></svg>`
        : ''
    return html`<p><b>${nameOf(row)}</b> ${signed(row.lift)} <small>(sequential ${span(row.sequential_ci, signed)})</small></p>
<div class="strip"><svg width="100%" height="28" aria-hidden="true"><line x2="100%" y1="14" y2="14" stroke="#d5d9de"/>${range(row.sequential_ci!, 2)}${range(row.lift_ci!, 9)}${cut}<line x1="${x(0)}" x2="${x(0)}" y2="28" stroke="#1b1f24" stroke-dasharray="3 2"/><circle cx="${x(row.lift!)}" cy="14" r="6" fill="#fff" stroke="#1b1f24" stroke-width="2"/></svg></div>`
  })
  const ticks = axis.ticks.map(
    (tick) => html`<text x="${x(tick)}" y="14" text-anchor="middle">${tick > 0 ? '+' : ''}${tickLabel(tick)}</text>`,
  )
  return html`${strips}<div class="strip"><svg width="100%" height="20" aria-hidden="true">${ticks}</svg></div>
<p class="soft">The thick bar is the 95% interval for one look at a planned end. The thin line is the sequential one, which is safe to look at daily. The dashed line is no lift.</p>`
}
