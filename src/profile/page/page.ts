import { createHash } from 'node:crypto';
import { countOf, formatCount, formatShare, formatTime, shareOf } from '../report/format';
import type { Profile } from '../report/profile';
import { describeSuite, FAILED_RUN, sectionsOf } from '../report/sections';
import { describeDominantHook } from '../report/timing-sections';
import { flameGraph } from './flame-graph';
import { Html, markup } from './html';
import { SCRIPT } from './script';
import { STYLE } from './style';
import { tableSection } from './tables';

function totalsOf({ totals }: Profile): Html {
  const { factoryTime, testTime, loadTime, sqlTime, undoTime, records, rows, asAssociation } =
    totals;
  const tiles = [
    [
      'Time in factories',
      formatTime(factoryTime),
      `${formatShare(shareOf(factoryTime, testTime))} of ${formatTime(testTime)} in tests and hooks`,
    ],
    ['Rows', formatCount(rows), `of ${countOf(records, 'record')} made`],
    [
      'Made as associations',
      formatShare(shareOf(asAssociation, records)),
      `${countOf(asAssociation, 'record')} made for another`,
    ],
    ['Time in SQL', formatTime(sqlTime), 'sent by factories and the application'],
    ['Time undoing', formatTime(undoTime), 'by factory-jest and your own resets'],
    ['Loading test files', formatTime(loadTime), 'setup files and imports'],
  ].map(
    ([name, value, note]) =>
      markup`<div><dt>${name}</dt><dd><b>${value}</b><small>${note}</small></dd></div>`,
  );
  return markup`<dl id="totals">${tiles}</dl>`;
}

/** One page that loads nothing else, and may run no script but its own. */
export function renderPage(profile: Profile): string {
  const hash = createHash('sha256').update(SCRIPT).digest('base64');
  const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'`;
  const unused = markup`<section id="cascades"><p>No factory was used.</p></section>`;
  const hook = describeDominantHook(profile);
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>factory-jest profile</title>
<style>${new Html(STYLE)}</style>
</head>
<body>
<main>
<header><h1>factory-jest profile</h1><p>${describeSuite(profile)}. Times are summed over all workers.</p></header>
${!profile.passed && markup`<p class="warning">${FAILED_RUN}</p>`}
${totalsOf(profile)}
${hook !== undefined && markup`<p class="warning">${hook}</p>`}
${profile.cascades.length > 0 ? flameGraph(profile) : unused}
${sectionsOf(profile).map(tableSection)}
</main>
<script>${new Html(SCRIPT)}</script>
</body>
</html>
`.source;
}
