import type {Json} from '../../core/base/json-value.js'
import {escapeControls, formatPercent} from '../../core/base/words.js'
import type {Status} from '../../core/model/project.js'
import {badge, type Html, html, type Tone} from '../layout/html.js'
import {experimentLink} from './links.js'

/** Something that is worked out in the background. With neither a value nor a failure, it has yet to arrive. */
export interface Arriving<T> {
  value?: T | undefined
  failure?: string | undefined
  ageMs?: number | undefined
}

const STATUS_TONES: Partial<Record<Status, Tone>> = {live: 'good', paused: 'caution'}

export const statusBadge = (status: Status): Html => badge(status, STATUS_TONES[status])
export const code = (text: string): Html => html`<code>${escapeControls(text)}</code>`
export const valueCode = (value: Json): Html => code(JSON.stringify(value))
export const soft = (text: string): Html => html`<span class="soft">${text}</span>`
export const share = (fraction: number): string => formatPercent(fraction).replace('.0%', '%')
export const nameLink = (name: string): Html => html`<a href="${experimentLink(name)}">${escapeControls(name)}</a>`
export const notices = (texts: string[]): Html[] => texts.map((text) => html`<p class="notice">${text}</p>`)

export function pairs(values: Iterable<[string, Json]>): Html {
  const lines = [...values].map(
    ([name, value]) => html`<span class="pair">${code(`${name} = ${JSON.stringify(value)}`)}</span>`,
  )
  return lines.length > 0 ? html`${lines}` : soft('none')
}

export function card(title: string, body: unknown, remark?: string): Html {
  return html`<section class="card"><h2>${title} ${remark && html`<small>${remark}</small>`}</h2>${body}</section>`
}

export function facts(list: [name: string, fact: string | Html | false | null | undefined][]): Html {
  return html`<dl class="facts">${list.map(([name, fact]) => fact && html`<div><dt>${name}</dt><dd>${fact}</dd></div>`)}</dl>`
}
