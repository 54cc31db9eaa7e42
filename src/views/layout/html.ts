import {html as template, raw} from 'hono/html'
import type {HtmlEscapedString} from 'hono/utils/html'

export type Html = HtmlEscapedString

/** Escapes whatever is put into it, other than more `Html`. */
export const html = template as (strings: TemplateStringsArray, ...values: unknown[]) => Html

/** No script, and nothing from the network. */
export const CONTENT_POLICY = "default-src 'none'; style-src 'unsafe-inline'"

// Colour only ever repeats what a word, a shape or a pattern already says.
const STYLE = `
:root{--ink:#1b1f24;--soft:#57606a;--line:#d5d9de;--wash:#f5f6f8;--accent:#0072b2;--bad:#b34700}
*{box-sizing:border-box}
body{margin:0 auto;max-width:56rem;padding:1.25rem 1rem 3rem;font:16px/1.5 system-ui,sans-serif;color:var(--ink);background:#fff;overflow-wrap:anywhere}
h1{margin:0;font-size:1.7rem}h2{margin:2rem 0 .5rem;font-size:1.15rem}h3{margin:1rem 0 .25rem;font-size:1rem}
p{margin:.5rem 0}small,.soft{color:var(--soft);font-weight:400;font-size:.9rem}
.box{margin:1rem 0;padding:.75rem 1rem;border-left:5px solid var(--accent);background:var(--wash)}
.bad{border-color:var(--bad)}.flag{color:var(--bad);font-weight:700}
.dummy{margin:0 0 1rem;padding:.75rem 1rem;border:3px dashed var(--ink);background:#ffe680;font-weight:700}
.scroll{overflow-x:auto}
table{border-collapse:collapse;width:100%;font-variant-numeric:tabular-nums}
th,td{padding:.35rem .5rem;border-bottom:1px solid var(--line);text-align:right;overflow-wrap:normal}
th{color:var(--soft);font-size:.85rem}th:first-child,td:first-child{text-align:left;padding-left:0}
td:first-child{min-width:5.5rem;max-width:16rem;overflow-wrap:anywhere}
svg{display:block;overflow:visible}svg text{font-size:12px;fill:var(--soft)}
.plot{margin:1rem .75rem 3.5rem 3rem}.strip{margin:0 1.5rem}
.legend{display:flex;flex-wrap:wrap;gap:.25rem 1.25rem;margin:0;padding:0;list-style:none}
.legend li{display:flex;align-items:center;gap:.4rem}.legend svg{flex:none}
.value{width:22%}.bar{width:40%;min-width:4rem}.grid{width:auto}.grid td+td,.grid th+th{text-align:center;min-width:3rem;border:1px solid var(--line)}
.grid .failed{background:var(--ink);color:#fff;font-weight:700}
@media(max-width:30rem){body{font-size:15px}th,td{padding:.3rem .25rem;font-size:.8rem}.bar{width:20%;min-width:3rem}}`

export function page(title: string, body: Html): string {
  // prettier-ignore
  return String(html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${CONTENT_POLICY}">
<title>${title}</title>
<style>${raw(STYLE)}</style>
</head>
<body>${body}</body>
</html>
`)
}

export function table(header: (string | Html)[], rows: (string | Html)[][]): Html {
  const heads = header.map((cell) => html`<th scope="col">${cell}</th>`)
  const lines = rows.map((row) => html`<tr>${row.map((cell) => html`<td>${cell}</td>`)}</tr>`)
  return html`<div class="scroll"><table><tr>${heads}</tr>${lines}</table></div>`
}

/** A position across a chart. Charts are laid out in percent, so their text keeps its size on a phone. */
export function across(fraction: number): string {
  return `${(100 * fraction).toFixed(2)}%`
}
