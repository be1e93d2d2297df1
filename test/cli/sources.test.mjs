// What `init` would try for a schema, and in which order. Nothing is run.
import path from 'node:path';
import { adoptions, adoptionsOf, projectSources } from '../../src/cli/adoptions';
import { schemaSources } from '../../src/cli/init/schema-sources';
import { envFilesOf } from '../../src/cli/test-script';
import { filesNamedBy } from '../../src/project/survey';
import { folder } from './folder.mjs';

const TABLE = 'CREATE TABLE a (id INT);';
const UP = 'exports.up = () => {};';
const installed = (name, version) => ({ [`node_modules/${name}/package.json`]: { version } });

function sourcesOf(files, title = 'the tables', globalSetups = []) {
  const { root, named } = folder({ 'package.json': {}, ...files });
  const orm = adoptions().find((each) => each.title === title);
  const sources = schemaSources(projectSources(root), orm, {
    models: [],
    globalSetups: globalSetups.map((file) => path.resolve(root, file)),
  });
  const text = (step) => step.command ?? step.sql ?? step.migrations ?? step;
  const said = sources.map(({ steps }) => steps.map(text).join(' + ').replaceAll(`${root}/`, ''));
  return { root, named, sources, said };
}

test.each([
  [
    'a knexfile',
    { ...installed('knex', '3.1.0'), 'db/knexfile.js': '', 'db/migrations/1.js': UP },
    ['knex migrate:latest --knexfile db/knexfile.js --connection "$DATABASE_URL"', 'db/migrations'],
  ],
  [
    'an older Knex, whose knexfile overrules the option',
    { ...installed('knex', '0.95.0'), 'knexfile.js': '', 'migrate/1.js': UP },
    ['knex migrate:latest --knexfile knexfile.js', 'migrate'],
  ],
  [
    "dbmate's folder, before its dump",
    {
      'package.json': { scripts: { migrate: 'dbmate up' } },
      'db/migrations/20240101_a.sql': `-- migrate:up\n${TABLE}`,
      'db/schema.sql': TABLE,
    },
    ['db/migrations/*.sql', 'db/schema.sql'],
  ],
  [
    'any folder of SQL that makes tables',
    { 'ddl/a.sql': TABLE, 'queries/report.sql': 'SELECT 1;' },
    ['ddl/*.sql'],
  ],
  [
    'scripts, but none that undoes, leaves Node or goes to production',
    {
      'package.json': {
        scripts: {
          migrate: 'node scripts/migrate.js',
          'migrate:test': 'dotenv -e .env.test -- tsx scripts/migrate.ts',
          'migrate:down': 'node scripts/migrate.js',
          'm:migrate': 'NODE_ENV=production node scripts/migrate.js',
          'a:migrate': 'node scripts/migrate.js && psql -f views.sql',
          'b:migrate': 'node scripts/migrate.js',
          'postb:migrate': './grant.sh',
        },
      },
    },
    ['npm run migrate:test', 'npm run migrate'],
  ],
])('with no ORM: %s', (_, files, expected) => {
  expect(sourcesOf(files).said).toEqual([...expected, 'existing']);
});

test.each([
  ['test/dumps/app.pgsql', 'toc.dat\0\0'],
  ['db/base.dump', 'PGDMP\x01'],
  ['baseline.sql', `--\n-- PostgreSQL database dump\n--\n${TABLE}`],
])('%s is taken for a dump by how it opens', (name, text) => {
  const files = { [name]: text, 'photos.tar': 'a.png', 'migrations/1.js': UP };
  expect(sourcesOf(files, 'Sequelize').said).toEqual([
    'migrations',
    `${name} + migrations`,
    name,
    'existing',
  ]);
});

test.each([
  [['1_a.sql', '2_b.sql', '10_c.sql'], []],
  [['V1__a.sql', 'V9__b.sql', 'V10__c.sql'], []],
  [['001.do.a.sql', '002.do.b.sql'], ['001.undo.a.sql']],
  [['20240101_a/up.sql', '20240102_b/up.sql'], []],
])('the files %j run in that order', (names, others) => {
  const entries = [...names, ...others].map((name) => [`my (db)/migrations/${name}`, TABLE]);
  const { root, named, sources } = sourcesOf(Object.fromEntries(entries));
  expect(filesNamedBy(root, sources[0].steps[0].sql, 'sql').map(named)).toEqual(
    names.map((name) => `my (db)/migrations/${name}`),
  );
});

test.each([
  [{ 'db.js': "require('sequelize'); require('knex');" }, ['Sequelize']],
  [{ 'db.ts': "import { Kysely } from 'kysely';" }, ['the tables']],
  [
    { 'package.json': { dependencies: { sequelize: '6' } }, 'db.js': "require('mysql2/promise');" },
    ['Sequelize', 'the tables'],
  ],
])('%j uses %j', (files, titles) => {
  const { root } = folder({ 'package.json': {}, ...files });
  expect(adoptionsOf(projectSources(root)).map(({ title }) => title)).toEqual(titles);
});

test.each([
  ['dotenv -e .env.test -e .env -- jest -f', ['.env.test', '.env']],
  ['dotenv jest -e other', ['.env']],
  ['env-cmd -f .env.test mocha -f other', ['.env.test']],
  ['node --env-file=.env --env-file .env.test node_modules/.bin/vitest', ['.env.test', '.env']],
  ['node --env-file-if-exists=.env.none node_modules/jest/bin/jest.js', []],
  ['jest -e other', []],
])('`%s` gives the tests the variables of %j', (line, files) => {
  const { root, named } = folder({ '.env': '', '.env.test': '', other: '' });
  expect(envFilesOf({ folder: root, env: {}, words: line.split(' ') }).map(named)).toEqual(files);
});

test("beside a global setup, the config names Prisma's own migrations", () => {
  const files = { 'prisma/migrations/1_init/migration.sql': TABLE, 'setup.js': '' };
  expect(sourcesOf(files, 'Prisma', ['node_modules/factory-jest/setup.js']).said[0]).toBe('');
  expect(sourcesOf(files, 'Prisma', ['setup.js']).said[0]).toBe('prisma/migrations');
});
