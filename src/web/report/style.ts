import { Html } from '../html';

/** Light on every screen, since a report is also printed. */
export const REPORT_STYLE = new Html(`
:root { --ink: #1b2420; --muted: #5a655f; --line: #e2e3dc; --green: #1f9273; --amber: #e09a0b; --blue: #4553c8; --orange: #d9683f; --grey: #7a8699; color-scheme: only light }
* { box-sizing: border-box; margin: 0; print-color-adjust: exact; -webkit-print-color-adjust: exact }
body { background: #f4f3ee; color: var(--ink); font: 15px/1.5 system-ui, -apple-system, "Segoe UI", Roboto, sans-serif; font-variant-numeric: tabular-nums }
main { max-width: 54rem; margin: 0 auto; padding: clamp(1rem, 6vw, 3.5rem); background: #fff; overflow-wrap: break-word }
h1 { margin: .2rem 0 .3rem; font-size: clamp(1.5rem, 5vw, 2.1rem); line-height: 1.15; letter-spacing: -.02em }
h2 { font-size: 1.25rem; letter-spacing: -.01em; break-after: avoid }
section { margin-top: 2.75rem; break-inside: avoid }
section > * + * { margin-top: .8rem }
ul { padding-left: 1.2rem }
li + li { margin-top: .3rem }
.brand { color: #106b51; font-size: .8rem; font-weight: 650; letter-spacing: .07em; text-transform: uppercase }
.note, dt, thead th { color: var(--muted); font-size: .85rem; font-weight: 400 }
small { display: block; color: var(--muted); font-size: .8rem; font-weight: 400 }
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(11rem, 1fr)); gap: .75rem; margin-top: 1.75rem }
.figures div { display: flex; flex-direction: column-reverse; justify-content: flex-end; padding: 1rem 1.1rem; border-radius: .8rem; background: #f4f3ee }
.figures dd { font-size: 1.9rem; font-weight: 650; line-height: 1.2; letter-spacing: -.02em }
.figures div:first-child { background: #e4f4ee; color: #106b51 }
.scrolls { overflow-x: auto }
table { width: 100%; border-collapse: collapse }
th, td { padding: .35rem 0 .35rem 1rem; font-weight: inherit; text-align: right }
td { white-space: nowrap }
tbody th { min-width: 5em }
table:has(td:nth-child(9)) { font-size: 12px }
table:has(td:nth-child(9)) tbody th { white-space: nowrap }
table:has(td:nth-child(9)) :is(thead th, small) { font-size: inherit }
thead th { vertical-align: bottom }
tr { break-inside: avoid }
tr > :first-child { padding-left: 0; text-align: left }
tbody tr { border-top: 1px solid var(--line) }
tbody tr:has(> td > small) { border-top: 0 }
tr:has(> td > small) > * { padding-top: 0 }
tfoot tr { border-top: 1.5px solid var(--ink) }
tfoot tr, .is-marked { font-weight: 650 }
td:has(.bar) { width: 24% }
.bar { display: block; width: 100%; min-width: 3rem; height: .7rem }
.bars td:has(.bar) { width: 40% }
figcaption { display: flex; flex-wrap: wrap; gap: 0 1rem; padding-top: .4rem; font-size: .85rem; color: var(--muted) }
figcaption strong { margin-right: auto; color: var(--ink); font-weight: 600 }
figcaption svg { width: 1rem; height: .6rem; margin-right: .35rem }
figure { break-inside: avoid }
.plot { padding: .8rem 1rem 1.6rem 3.6rem }
.plot svg { display: block; width: 100%; overflow: visible }
.plot text { fill: var(--muted); font-size: 12px }
.plot line { stroke: var(--line) }
.plot .zero { stroke: #aeb4ac }
.plot path { vector-effect: non-scaling-stroke; stroke-linejoin: round }
@media screen and (min-width: 58rem) { main { margin: 2rem auto; border: 1px solid var(--line); border-radius: 1rem } }
@media screen and (max-width: 36rem) { body { font-size: 14px } table { font-size: 12px } th, td { padding-left: .5rem } thead th { font-size: inherit } figcaption strong { width: 100% } .for-bar, tr:not(:has(> td > small)) th small { display: none } }
@media print { html { font-size: 14px } body { background: none; font-size: 13px } main { max-width: none; padding: 0 } section { margin-top: 2rem } }
@page { margin: 16mm }
`);
