// Projects with no ORM, in which only one driver can be resolved, and neither Sequelize nor Umzug.
import fs from 'node:fs';
import { onTestFinished } from 'vitest';
import { project } from '../support/project.mjs';
import { configuredFor, dropDatabase, lastingPlaces, select, using } from '../templates/stage.mjs';

/** Each gives a function from a statement to its rows, on a connection that is opened for it. */
const QUERIES = {
  pg: `const client = new (require('pg').Client)(url); await client.connect();
    return (await client.query(sql).finally(() => client.end())).rows;`,
  postgres: `const db = (await import('postgres')).default(url, { onnotice() {} });
    return [...(await db.unsafe(sql).finally(() => db.end()))];`,
  mysql2: `const db = await require('mysql2/promise').createConnection(url);
    return (await db.query(sql).finally(() => db.end()))[0];`,
  mariadb: `const db = await require('mariadb').createConnection(url);
    return db.query(sql).finally(() => db.end());`,
  sqlite3: `const db = new (require('sqlite3').Database)(url);
    return new Promise((resolve, reject) =>
      db.all(sql, (error, rows) => db.close(() => (error ? reject(error) : resolve(rows)))));`,
  'better-sqlite3': `const db = new (require('better-sqlite3'))(url);
    try { const statement = db.prepare(sql); return statement.reader ? statement.all() : statement.run(); }
    finally { db.close(); }`,
};

const TABLE = 'CREATE TABLE notes (body varchar(40) NOT NULL)';
const FIRST_ROW = "INSERT INTO notes VALUES ('first')";

const SUITE = `const assert = require('node:assert');
const { bodies, query } = require('../db.cjs');
const url = process.env.APP_DATABASE;
for (const body of ['one', 'two']) {
  it('starts from the template, and writes ' + body, async () => {
    if (body === 'one') await create('note', { body });
    else await query(url, "INSERT INTO notes VALUES ('" + body + "')");
    assert.deepEqual(await bodies(url), ['first', body]);
    const copy = await testDatabaseUrl();
    assert.match(copy, /factory_jest_c_/);
    assert.equal(await testDatabaseUrl(url), copy);
    assert.deepEqual(await bodies(copy), ['first', body]);
  });
}
it('has neither Sequelize nor Umzug within reach', () => {
  const ours = require('node:path').dirname(require.resolve('factory-jest'));
  for (const name of ['sequelize', 'umzug'])
    assert.throws(() => require.resolve(name, { paths: [ours] }), { code: 'MODULE_NOT_FOUND' });
});`;

const SOURCES = {
  'the database as it is': {
    config: 'databaseUrl: process.env.APP_DATABASE',
    exists: true,
  },
  'files of SQL and a seed that is given the URL': {
    config: `databaseUrl: async () => [process.env.APP_DATABASE], schema: { sql: 'migrations/*.sql' },
      seed: (url) => require('./db.cjs').query(url.includes('factory_jest_t_') && url, "${FIRST_ROW}")`,
    files: {
      'migrations/1.sql': `-- migrate:up\n${TABLE};\n\n-- migrate:down\nDROP TABLE notes;\n`,
      'migrations/2.sql': `-- Down Migration\nDROP TABLE tags;\n-- Up Migration\nCREATE TABLE tags (id int);`,
      'migrations/3.sql': 'INSERT INTO tags VALUES (1);',
    },
  },
  'a command': {
    config: `databaseUrl: process.env.APP_DATABASE, schema: { command: 'node migrate.cjs', watch: 'migrate.cjs' }`,
    files: {
      'migrate.cjs': `const { query } = require('./db.cjs');
        const url = process.env.APP_DATABASE;
        query(url, '${TABLE}').then(() => query(url, "${FIRST_ROW}"));`,
    },
  },
};
const [AS_IT_IS, SQL_FILES, COMMAND] = Object.keys(SOURCES);

function application(runner, driver, config, files, { keepsSequelize = false } = {}) {
  const others = Object.keys(QUERIES).filter((name) => name !== driver);
  return project(
    runner,
    {
      'factory-jest.config.cjs': `module.exports = { ${config} };`,
      'db.cjs': `exports.query = async (url, sql) => { ${QUERIES[driver]} };
        exports.bodies = async (url) =>
          (await exports.query(url, 'SELECT body FROM notes ORDER BY body')).map(({ body }) => body);`,
      'test/notes.test.cjs': SUITE,
      ...(runner === 'jest' && {
        'jest.config.js': `module.exports = { preset: 'factory-jest', testMatch: ['**/*.test.cjs'] };`,
      }),
      ...files,
    },
    { without: keepsSequelize ? [] : ['sequelize', 'umzug', ...others] },
  );
}

/** A configured database, which is made only if it is given statements. */
async function databaseAt(place, app, statements) {
  const configured = configuredFor(place, app.root);
  if (place.url) onTestFinished(() => dropDatabase(place, configured.name));
  if (statements) {
    await configured.make(async (sequelize) => {
      for (const sql of statements) await sequelize.query(sql);
    });
  }
  const url = place.url
    ? Object.assign(new URL(place.url), { pathname: configured.name }).href
    : configured.options.storage;
  return { ...configured, url };
}

const placeOf = (label) => lastingPlaces.find((place) => place.label === label);
const sqlite = placeOf('sqlite');

test.for([
  ['jest', 'better-sqlite3', 'sqlite', SQL_FILES],
  ['mocha', 'sqlite3', 'sqlite', COMMAND],
  ['jest', 'pg', 'postgres', AS_IT_IS],
  ['vitest', 'postgres', 'postgres', SQL_FILES],
  ['vitest', 'mysql2', 'mysql', AS_IT_IS],
  ['mocha', 'mariadb', 'mariadb', SQL_FILES],
])('%s with only %s, on %s: tests are undone on %s', async (row, { skip }) => {
  const [runner, driver, label, source] = row;
  const place = placeOf(label);
  if (!place) skip();
  const { config, files, exists } = SOURCES[source];
  const app = application(runner, driver, config, files);
  const configured = await databaseAt(place, app, exists && [TABLE, FIRST_ROW]);
  // better-sqlite3 insists on the folder before it opens anything.
  app.write({ 'data/.gitkeep': '' });
  const read = async () => (place.url ? configured.contents() : app.list('data'));
  const before = await read();

  const run = await app.run([], { env: { APP_DATABASE: configured.url } });
  expect(run, run.output).toMatchObject({ code: 0, passed: 3, failed: 0 });
  expect(run.output).not.toMatch(/factory-jest:/);
  expect(await read()).toEqual(before);
});

test('the cache follows the URL, and the command needs no Sequelize either', async () => {
  const app = application('jest', 'better-sqlite3', SOURCES[AS_IT_IS].config, {
    // It is no model, and a run that loaded it would stop.
    'models/index.js': 'throw new Error("loaded");',
  });
  const [first, second] = [
    await databaseAt(sqlite, app, [TABLE, FIRST_ROW]),
    await databaseAt(sqlite, app, [TABLE]),
  ];
  const env = { APP_DATABASE: first.url };
  for (const command of ['lint', 'profile']) {
    const { code, output } = await app.cli([command], { env });
    expect(code, output).toBe(0);
  }
  const moved = await app.run([], { env: { APP_DATABASE: second.url } });
  expect(moved.output).toMatch(/preparing again, because .*APP_DATABASE/);
  expect(moved).toMatchObject({ passed: 1, failed: 2 });
});

test('no password is in the cache, and none in the message of a login that fails', async ({
  skip,
}) => {
  const place = placeOf('postgres');
  if (!place) skip();
  const app = application('mocha', 'pg', SOURCES[SQL_FILES].config, SOURCES[SQL_FILES].files);
  const url = new URL((await databaseAt(place, app)).url);
  url.password ||= 'not-asked-for';
  const run = await app.run([], { env: { APP_DATABASE: url.href } });
  expect(run, run.output).toMatchObject({ code: 0, passed: 3 });
  const cached = app
    .list('node_modules/.cache')
    .map((file) => app.at(`node_modules/.cache/${file}`));
  const texts = cached
    .filter((file) => fs.statSync(file).isFile())
    .map((file) => fs.readFileSync(file));
  expect(texts.length).toBeGreaterThan(0);
  expect(texts.join()).not.toMatch(new RegExp(`[":]${url.password}["@]`));

  Object.assign(url, { username: 'nobody_at_all', password: 'open-sesame' });
  const refused = await app.run([], { env: { APP_DATABASE: url.href } });
  expect(refused.output).toMatch(/Cannot connect to PostgreSQL .* as "nobody_at_all"/);
  expect(refused.output).not.toContain('open-sesame');
});

test('a setup file may set the URL and migrate, and the options of the URL go to the copy', async ({
  skip,
}) => {
  const place = placeOf('postgres');
  if (!place) skip();
  const app = application('vitest', 'pg', SOURCES[AS_IT_IS].config, {
    'vitest.config.mjs': `import { factoryJest } from 'factory-jest/vitest';
      export default { plugins: [factoryJest()], test: { globals: true, setupFiles: 'setup.mjs' } };`,
    'setup.mjs': `import db from './db.cjs';
      process.env.APP_DATABASE = process.env.SERVER + '?application_name=notes%20app';
      await db.query(process.env.APP_DATABASE, 'CREATE TABLE IF NOT EXISTS log (name text)');`,
    'test/url.test.cjs': `test('has the options', async () =>
      expect(await testDatabaseUrl()).toMatch(/_test\\?application_name=notes%20app$/));`,
  });
  const configured = await databaseAt(place, app, [TABLE, FIRST_ROW]);
  const before = await configured.contents();
  const run = await app.run(['--maxWorkers=1'], { env: { SERVER: configured.url } });
  expect(run, run.output).toMatchObject({ code: 0, passed: 4 });
  expect(await configured.contents()).toBe(before);
});

test('in a script, the factories of the tables write to the database itself', async () => {
  const app = application('mocha', 'better-sqlite3', SOURCES[AS_IT_IS].config, {
    'seed.cjs': `const { create, loadFactories } = require('factory-jest');
      loadFactories().then(() => create('note', { body: 'kept' }));`,
  });
  const configured = await databaseAt(sqlite, app, [TABLE]);
  const { code, output } = await app.node(['seed.cjs'], { env: { APP_DATABASE: configured.url } });
  expect(code, output).toBe(0);
  expect(await using(configured.options, (db) => select(db, 'SELECT body FROM notes'))).toEqual([
    { body: 'kept' },
  ]);
});

test.for([
  ["database: 'configured'", /`databaseUrl` cannot be used with `database: 'configured'`/],
  ["schema: { migrations: 'db' }", /There is no folder .*db". Correct `schema.migrations`/],
])('%s stops the run', async ([setting, message]) => {
  const app = application('mocha', 'better-sqlite3', `databaseUrl: 'app.sqlite', ${setting}`);
  const { code, output } = await app.run();
  expect(output).toMatch(message);
  expect(code).not.toBe(0);
  expect(app.exists('app.sqlite')).toBe(false);
});

test.for(['sqlite', 'mariadb'])(
  'beside Sequelize on %s, its database gets sync() and another is copied as it is',
  async (label, { skip }) => {
    const place = placeOf(label);
    if (!place) skip();
    const app = application(
      'jest',
      place.url ? 'mysql2' : 'sqlite3',
      'databaseUrl: [process.env.OTHER_DATABASE, process.env.APP_DATABASE]',
      {
        'models/index.js': `const { Sequelize, STRING } = require('sequelize');
          module.exports = new Sequelize({ ...JSON.parse(process.env.OPTIONS), logging: false });
          module.exports.define('note', { body: STRING }, { timestamps: false });`,
        'test/notes.test.cjs': `const { bodies, query } = require('../db.cjs');
          const { APP_DATABASE, OTHER_DATABASE } = process.env;
          test.each(['one', 'two'])('sees only %s', async (body) => {
            await create('note', { body });
            await query(OTHER_DATABASE, "INSERT INTO notes VALUES ('other')");
            expect(await bodies(APP_DATABASE)).toEqual([body]);
            expect(await bodies(OTHER_DATABASE)).toEqual(['first', 'other']);
            expect(await testDatabaseUrl(APP_DATABASE)).toBe(await testDatabaseUrl(require('../models')));
          });`,
      },
      { keepsSequelize: true },
    );
    const own = await databaseAt(place, app);
    const other = await databaseAt(place, app, [TABLE, FIRST_ROW]);
    // The URLs call MariaDB by the other name of its protocol.
    const [APP_DATABASE, OTHER_DATABASE] = [own, other].map(({ url }) =>
      url.replace(/^mariadb:/, 'mysql:'),
    );
    const env = { APP_DATABASE, OTHER_DATABASE, OPTIONS: JSON.stringify(own.options) };
    const run = await app.run([], { env });
    expect(run, run.output).toMatchObject({ code: 0, passed: 2 });
  },
);
