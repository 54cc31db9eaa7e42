import type {SegmentMap} from '../../authoring/segment-map.js'
import {escapeControls, formatCount, plural} from '../../core/base/words.js'
import {across, type Html, html} from '../layout/html.js'
import {nameLink, share} from './parts.js'

const COLOURS = 5

/** Once the colours run out they come again, paler. The legend and each patch's title name the member. */
const paint = (index: number): Html =>
  html`fill="var(--series-${1 + (index % COLOURS)})" fill-opacity="${[1, 0.6, 0.3][Math.floor(index / COLOURS) % 3]}"`

const swatch = (fill: Html): Html =>
  html`<svg width="12" height="12" aria-hidden="true"><rect width="12" height="12" rx="3" ${fill}/></svg>`

export function segmentMapView({name, description, segments, free, perColumn, members}: SegmentMap): Html {
  const held = (count: number): Html => html`<small>${formatCount(count)} (${share(count / segments)})</small>`
  const shapes = members.map(
    (member, i) =>
      html`<g ${paint(i)}><title>${member.name}</title>${member.patches.map(
        (patch) =>
          html`<rect x="${across(patch.from)}" y="${across(patch.above)}" width="${across(patch.width)}" height="${across(patch.share)}"/>`,
      )}</g>`,
  )
  const legend = members.map(
    (member, i) => html`<li>${swatch(paint(i))}<span>${nameLink(member.name)} ${held(member.segments)}</span></li>`,
  )
  const scale = perColumn > 1 ? `, ${formatCount(perColumn)} to a column` : ''
  return html`<div class="measure"><h3>${escapeControls(name)} <small>${plural(segments, 'segment')}${scale}</small></h3>${description && html`<p class="soft">${description}</p>`}<svg class="segments" shape-rendering="crispEdges" role="img" aria-label="The segments of ${name}, in order. ${formatCount(free)} are free.">${shapes}</svg><ul class="legend">${legend}<li>${swatch(html`fill="var(--wash)" stroke="var(--soft)"`)}<span>free ${held(free)}</span></li></ul></div>`
}
