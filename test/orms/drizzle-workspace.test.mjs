// An application whose database, tables and migrations are in another package, as pnpm lays that out.
import fs from 'node:fs';
import path from 'node:path';
import { project, repository } from '../support/project.mjs';

const app = project(
  'jest',
  {
    'jest.config.js': null,
    'api/jest.config.js': 'module.exports = {};',
    'api/package.json': JSON.stringify({
      name: 'api',
      scripts: { test: 'jest' },
      dependencies: { '@shop/db': '*' },
      devDependencies: { jest: '*' },
    }),
    'api/server.js':
      "require('drizzle-orm/better-sqlite3/migrator'); throw new Error('It has started.');",
    'db/package.json': JSON.stringify({
      name: '@shop/db',
      dependencies: { 'drizzle-orm': '*', 'better-sqlite3': '*' },
    }),
    'db/drizzle.config.js': "module.exports = { schema: './tables.js', out: './sql' };",
    'db/tables.js': `const { integer, sqliteTable, text } = require('drizzle-orm/sqlite-core');
      exports.users = sqliteTable('users', { id: integer().primaryKey(), fullName: text('full_name').notNull() });
      exports.posts = sqliteTable('posts', { id: integer().primaryKey(), userId: integer('user_id').notNull() });`,
    // It is made when it is first used, and is told of no table.
    'db/index.js': `const { drizzle } = require('drizzle-orm/better-sqlite3');
      const { withReplicas } = require('drizzle-orm/sqlite-core');
      const open = () => drizzle(require('path').join(__dirname, 'app.sqlite'));
      let made;
      exports.db = new Proxy({}, { get: (_, key) => (made ??= withReplicas(open(), [open()]))[key] });`,
    'db/sql/meta/_journal.json': JSON.stringify({
      entries: [{ idx: 0, tag: 'first', when: 1, breakpoints: true }],
    }),
    'db/sql/first.sql': `CREATE TABLE users (id integer PRIMARY KEY, full_name text NOT NULL);--> statement-breakpoint
      CREATE TABLE posts (id integer PRIMARY KEY, user_id integer NOT NULL REFERENCES users);`,
  },
  { without: ['drizzle-orm', 'drizzle-kit', 'sequelize'] },
);

function link(target, place) {
  fs.mkdirSync(path.dirname(app.at(place)), { recursive: true });
  fs.symlinkSync(target, app.at(place), 'junction');
}
link(app.at('db'), 'api/node_modules/@shop/db');
link(path.join(repository, 'node_modules/drizzle-orm'), 'db/node_modules/drizzle-orm');

async function succeed(command) {
  const { code, output } = await app.cli([command], { cwd: app.at('api') });
  expect(code, output).toBe(0);
  return output;
}

test('init finds the database and its migrations', async () => {
  expect(await succeed('init')).toMatch(/Found 2 models.*Drizzle's migrations/s);
  expect(app.exists('db/app.sqlite')).toBe(false);
});

test('generate writes factories that lint accepts and a profile counts', async () => {
  const written = [...(await succeed('generate')).matchAll(/^Wrote (\S+)$/gm)];
  expect(written.map(([, file]) => app.read(`api/${file}`)).join()).toMatch(
    /model: posts.*model: users/s,
  );
  expect(await succeed('lint')).toContain('2 of 2 factories');
  app.write({
    'api/posts.test.js': `const { db } = require('@shop/db');
      test.each([1, 2])('the replica has the rows of this test alone', async () => {
        const post = await create('post', { user: { fullName: 'Ada' } });
        expect(await db.select().from(require('@shop/db/tables').posts)).toEqual([post]);
      });`,
  });
  const { code, output } = await app.cli(['profile', 'posts.test'], { cwd: app.at('api') });
  expect(code, output).toBe(0);
  const { factories } = JSON.parse(app.read('api/factory-jest-profile/profile.json'));
  expect(Object.fromEntries(factories.map(({ name, rows }) => [name, rows]))).toEqual({
    post: 2,
    user: 2,
  });
});
