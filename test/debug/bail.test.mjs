import { layout } from '../layouts/layout.mjs';
import { servers } from '../support/dialects.mjs';
import { forRunner } from '../support/sample-app.mjs';
import { blogFiles } from '../setup/sample.mjs';
import { databasesOf } from './databases.mjs';

// One file fails while the other worker has a copy in use.
const files = {
  ...blogFiles,
  'test/fails.test.js': `import fs from 'node:fs';
    test('fails', async () => {
      await create('account');
      while (!fs.existsSync('started')) await new Promise((wake) => setTimeout(wake, 20));
      throw new Error('as planned');
    });`,
  'test/slow.test.js': `import fs from 'node:fs';
    test.each([1, 2, 3])('goes on', async () => {
      await create('account');
      fs.writeFileSync('started', '');
      await new Promise((wake) => setTimeout(wake, 500));
    });`,
};
const drivers = { postgres: ['pg'], mysql: ['mysql2'], mariadb: ['mariadb'] };
const sqlite = { name: 'sqlite', dialect: 'sqlite', url: 'sqlite:app.sqlite' };

test.each([
  { name: 'Jest 29', runner: 'jest', toolchain: 'older', place: servers[0] ?? sqlite },
  { name: 'Jest 30', runner: 'jest', place: sqlite },
  { name: 'Vitest', runner: 'vitest', place: servers[1] ?? sqlite },
])('a run of $name that --bail stops leaves no copy', async ({ runner, toolchain, place }) => {
  const uses = drivers[place.dialect];
  const app = layout(runner, { files: forRunner(runner, files), toolchain, uses });
  const run = await app.run(['--bail=1', '--maxWorkers=2'], { env: { DATABASE_URL: place.url } });
  expect(run.code, run.output).toBe(1);
  expect(run.output).toContain('as planned');
  expect(await databasesOf(app, place, 't')).toHaveLength(1);
  expect(await databasesOf(app, place, 'c')).toEqual([]);
});
