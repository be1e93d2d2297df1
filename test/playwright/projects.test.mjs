import { expect, onTestFinished, test } from 'vitest';
import { emptyDatabase } from '../support/database.mjs';
import { servers } from '../support/dialects.mjs';
import { application, config, freePort, spec, webServer } from './application.mjs';

const postgres = servers.find(({ dialect }) => dialect === 'postgres');

const DRIVERS = [
  {
    driver: 'better-sqlite3',
    key: 'integer',
    connect: `const database = require('better-sqlite3')(process.env.NOTES_URL);
      const query = async (sql) => database.prepare(sql)[sql.startsWith('SELECT') ? 'all' : 'run']();`,
  },
  postgres && {
    driver: 'pg',
    server: postgres,
    key: 'serial',
    connect: `const pool = new (require('pg').Pool)({ connectionString: process.env.DATABASE_URL, max: 1 });
      const query = async (sql) => (await pool.query(sql)).rows;`,
  },
].filter(Boolean);

test.each(DRIVERS)('$driver alone, in shards and repeated', async ({ server, key, connect }) => {
  const port = await freePort();
  const { url = 'notes.db', drop } = server ? await emptyDatabase(server) : {};
  onTestFinished(() => drop?.());
  const files = {
    'models/index.cjs': null,
    'factories/notes.cjs': null,
    'schema.sql': `CREATE TABLE notes (id ${key} PRIMARY KEY, title text NOT NULL);`,
    'factory-jest.config.cjs':
      "module.exports = { databaseUrl: process.env.NOTES_URL, schema: { sql: 'schema.sql' } };",
    'server.cjs': `${connect}
      require('node:http').createServer(async ({ url }, response) => {
        if (url === '/add') await query("INSERT INTO notes (title) VALUES ('served')");
        response.end(JSON.stringify(await query('SELECT id FROM notes ORDER BY id')));
      }).listen(process.env.PORT, '127.0.0.1');`,
    'playwright.config.js': config(`workers: 2, fullyParallel: true,
      use: { baseURL: 'http://127.0.0.1:${port}' }, webServer: ${webServer(port)}`),
    'e2e/a.spec.js': spec(`
const { mergeTests, test: base } = require('@playwright/test');
const own = base.extend({ account: [async ({}, use) => use(await create('note')), { scope: 'worker' }] });
const it = mergeTests(own, test).extend({
  extraHTTPHeaders: async ({ account, create }, use) => use({ note: (await create('note')).title }),
});
it.describe.configure({ mode: 'default' });
for (const run of [1, 2, 3]) {
  it('starts from the rows of the worker ' + run, async ({ request }) => {
    expect(await get(request, '/add')).toEqual([{ id: 1 }, { id: 2 }, { id: 3 }]);
    await expect('note').toHaveRow({ title: 'served' });
  });
}`),
  };
  const app = application(files, url, { without: ['sequelize'] });

  const { failures, passed, output } = await app.run(['--repeat-each=2', '--shard=2/2']);

  expect({ failures, passed }, output).toEqual({ failures: {}, passed: 3 });
  expect(app.exists('notes.db')).toBe(false);
});

test.each(['commonjs', 'module'])(
  "models with TypeScript's older decorators load, as %s",
  async (type) => {
    const port = await freePort();
    const app = application({
      'package.json': JSON.stringify({ type }),
      'tsconfig.json': JSON.stringify({
        compilerOptions: {
          target: 'es2021',
          experimentalDecorators: true,
          emitDecoratorMetadata: true,
        },
      }),
      'models/tag.ts': `import 'reflect-metadata';
import { DataTypes, Model } from 'sequelize';
import models from './index.cjs';
const columns: Record<string, any> = {};
const column = (prototype: object, name: string) =>
  void (columns[name] = Reflect.getMetadata('design:type', prototype, name) === Number ? DataTypes.INTEGER : DataTypes.STRING);
export class Tag extends Model { @column rank!: number; }
Tag.init(columns, { sequelize: models.sequelize });`,
      'factory-jest.config.cjs': "module.exports = { models: 'models/tag.ts', factories: [] };",
      'playwright.config.cjs': config(`webServer: ${webServer(port)}`),
      'e2e/a.spec.ts': `import { expect, test } from 'factory-jest/playwright';
import { Tag } from '../models/tag';
test('has the type', async ({ create }) => {
  expect(String(Tag.getAttributes().rank.type)).toBe('INTEGER');
  expect(await create('tag', { rank: 2 })).toBeInstanceOf(Tag);
});`,
    });
    const { failures, passed, output } = await app.run();
    expect({ failures, passed }, output).toEqual({ failures: {}, passed: 1 });
  },
);
