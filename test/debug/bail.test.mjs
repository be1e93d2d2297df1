import { spawnSync } from 'node:child_process';
import { layout } from '../layouts/layout.mjs';
import { blogFiles } from '../setup/sample.mjs';
import { servers } from '../support/dialects.mjs';
import { forRunner } from '../support/sample-app.mjs';
import { databasesOf } from './databases.mjs';

const prelude = `import fs from 'node:fs';
  const pause = () => new Promise((wake) => setTimeout(wake, 50));`;

const fails = `${prelude}
  test('fails', async () => {
    await create('account');
    while (!fs.existsSync('started')) await pause();
    throw new Error('as planned');
  });`;

// Jest exits at once, and leaves its workers running. This one makes its copy as the run ends.
const late = `${prelude}
  const files = () => fs.readdirSync('node_modules/.cache/factory-jest', { recursive: true });
  test('starts late', async () => {
    fs.writeFileSync('started', String(process.pid));
    while (files().some((file) => file.endsWith('.claim'))) await pause();
    await create('account');
    for (;;) await pause();
  });`;

// Vitest lets each worker end the test that it is in.
const long = `${prelude}
  test.each(Array(1000).fill(0))('goes on', async () => {
    await create('account');
    fs.writeFileSync('started', '');
    await pause();
  });`;

const drivers = { postgres: ['pg'], mysql: ['mysql2'], mariadb: ['mariadb'] };
const sqlite = { dialect: 'sqlite', url: 'sqlite:app.sqlite' };

async function bailOut(runner, other, place = sqlite, toolchain) {
  const files = { ...blogFiles, 'test/fails.test.js': fails, 'test/other.test.js': other };
  const uses = drivers[place.dialect];
  const app = layout(runner, { files: forRunner(runner, files), toolchain, uses });
  // Jest reads `--bail=1` as false.
  const flags = [runner === 'jest' ? '--bail' : '--bail=1', '--maxWorkers=2'];
  const run = await app.run(flags, { env: { DATABASE_URL: place.url } });
  expect(run.code, run.output).toBe(1);
  expect(run.output).toContain('as planned');
  expect(await databasesOf(app, place, 't')).toHaveLength(1);
  return { app, run, copies: () => databasesOf(app, place, 'c') };
}

function isAtWork(pid) {
  const { stdout } = spawnSync('ps', ['-o', 'stat=', '-p', pid], { encoding: 'utf8' });
  return /^[^Z]/.test(stdout.trim());
}

test.skipIf(process.platform === 'win32').each([
  [29, servers[0], 'older'],
  [30, sqlite],
])(
  'Jest %i leaves no copy when it bails, nor does a worker that outlives it',
  async (_, ...where) => {
    const { app, run, copies } = await bailOut('jest', late, ...where);
    await expect
      .poll(() => isAtWork(app.read('started')), { timeout: 90_000, interval: 500 })
      .toBe(false);
    expect(run.output).not.toContain('other.test.js');
    expect(await copies()).toEqual([]);
  },
);

test('Vitest leaves no copy when it bails', async () => {
  const { run, copies } = await bailOut('vitest', long, servers[1]);
  expect(run.passed).toBeLessThan(1000);
  expect(await copies()).toEqual([]);
});
