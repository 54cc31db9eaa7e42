// The style of every page. Colour only ever repeats what a word, a shape or a pattern already says.

/** Markup names these and never a colour, so that it follows dark mode. The series are Okabe and Ito's. */
const COLOURS = `
:root{color-scheme:light dark;--page:#f4f5f7;--card:#fff;--wash:#f4f5f7;--ink:#1b1f24;--soft:#57606a;--line:#dde1e6;
--accent:#0072b2;--good:#00754f;--good-wash:#e3f4ec;--bad:#b33a00;--bad-wash:#fdece3;--caution:#775500;--caution-wash:#fff3cd;
--series-0:#57606a;--series-1:#0072b2;--series-2:#d55e00;--series-3:#009e73;--series-4:#cc79a7;--series-5:#e69f00}
@media(prefers-color-scheme:dark){:root{--page:#0e1116;--card:#171b22;--wash:#222832;--ink:#e7ebf0;--soft:#a0aab6;--line:#303844;
--accent:#56b4e9;--good:#4fd1a1;--good-wash:#13302a;--bad:#ff9a66;--bad-wash:#38231c;--caution:#f0cd6a;--caution-wash:#332c16;
--series-0:#c3cad3;--series-1:#56b4e9;--series-2:#ff8f4d;--series-3:#35c99b}}`

const TEXT = `
*{box-sizing:border-box}
body{margin:0 auto;max-width:64rem;padding:2rem 1.5rem 3rem;font:15px/1.5 system-ui,sans-serif;color:var(--ink);background:var(--page);overflow-wrap:anywhere}
h1{margin:0;font-size:1.75rem;line-height:1.25;letter-spacing:-.02em}h2{margin:2rem 0 .5rem;font-size:1.1rem}h3{margin:1rem 0 .25rem;font-size:1rem}
p{margin:.5rem 0}small,.soft{color:var(--soft);font-weight:400;font-size:.85rem}a{color:var(--accent)}
.flag{color:var(--bad);font-weight:700}summary{cursor:pointer}h2 small,h3 small,summary small{display:inline-block}`

const BLOCKS = `
.card,.box{margin:1rem 0;padding:1rem 1.25rem;border:1px solid var(--line);border-radius:.6rem;background:var(--card)}
.card>:first-child,.box>:first-child{margin-top:0}.card>:last-child,.box>:last-child{margin-bottom:0}
.box{border-left:5px solid var(--accent)}.box.good{border-left-color:var(--good)}.box.caution{border-left-color:var(--caution)}.box.bad{border-left-color:var(--bad)}
.notice{margin:.75rem 0;padding:.6rem 1rem;border-radius:.6rem;background:var(--caution-wash)}
.dummy{margin:0 0 1.25rem;border:2px dashed var(--caution);font-weight:700}
.badge{display:inline-block;padding:.05rem .55rem;border:1px solid var(--line);border-radius:.8rem;background:var(--wash);color:var(--soft);font-size:.75rem;font-weight:600;letter-spacing:0;vertical-align:middle}
.badge.good,.badge.bad,.badge.caution{border-color:transparent}.badge.good{background:var(--good-wash);color:var(--good)}
.badge.bad{background:var(--bad-wash);color:var(--bad)}.badge.caution{background:var(--caution-wash);color:var(--caution)}
.facts{display:flex;flex-wrap:wrap;gap:.5rem 2rem;margin:1rem 0 1.25rem}.facts dt{color:var(--soft);font-size:.8rem}.facts dd{margin:0;font-weight:600}
.fold{padding:.6rem 0;border-top:1px solid var(--line)}.fold:last-child{padding-bottom:0}`

const TABLES = `
.scroll{overflow-x:auto}
table{border-collapse:collapse;width:100%;font-variant-numeric:tabular-nums}
th,td{padding:.4rem .5rem;border-bottom:1px solid var(--line);text-align:right;overflow-wrap:normal}.card tr:last-child td{border-bottom:0}
th{color:var(--soft);font-size:.8rem;font-weight:600}th:first-child,td:first-child{text-align:left;padding-left:0}
td:first-child{min-width:5.5rem;max-width:16rem;overflow-wrap:anywhere}.stack td:first-child{width:20%}.text{text-align:left;overflow-wrap:anywhere}
.value{width:22%}.bar{width:40%;min-width:4rem}.grid{width:auto}.grid td+td,.grid th+th{text-align:center;min-width:3rem;border:1px solid var(--line)}
.grid .failed{background:var(--ink);color:var(--card);font-weight:700}`

const CHARTS = `
svg{display:block;overflow:visible}svg text{font-size:11px;fill:var(--soft)}
.plot{padding:1.25rem .5rem 1.75rem 3rem}
.legend{display:flex;flex-wrap:wrap;gap:.25rem 1.25rem;margin:0;padding:0;list-style:none}
.legend li{display:flex;align-items:center;gap:.4rem}.legend svg{flex:none}
.measure+.measure{margin-top:.75rem;border-top:1px solid var(--line)}
.estimate{display:grid;grid-template-columns:minmax(0,2fr) minmax(0,3fr);gap:0 1rem;align-items:center;font-variant-numeric:tabular-nums}
.estimate p{margin:.3rem 0}.estimate .figures{display:flex;justify-content:space-between;gap:1rem}.figures b{flex:none}
.strip{grid-column:-2;align-self:stretch;position:relative;min-height:2rem;margin:0 1.5rem;color:var(--soft)}.strip>svg{position:absolute;width:100%;height:100%}
.strip.better{color:var(--good)}.strip.worse{color:var(--bad)}.strip.scale{min-height:2.4rem}`

/** On a phone, each row of a table becomes a block of named figures, so that none is out of sight. */
const NARROW = `
@media(max-width:52rem){body{padding:1rem .75rem 2rem}.card,.box{padding:.85rem}.facts{gap:.5rem 1.25rem}
th,td{padding:.3rem .25rem;font-size:.85rem}
table:has(.bar) tr{display:flex;flex-wrap:wrap;padding:.25rem 0}table:has(.bar) tr>*{flex:1 1 20%;min-width:0;max-width:none;padding:0;border:0}
table:has(.bar) tr>:nth-child(2){flex:0 0 100%;order:1}
.grid td:first-child{min-width:9rem}.grid td+td,.grid th+th{min-width:0}
.estimate{grid-template-columns:minmax(0,1fr)}.strip{margin:0 1.25rem}
.stack,.stack tbody{display:block}.stack thead{position:absolute;clip-path:inset(50%);width:1px;height:1px;overflow:hidden;display:block}
.stack tr{display:flex;flex-wrap:wrap;gap:.15rem 1rem;padding:.5rem 0;border-top:1px solid var(--line)}
.stack td{padding:0;border:0;text-align:left;overflow-wrap:anywhere}.stack td:first-child{width:100%;max-width:none;font-weight:600}
.stack td+td:before{content:attr(data-label);display:block;color:var(--soft);font-size:.75rem}}`

export const STYLE_SHEET = COLOURS + TEXT + BLOCKS + TABLES + CHARTS + NARROW
