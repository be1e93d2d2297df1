import fs from 'node:fs';
import { Sequelize } from 'sequelize';
import { emptyDatabase } from '../support/database.mjs';
import { servers } from '../support/dialects.mjs';
import { expectPassed, expectRefused, layout } from './layout.mjs';
import { locate } from './toolchains.mjs';

describe('the shop', () => {
  test('runs on SQLite when no URL is set', async () => {
    const app = layout('vitest', { from: 'examples/shop' });
    expectPassed(await app.run([], { env: { DATABASE_URL: undefined } }), 10);
    expect(app.exists('shop.sqlite')).toBe(false);
  });

  const postgres = servers.find(({ dialect }) => dialect === 'postgres');
  test.skipIf(!postgres)('runs on PostgreSQL, and leaves its database empty', async () => {
    const { url, drop } = await emptyDatabase(postgres);
    onTestFinished(drop);
    const app = layout('vitest', { from: 'examples/shop' });
    expectPassed(await app.run([], { env: { DATABASE_URL: url } }), 10);

    const configured = new Sequelize(url, { logging: false });
    expect(
      await configured
        .getQueryInterface()
        .showAllTables()
        .finally(() => configured.close()),
    ).toEqual([]);
  });
});

test('the Kysely example passes with no Sequelize and no sqlite3, and makes no file', async () => {
  const app = layout('vitest', { from: 'examples/kysely' });
  for (const name of ['sequelize', 'sqlite3']) fs.unlinkSync(app.at(`node_modules/${name}`));
  expectPassed(await app.run(), 4);
  expect(app.exists('orders.sqlite')).toBe(false);
});

describe('the NestJS example', () => {
  const from = 'examples/nest';

  test('passes, and type-checks with the declarations that the run wrote', async () => {
    const app = layout('vitest', { from });
    expectPassed(await app.run(), 5);
    expect(app.exists('tasks.sqlite')).toBe(false);
    const types = await app.node([`${locate('typescript-7')}/bin/tsc`]);
    expect(types.code, types.output).toBe(0);
  });

  test('names the `models` key when it is missing', async () => {
    expectRefused(
      await layout('vitest', { from, files: { 'factory-jest.config.ts': null } }).run(),
      '`models`',
    );
  });

  test("passes as NestJS 11 lays it out: CommonJS, Jest 29, and a rootDir below the project's", async () => {
    const app = layout('jest', {
      from,
      toolchain: 'older',
      uses: ['ts-jest', '@types/jest'],
      files: { 'vitest.config.ts': null },
    });
    const edit = (file, change) => app.write({ [file]: change(app.read(file)) });
    const jest = {
      preset: 'factory-jest',
      rootDir: 'test',
      moduleFileExtensions: ['js', 'json', 'ts'],
      transform: { '^.+\\.(t|j)s$': 'ts-jest' },
    };
    edit('package.json', (text) => JSON.stringify({ ...JSON.parse(text), type: undefined, jest }));
    edit('tsconfig.json', (text) =>
      text
        .replace('vitest/globals', 'jest')
        .replace('es2023', 'es2022')
        .replace('"nodenext"', '"commonjs", "esModuleInterop": true'),
    );
    const inFolder = (folder) =>
      fs.readdirSync(app.at(folder), { recursive: true }).map((file) => `${folder}/${file}`);
    for (const file of ['factory-jest.config.ts', ...inFolder('src'), ...inFolder('test')]) {
      if (file.endsWith('.ts')) edit(file, (text) => text.replaceAll(".js';", "';"));
    }
    expectPassed(await app.run(['--runInBand']), 5);
  });
});
