import type {Variation} from '../../results/report/result.js'
import {across, type Html, html} from '../layout/html.js'
import {axisOver, tickLabel} from './axis.js'
import {nameOf} from './wording.js'

/** Each colour has its own dashes and marker, so that the lines stay apart without it. */
const SERIES = [
  ['var(--series-0)', '', 'M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0'],
  ['var(--series-1)', '8 4', 'M-4-4h8v8h-8z'],
  ['var(--series-2)', '2 3', 'M0-5l5 9h-10z'],
  ['var(--series-3)', '10 3 2 3', 'M0-5l5 5l-5 5l-5-5z'],
  ['var(--series-4)', '5 5', 'M0 5l5-9h-10z'],
  ['var(--series-5)', '14 4', 'M-5-2h3v-3h4v3h3v4h-3v3h-4v-3h-3z'],
] as const
const MOST_POINTS = 20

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
      html`<line x2="100%" y1="${y(tick)}" y2="${y(tick)}" stroke="var(--line)"/><text x="-10" y="${y(tick)}" dy="4" text-anchor="end">${tickLabel(tick)}</text>`,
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
