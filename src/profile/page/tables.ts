import { formatCount, shareOf } from '../report/format';
import type { Row, Section } from '../report/section';
import { hueOf } from './flame-graph';
import { markup, type Html } from './html';

const ROWS_SHOWN = 200;

function tableRow(row: Row, rank: number, section: Section): Html {
  const { name, file, code = [], advice, values } = row;
  const { key, columns, rankedBy, rows } = section;
  const colour = key === 'factories' && `;--hue:${hueOf(rank)}`;
  const bar = (shareOf(values[rankedBy], rows[0].values[rankedBy]) * 100).toFixed(1);
  const cells = columns.map(
    ({ format }, at) => markup`<td data-value="${values[at]}">${format(values[at])}</td>`,
  );
  const notes = [file, advice].flatMap((note) =>
    note === undefined ? [] : markup`<small>${note}</small>`,
  );
  const lines = code.map((line) => markup`<code>${line}</code>`);
  return markup`<tr><th scope="row" style="--bar:${bar}%${colour}"><span>${name}</span>${notes}${lines}</th>${cells}</tr>\n`;
}

function table(section: Section): Html {
  const { key, subject, columns, rankedBy, rows } = section;
  const headings = columns.map(
    ({ heading }, at) =>
      markup`<th scope="col" aria-sort="${at === rankedBy ? 'descending' : 'none'}"><button>${heading}</button></th>`,
  );
  const hidden = rows.length - ROWS_SHOWN;
  return markup`<div class="scroll"><table>
<thead><tr><th scope="col">${subject}</th>${headings}</tr></thead>
<tbody>${rows.slice(0, ROWS_SHOWN).map((row, rank) => tableRow(row, rank, section))}</tbody>
</table></div>
${hidden > 0 && markup`<p class="hint">${formatCount(hidden)} more are under <code>${key}</code> in profile.json.</p>`}`;
}

export function tableSection(section: Section): Html {
  const { key, title, rows } = section;
  return markup`<section id="${key}">
<header><h2>${title}</h2><span class="total">${formatCount(rows.length)}</span></header>
${rows.length > 0 ? table(section) : markup`<p class="hint">None.</p>`}
</section>\n`;
}
