export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f4f5f7; --card: #fff; --line: #e2e5ea; --text: #1b2230; --soft: #5d6778;
  --accent: #e8763a; --flame: 84% 0.095; --tint: #fdeee3;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #12151b; --card: #1b2029; --line: #2f3643; --text: #e8ebf0; --soft: #9aa5b6;
    --flame: 45% 0.085; --tint: #392d28;
  }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--text); font: 14px/1.4 system-ui, sans-serif; }
main { max-width: 1400px; margin: auto; padding: 24px; display: grid; gap: 16px; grid-template-columns: minmax(0, 1fr); }
@media (min-width: 1100px) {
  main { grid-template-columns: repeat(2, minmax(0, 1fr)); }
  main { grid-auto-flow: dense; }
  main > header, #totals, #cascades, #statements, #files, .warning { grid-column: 1 / -1; }
}
h1, h2, p, dl, dd { margin: 0; }
h1 { font-size: 22px; }
h2 { font-size: 14px; }
button { padding: 0; border: 0; background: none; color: inherit; font: inherit; cursor: pointer; }
header { display: flex; flex-wrap: wrap; gap: 4px 12px; align-items: baseline; }
header > p, .hint, small, dt, legend, thead, .total { color: var(--soft); }
section, #totals > div, .warning { padding: 14px 16px; border: 1px solid var(--line); border-radius: 10px; background: var(--card); }
section > header { justify-content: space-between; margin-bottom: 6px; }
.warning { border-left: 4px solid var(--accent); }

#totals { display: grid; gap: 16px; grid-template-columns: repeat(auto-fit, minmax(180px, 1fr)); }
#totals b { display: block; font-size: 26px; }
#totals small { font-size: 13px; }

fieldset { display: flex; gap: 12px; margin: 0; padding: 0; border: 0; accent-color: var(--accent); }
legend { float: left; }
label { display: flex; gap: 4px; align-items: center; }
input { margin: 0; }
#flames { margin: 12px 0 8px; }
.below { display: flex; }
.below > .frame { flex: none; width: var(--time); }
#cascades:has([value=count]:checked) .below > .frame { width: var(--count); }
#cascades #flames .below > .zoomed { width: 100%; }
.below:has(> .zoomed) > :not(.zoomed) { display: none; }
.frame > button {
  display: block; width: 100%; height: 28px; overflow: hidden; container-type: inline-size;
  background: oklch(var(--flame) var(--hue)); box-shadow: inset -1px -1px var(--card);
  font-size: 12px; text-align: left;
}
.frame > .all { background: var(--line); }
.frame > .same { filter: saturate(1.5) brightness(0.92); }
.frame > button:hover, .frame > button:focus-visible { outline: 2px solid var(--text); outline-offset: -2px; }
.frame span { display: block; padding: 0 5px; overflow: hidden; white-space: nowrap; text-overflow: ellipsis; }
@container (max-width: 36px) { .frame span { opacity: 0; } }
.frame small { color: inherit; font-size: inherit; opacity: 0.7; }
#detail { min-height: 1.4em; color: var(--soft); overflow-wrap: anywhere; }

.scroll { max-height: 340px; overflow: auto; }
table { width: 100%; border-collapse: separate; border-spacing: 0; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 6px 0 6px 16px; font-weight: normal; text-align: right; white-space: nowrap; vertical-align: top; }
thead th { position: sticky; top: 0; border-bottom: 1px solid var(--line); background: var(--card); font-size: 12px; }
th:first-child { width: 100%; min-width: 110px; padding-left: 8px; text-align: left; white-space: normal; overflow-wrap: anywhere; }
tbody th { background: linear-gradient(var(--tint) 0 0) 0 0 / var(--bar) 100% no-repeat; }
#factories tbody th { --tint: oklch(var(--flame) var(--hue)); }
tbody :is(th, td) { border-bottom: 2px solid var(--card); }
tbody span { display: block; max-height: 5.6em; overflow: auto; }
tbody small, tbody code { display: block; font-size: 12px; }
code { font-family: ui-monospace, monospace; }
[aria-sort$=ending] { color: var(--text); }
[aria-sort=descending] button::after { content: ' ↓'; }
[aria-sort=ascending] button::after { content: ' ↑'; }
`;
