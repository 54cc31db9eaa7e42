// What the admin pages add to the style of every page.

const FRAME = `
.skip{position:absolute;top:-4rem;padding:.5rem 1rem;border-radius:.4rem;background:var(--card)}.skip:focus{top:.25rem}
:focus-visible{outline:3px solid var(--accent);outline-offset:2px}main:focus{outline:0}
.top{display:flex;flex-wrap:wrap;align-items:center;gap:.25rem 1.25rem;margin:-1rem 0 1.75rem;padding-bottom:.75rem;border-bottom:1px solid var(--line)}
.brand{display:flex;align-items:center;gap:.5rem;font-weight:700;letter-spacing:-.01em}
.top nav{display:flex;gap:.25rem}.top nav a{padding:.35rem .7rem;border-radius:.45rem;color:var(--soft);font-weight:600;text-decoration:none}
.top nav a:hover,.top nav a[aria-current]{background:var(--card);color:var(--ink);box-shadow:0 0 0 1px var(--line)}
.top .end{display:flex;align-items:center;gap:.5rem;margin-left:auto}.top form{margin:0}
code,pre,textarea{font:.85rem/1.5 ui-monospace,monospace}pre{margin:.5rem 0;white-space:pre-wrap}
.lede{max-width:46rem;color:var(--soft);white-space:pre-line}h2 code{font-size:inherit}
.about .facts{margin-bottom:0}.about+article .facts{margin-top:.5rem}.about code{font-weight:400}`

const FORMS = `
label{display:block;margin-bottom:.2rem;font-size:.85rem;font-weight:600}
input,select,textarea{max-width:100%;padding:.45rem .6rem;border:1px solid var(--soft);border-radius:.45rem;background:var(--card);color:var(--ink)}
input,select,button{font:inherit}
button{padding:.45rem 1rem;border:1px solid var(--accent);border-radius:.45rem;background:var(--accent);color:var(--card);font-weight:600;cursor:pointer}
button.quiet{border-color:var(--soft);background:none;color:var(--ink)}
.fields{display:grid;grid-template-columns:minmax(0,1fr) minmax(0,2fr);gap:1rem;margin-bottom:.75rem}.fields input,.fields textarea{display:block;width:100%}`

const STEPS = `
.gate{max-width:26rem;margin:3rem auto}.gate input,.gate button{display:block;width:100%;margin-top:.3rem}.gate button{margin-top:.9rem}
.step-forms{display:flex;flex-wrap:wrap;align-items:end;gap:.75rem 2rem}.step-forms form{display:flex;align-items:end;gap:.5rem;max-width:100%}
.step-forms label{min-width:0;margin:0}.step-forms button{flex:none}.step-forms input,.step-forms select{display:block;height:2.2rem;margin-top:.2rem;padding-block:0;font-weight:400}.step-forms input{width:8rem;min-width:100%}
.diff{overflow:hidden;border:1px solid var(--line);border-radius:.45rem}.diff>*{display:block;padding:0 .6rem;text-decoration:none}
.diff ins{background:var(--good-wash);color:var(--good)}.diff del{background:var(--bad-wash);color:var(--bad)}`

const LISTS = `
.tiles{display:grid;grid-template-columns:repeat(4,minmax(0,1fr));gap:.75rem;margin:1.25rem 0}
.tiles .card{margin:0;padding:.75rem 1rem}.tiles dt{color:var(--soft);font-size:.8rem}.tiles dd{margin:0;font-size:1.5rem;font-weight:700;line-height:1.3}
.rows td{padding-top:.6rem;padding-bottom:.6rem;vertical-align:top}.rows td small{display:block}.rows td:first-child a{font-weight:600}
.rows a:not(:hover){text-underline-offset:.2em;text-decoration-color:var(--line)}.pair{display:block}
.segments{width:100%;height:1.75rem;margin:.5rem 0;overflow:hidden;border:1px solid var(--line);border-radius:.35rem;background:var(--wash)}
.finding{padding:.6rem 0;border-top:1px solid var(--line)}.finding p{margin:.15rem 0}.empty{padding:2.5rem 1.25rem;text-align:center}
@media(min-width:52.01rem){.roster td:first-child{width:36%;max-width:none}.roster td:nth-child(2){width:10%}.roster td:nth-child(3){white-space:nowrap}.roster th:last-child,.roster td:last-child{width:28%;padding-left:2rem;text-align:left}}
@media(max-width:52rem){.top{margin-top:0;gap:.5rem}.top .end{flex:1;flex-wrap:wrap;justify-content:end;gap:.25rem}.roster tr:first-child{padding-top:0;border:0}.roster td:last-child{width:100%}
.roster td:last-child:before{position:absolute;clip-path:inset(50%)}.top nav{order:1;width:100%}.tiles{grid-template-columns:1fr 1fr}.fields{grid-template-columns:minmax(0,1fr)}.rows td{padding:0}}`

export const ADMIN_STYLE = FRAME + FORMS + STEPS + LISTS
