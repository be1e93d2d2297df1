// One launch tries the application's own pools, and the programs and drivers that cannot be redirected.
import { spawnSync } from 'node:child_process';
import { dialects } from '../support/dialects.mjs';
import { application } from './support.mjs';

const places = dialects.filter(({ name }) => name !== 'newest postgres');

const clients = { sqlite: 'sqlite3', postgres: 'psql', mysql: 'mysql', mariadb: 'mysql' };
const hasClient = (dialect) => !spawnSync(clients[dialect], ['--version']).error;

function passesOn({ dialect }) {
  const onSqlite = 19 + Number(process.getBuiltinModule('node:sqlite') !== undefined);
  return ({ sqlite: onSqlite, postgres: 30 }[dialect] ?? 30) + (hasClient(dialect) ? 4 : 0);
}

test('sessions, queues and counts are the test’s own, and no program reaches the database', async () => {
  const app = await application('jest', places, {
    'own-pools.test.js': "require('./own-pools.cjs');",
    'programs.test.js': "require('./programs.cjs');",
    [places.length > 1 ? 'environment.test.js' : 'unused.js']:
      `/** @jest-environment ./environment.js */
      for (const [at, { texts }] of require('./models.cjs').filter(({ url }) => url).entries()) {
        test("an environment's connection reaches the copy, " + at, async () => {
          await connections[at].query("INSERT INTO notes (text) VALUES ('early')");
          expect(await texts()).toEqual(['early']);
        });
      }`,
    'environment.js': `const { connect } = require('./connect.cjs');
      const Base = require('factory-jest/environment');
      module.exports = class extends (Base.default ?? Base) {
        connections = require('./databases.json').filter(({ url }) => url).map(connect);
        async setup() {
          await super.setup();
          for (const { query } of this.connections) await query('SELECT 1');
          this.global.connections = this.connections;
        }
        async teardown() {
          await Promise.all(this.connections.map(({ end }) => end()));
          await super.teardown();
        }
      };`,
    'factory-jest.config.cjs': "module.exports = { models: 'models.cjs' };",
  });
  const result = await app.run(['-i', '--testTimeout=60000']);
  const expected = {};
  for (const { name, dialect } of places) {
    expected[`fails: a test writes to it on ${name}`] = expect.stringContaining('in beforeEach');
    if (!hasClient(dialect)) continue;
    const title = `fails: a client on ${name}, with rows uncommitted`;
    expected[title] = expect.stringContaining('testDatabaseUrl()');
  }
  expect(result.failures, result.output).toEqual(expected);
  expect(result.passed).toBe(places.reduce((sum, place) => sum + passesOn(place), 0));
  expect(result.output).not.toMatch(/Unhandled|failed to run/);
  expect(result.isUntouched).toBe(true);
});
