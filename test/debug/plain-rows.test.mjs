// The log, the kept database and the profiler, in a project that has only a driver.
import Database from 'better-sqlite3';
import { declaring } from '../orms/drivers.mjs';
import { project } from '../support/project.mjs';

const app = project(
  'jest',
  {
    'package.json': declaring('better-sqlite3'),
    'factory-jest.config.cjs': `module.exports = { databaseUrl: 'app.sqlite', schema: { sql: 'schema.sql' } };`,
    'schema.sql': `CREATE TABLE users (id INTEGER PRIMARY KEY, karma BIGINT, avatar BLOB, seen_at DATETIME);
      CREATE TABLE posts (id INTEGER PRIMARY KEY, user_id INTEGER NOT NULL REFERENCES users (id));`,
    'posts.test.js': `const make = async () => {
        const user = await create('user', { karma: 7n, avatar: Buffer.from('a'), seen_at: new Date(0) });
        return create('post', { user });
      };
      test.each([1, 2, 3])('passes %i', make);
      test('fails', async () => expect(await make()).not.toBePersisted());`,
  },
  { without: ['sequelize'] },
);

test('a failure has its records, its log and its database', async () => {
  const run = await app.run([], { env: { FACTORY_JEST_LOG: '1', FACTORY_JEST_KEEP: '1' } });
  expect(run, run.output).toMatchObject({ passed: 3, failed: 1 });
  expect(run.failures.fails).toMatch(/Records made: user #1, post #1\n.*\n +INSERT INTO .users./);
  expect(run.output).toContain(
    "> fails] create('user', { karma: 7n, avatar: <Buffer 61>, seen_at: 1970-01-01T00:00:00.000Z })",
  );
  expect(run.output).toMatch(/> fails\] create\('post', \{ user: user 1 \}\)/i);
  const [, file] = /until the next run:\n +sqlite3 '?(.*?)'?\n/.exec(run.output);
  const kept = new Database(file, { readonly: true });
  expect(kept.prepare('SELECT * FROM posts').all()).toEqual([{ id: 1, user_id: 1 }]);
  kept.close();
});

test('a profile counts the rows, and sees that tests make the same ones', async () => {
  const run = await app.cli(['profile']);
  const { factories } = JSON.parse(app.read('factory-jest-profile/profile.json'));
  expect(Object.fromEntries(factories.map(({ name, rows }) => [name, rows]))).toEqual({
    user: 4,
    post: 4,
  });
  expect(run.stdout).toContain("create('post', { user })");
});
