import {html as template, raw} from 'hono/html'
import type {HtmlEscapedString} from 'hono/utils/html'
import {STYLE_SHEET} from './style-sheet.js'

export type Html = HtmlEscapedString

/** Escapes whatever is put into it, other than more `Html`. */
export const html = template as (strings: TemplateStringsArray, ...values: unknown[]) => Html

/** No script, and nothing from the network. */
export const CONTENT_POLICY = "default-src 'none'; style-src 'unsafe-inline'"

export function page(title: string, body: Html, moreStyle = ''): string {
  // prettier-ignore
  return String(html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${CONTENT_POLICY}">
<title>${title}</title>
<style>${raw(STYLE_SHEET + moreStyle)}</style>
</head>
<body>${body}</body>
</html>
`)
}

/** The first `textColumns` are aligned left, and the rest right. */
export function table(header: string[], rows: (string | Html)[][], textColumns = 1, classes = ''): Html {
  const kind = (column: number): Html | false => column < textColumns && html` class="text"`
  const heads = header.map((cell, i) => html`<th scope="col"${kind(i)}>${cell}</th>`)
  const lines = rows.map(
    (row) => html`<tr>${row.map((cell, i) => html`<td data-label="${header[i]}"${kind(i)}>${cell}</td>`)}</tr>`,
  )
  return html`<div class="scroll"><table class="${`stack ${classes}`.trim()}"><thead><tr>${heads}</tr></thead><tbody>${lines}</tbody></table></div>`
}

export type Tone = 'good' | 'bad' | 'caution' | 'plain'

export const badge = (text: string, tone: Tone = 'plain'): Html => html`<span class="badge ${tone}">${text}</span>`

/** A position across a chart. Charts are laid out in percent, so their text keeps its size on a phone. */
export function across(fraction: number): string {
  return `${(100 * fraction).toFixed(2)}%`
}
