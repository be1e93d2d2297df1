// Browser tests that each load one page and submit its form, in an application of 30 tables.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { median } from './median.mjs';
import { chromiumPath, launchOptions } from '../test/profile/browser.mjs';
import { emptyDatabase } from '../test/support/database.mjs';
import { dialects } from '../test/support/dialects.mjs';

const TESTS = 40;
const ROUNDS = Math.min(3, Number(process.env.BENCH_ROUNDS ?? 3));
const modules = fileURLToPath(new URL('../node_modules', import.meta.url));

const models = (url) => `const { DataTypes, Sequelize } = require('sequelize');
const sequelize = new Sequelize(${JSON.stringify(url)}, { logging: false });
const Note = sequelize.define('note', { title: DataTypes.STRING });
for (let n = 1; n < 30; n++) sequelize.define('table' + n, { name: DataTypes.STRING }).belongsTo(Note);
module.exports = { sequelize, Note };`;

const server = `const express = require('express');
const { sequelize, Note } = require('./models');
const app = express();
app.get('/', async (_request, response) => {
  const last = await Note.findOne({ order: [['id', 'DESC']] });
  response.send('<h1>' + (last?.title ?? 'None') + '</h1><form method="post"><input name="title"><button>Add</button></form>');
});
app.post('/', express.urlencoded(), async ({ body }, response) => {
  await Note.create(body);
  response.redirect(303, '/');
});
sequelize.sync().then(() => app.listen(process.env.PORT ?? 24390, '127.0.0.1'));`;

const RESET = `const { sequelize } = require('./models');
test.beforeEach(async () => {
  if (sequelize.getDialect() === 'sqlite') return sequelize.truncate();
  const tables = Object.values(sequelize.models).map((model) => model.getTableName());
  await sequelize.query('TRUNCATE ' + tables.join() + ' RESTART IDENTITY');
});`;

const spec = (from, reset = '') => `const { expect, test } = require('${from}');
${reset}
for (let n = 0; n < ${TESTS}; n++) {
  test('adds a note ' + n, async ({ page }) => {
    await page.goto('/');
    await page.getByRole('textbox').fill('Note ' + n);
    await page.getByRole('button').click();
    await expect(page.getByRole('heading')).toHaveText('Note ' + n);
  });
}`;

const settings = (name) =>
  JSON.stringify({
    testMatch: `${name}.spec.js`,
    fullyParallel: true,
    webServer: { command: 'node server.js', port: 24390 },
    use: { baseURL: 'http://127.0.0.1:24390', launchOptions },
  });

const filesFor = (url) => ({
  'package.json': '{}',
  'models/index.js': models(url),
  'server.js': server,
  'ours.spec.js': spec('factory-jest/playwright'),
  'plain.spec.js': spec('@playwright/test'),
  'reset.spec.js': spec('@playwright/test', RESET),
  'ours.config.js': `module.exports = require('factory-jest/playwright').factoryJest(${settings('ours')});`,
  'plain.config.js': `module.exports = ${settings('plain')};`,
  'reset.config.js': `module.exports = ${settings('reset')};`,
});

/** Gives the run's seconds, and the median milliseconds from one test's start to the next one's. */
function run(root, name, workers, ...more) {
  const args = ['test', `--config=${name}.config.js`, `--workers=${workers}`, '--reporter=json'];
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [path.join(modules, '@playwright/test/cli.js'), ...args, ...more],
    { cwd: root, encoding: 'utf8' },
  );
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(stdout + stderr);
  const [{ specs }] = JSON.parse(stdout).suites;
  const starts = specs.map(({ tests }) => Date.parse(tests[0].results[0].startTime));
  return { seconds, perTest: median(starts.slice(1).map((time, at) => time - starts[at])) };
}

async function rowsFor(server) {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), 'fj-bench-'));
  const isFile = server.dialect === 'sqlite';
  const { url, drop } = isFile ? { url: 'sqlite:notes.db' } : await emptyDatabase(server);
  try {
    fs.symlinkSync(modules, path.join(root, 'node_modules'), 'junction');
    fs.mkdirSync(path.join(root, 'models'));
    for (const [file, text] of Object.entries(filesFor(url)))
      fs.writeFileSync(path.join(root, file), text);
    for (const name of ['ours', 'plain']) run(root, name, 1, '--grep=note 0');
    const rounds = Array.from({ length: ROUNDS }, () => ({
      one: run(root, 'ours', 1),
      plain: run(root, 'plain', 1),
      two: run(root, 'ours', 2),
      reset: run(root, 'reset', 1),
    }));
    const of = (name, figure) => median(rounds.map((round) => round[name][figure]));
    const database = isFile ? 'SQLite' : 'PostgreSQL';
    return [
      {
        work: `A browser test, ${database}`,
        beside: 'nothing undone',
        ours: of('one', 'perTest'),
        theirs: of('plain', 'perTest'),
        unit: 'ms',
        atMost: 1.1,
      },
      {
        work: `${TESTS} browser tests on two workers, ${database}`,
        beside: 'one worker, truncate',
        ours: of('two', 'seconds'),
        theirs: of('reset', 'seconds'),
        unit: 's',
      },
    ];
  } finally {
    await drop?.();
    fs.rmSync(root, { recursive: true, force: true });
  }
}

export default async function measure() {
  const rows = [];
  const measured = dialects.filter(({ name }) => name === 'sqlite' || name === 'postgres');
  for (const server of chromiumPath ? measured : []) rows.push(...(await rowsFor(server)));
  return rows;
}
