// One launch for each runner reads every driver's statements, in a project with no ORM.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { onTestFinished } from 'vitest';
import { emptyDatabase } from '../support/database.mjs';
import { dialects } from '../support/dialects.mjs';
import { project, runners } from '../support/project.mjs';

const { connect } = createRequire(import.meta.url)('./projects/app/connect.cjs');
const places = dialects.filter(({ name }) => name !== 'newest postgres');
const read = (file) => fs.readFileSync(new URL(`projects/${file}`, import.meta.url), 'utf8');

const PACKAGES = `const packages = Object.fromEntries(
  ['pg', 'mysql2', 'mariadb', 'sqlite3', 'knex', 'kysely'].map((name) => [name, require(name)]),
);
packages.Database = require('better-sqlite3');`;
const TESTS = {
  jest: `${PACKAGES} require('./statements.cjs')(packages, jest);`,
  vitest: `import { createRequire } from 'node:module';
    import postgres4 from 'postgres';
    const require = createRequire(import.meta.url);
    ${PACKAGES} require('./statements.cjs')({ ...packages, postgres4 }, vi);`,
};

async function databaseOn({ name, dialect, url }, app) {
  const made = await emptyDatabase({ dialect, url });
  onTestFinished(made.drop);
  const where = dialect === 'sqlite' ? { storage: app.at('app.sqlite') } : { url: made.url };
  const { query, end } = connect({ dialect, ...where });
  const id = { sqlite: 'integer', postgres: 'bigserial' }[dialect] ?? 'int AUTO_INCREMENT';
  await query(`CREATE TABLE notes_on_${name} (id ${id} PRIMARY KEY, text text NOT NULL, at date)`);
  await query(`CREATE TABLE canaries_on_${name} (n int)`);
  await end();
  return { name, dialect, ...where };
}

function passesOn({ dialect }, runner) {
  const ways = { sqlite: 4, postgres: runner === 'jest' ? 5 : 6 }[dialect] ?? 6;
  return 5 * ways + 4 + ({ postgres: 9, mariadb: 9 }[dialect] ?? 0);
}

test.each(runners)('under %s, only what was written is put back', async (runner) => {
  const app = project(runner, {
    'package.json': JSON.stringify({
      type: runner === 'jest' ? 'commonjs' : 'module',
      dependencies: { pg: '*', postgres: '*', mysql2: '*', 'better-sqlite3': '*' },
    }),
    'factory-jest.config.cjs': `module.exports = {
      databaseUrl: require('./databases.json').map(({ url, storage }) => url ?? storage),
    };`,
    'connect.cjs': read('app/connect.cjs'),
    'statements.cjs': read('no-orm/statements.cjs'),
    'statements.test.js': TESTS[runner],
  });
  const databases = await Promise.all(places.map((place) => databaseOn(place, app)));
  app.write({ 'databases.json': JSON.stringify(databases) });

  const result = await app.run(['--testTimeout=20000']);
  expect(result.failures, result.output).toEqual({});
  expect(result.passed).toBe(places.reduce((sum, place) => sum + passesOn(place, runner), 0));
  expect(result.code, result.output).toBe(0);
});

test(':memory: gets a copy, through either addon', async () => {
  const app = project('mocha', {
    'factory-jest.config.cjs':
      "module.exports = { databaseUrl: ':memory:', schema: { sql: 'schema.sql' } };",
    'schema.sql': 'CREATE TABLE notes (id integer PRIMARY KEY, text text NOT NULL);',
    'test/memory.test.js': `const assert = require('node:assert');
      for (const client of ['better-sqlite3', 'sqlite3']) {
        const db = require('knex')({ client, connection: ':memory:', useNullAsDefault: true });
        after(() => db.destroy());
        for (const text of ['one', 'two']) {
          it(client + ' sees only ' + text, async () => {
            await create('note', { text });
            await db('notes').insert({ text });
            assert.deepEqual(await db('notes'), [{ id: 1, text }, { id: 2, text }]);
          });
        }
      }`,
  });
  const result = await app.run(['--timeout=60000']);
  expect(result, result.output).toMatchObject({ code: 0, passed: 4 });
});
