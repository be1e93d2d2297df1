// `npm run bench [part...]` measures each part in a process of its own, and prints one table of
// figures, for docs/speed.md, and one of the targets. BENCH_ROUNDS caps the runs of each suite.
// A part's default export resolves to rows of `{ work, beside, ours, theirs, unit }`, each with its
// target, if it has one: `faster` (times) or `atMost` (times the other's figure).
import { fork } from 'node:child_process';
import { once } from 'node:events';
import os from 'node:os';
import { fileURLToPath } from 'node:url';
import { ensureReady } from '../scripts/ensure-ready.mjs';

const PARTS = [
  'jest',
  'application',
  'postgres',
  'vitest',
  'playwright',
  'overhead',
  'scaling',
  'rollback',
  'commit',
  'keep',
  'large',
  'audited',
  'driver',
  'inserts',
  'prisma',
  'typeorm',
  'factories',
  'setup',
  'catalogue',
  'readers',
  'types',
];
const figure = (value) => value.toLocaleString('en', { maximumSignificantDigits: 3 });

const ratioOf = ({ ours, theirs, faster }) => (faster ? theirs / ours : ours / theirs);
const ratioText = (row) => `${ratioOf(row).toFixed(2)}×${row.faster ? ' faster' : ''}`;

function figuresOf(rows) {
  const cells = rows.map((row) => [
    row.work,
    row.beside,
    `${figure(row.ours)} ${row.unit}`,
    `${figure(row.theirs)} ${row.unit}`,
    ratioText(row),
  ]);
  return table([['Work', 'Beside', 'Ours', 'Theirs', 'Ratio'], ...cells]);
}

function targetsOf(rows) {
  const cells = rows
    .filter(({ faster, atMost }) => faster || atMost)
    .map((row) => {
      const { work, beside, faster, atMost } = row;
      const isMet = faster ? ratioOf(row) >= faster : ratioOf(row) <= atMost;
      const target = faster ? `${faster}× faster` : `at most ${atMost}×`;
      return [work, beside, ratioText(row), target, isMet ? 'met' : '**missed**'];
    });
  return table([['Work', 'Beside', 'Ratio', 'Target', 'Outcome'], ...cells]);
}

function table(lines) {
  const widths = lines[0].map((_, at) => Math.max(...lines.map((cells) => cells[at].length)));
  const rule = widths.map((width) => '-'.repeat(width));
  return lines
    .toSpliced(1, 0, rule)
    .map((cells) => `| ${cells.map((cell, at) => cell.padEnd(widths[at])).join(' | ')} |`)
    .join('\n');
}

async function measure(part) {
  console.error(`Measuring ${part}...`);
  const child = fork(fileURLToPath(import.meta.url), [part]);
  let rows;
  child.on('message', (message) => (rows = message));
  await once(child, 'close');
  if (!rows) throw new Error(`The part "${part}" failed.`);
  return rows;
}

const named = process.argv.slice(2);
if (process.send) {
  const { default: part } = await import(`./${named[0]}.mjs`);
  process.send(await part(), () => process.disconnect());
} else if (named.some((name) => !PARTS.includes(name))) {
  console.error(`The parts are ${PARTS.join(', ')}.`);
  process.exitCode = 2;
} else {
  ensureReady();
  const rows = [];
  for (const part of named.length > 0 ? named : PARTS) rows.push(...(await measure(part)));
  console.log(`${os.cpus().length} × ${os.cpus()[0].model}, Node ${process.versions.node}\n`);
  console.log(`${figuresOf(rows)}\n\n${targetsOf(rows)}`);
  if (!process.env.FACTORY_JEST_POSTGRES_URL) {
    console.log('\nLeft out: PostgreSQL (set FACTORY_JEST_POSTGRES_URL).');
  }
}
