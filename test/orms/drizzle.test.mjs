import path from 'node:path';
import { drizzle } from 'drizzle-orm/node-postgres';
import { withReplicas } from 'drizzle-orm/pg-core';
import { adopt } from '../../src/orm/drizzle/found';
import { locate } from '../layouts/toolchains.mjs';
import { dialects } from '../support/dialects.mjs';
import { project, repository } from '../support/project.mjs';
import { compile, expectAnnounced } from '../types/compile.mjs';
import { declaring } from './drivers.mjs';
import { filesOf, runSuite, unusedUrl } from './suite.mjs';

const newer = (name) => [
  name,
  path.relative(path.join(repository, 'node_modules'), locate(name, 'newer')),
];
/** 1.0 is ES modules alone, which Jest does not load. */
const versions = {
  0.45: {},
  '1.0': { aliases: Object.fromEntries(['drizzle-orm', 'drizzle-kit'].map(newer)) },
};

/** Each case that this run has the database for. */
const on = (...cases) =>
  cases.flatMap(([name, more]) =>
    dialects.filter((server) => server.name === name).map((server) => ({ ...server, ...more })),
  );

test.each(
  on(
    ['sqlite', { driver: 'better-sqlite3', version: '0.45', runner: 'jest' }],
    ['postgres', { driver: 'pg', version: '1.0', runner: 'vitest' }],
    ['newest postgres', { driver: 'postgres', version: '0.45', runner: 'vitest' }],
    ['mysql', { driver: 'mysql2', version: '0.45', runner: 'jest' }],
    ['mariadb', { driver: 'mysql2', version: '1.0', runner: 'vitest' }],
  ),
)('Drizzle $version passes the shared suite on $name through $driver', (place) =>
  runSuite(place, {
    ...versions[place.version],
    runner: place.runner,
    files: { ...filesOf('drizzle'), 'package.json': declaring(place.driver) },
    env: { DRIVER: place.driver },
  }),
);

test.each(on(['postgres', { version: '0.45' }], ['postgres', { version: '1.0' }]))(
  'Drizzle $version makes its tables through drizzle-kit, and has its own columns served and typed',
  async ({ version, ...server }) => {
    const { 'db-0.ts': old, 'db-1.ts': current, ...files } = filesOf('projects/drizzle-postgres');
    const app = project(
      'vitest',
      { ...files, 'db.ts': version === '1.0' ? current : old, 'tsconfig.json': '{}' },
      versions[version],
    );
    const run = await app.run([], { env: { DATABASE_URL: unusedUrl(server) } });
    expect(run, run.output).toMatchObject({ code: 0, passed: 5 });
    const errors = await compile(app, '7', ['factory-jest.d.ts', 'factories.ts', 'mistakes.ts'], {
      module: 'preserve',
      moduleResolution: 'bundler',
    });
    expectAnnounced(errors, app, ['mistakes.ts']);
  },
);

const create =
  'CREATE TABLE notes (id VARCHAR(36) PRIMARY KEY, done BOOLEAN NOT NULL, due DATETIME NOT NULL);';
const alter = `ALTER TABLE notes ADD data JSON NOT NULL CHECK (json_valid(data)) DEFAULT ('{}');--> statement-breakpoint\r
ALTER TABLE notes ADD level INTEGER NOT NULL DEFAULT 3;`;
const entry = (tag, idx) => ({ idx, tag, when: 1e12 + idx, breakpoints: true });
const layouts = {
  none: {},
  journal: {
    'migrations/meta/_journal.json': JSON.stringify({ entries: ['b', 'a'].map(entry) }),
    'migrations/b.sql': create,
    'migrations/a.sql': alter,
  },
  folders: {
    'migrations/20250101000000_b/migration.sql': create,
    'migrations/20250102000000_a/migration.sql': alter,
  },
};

test.each(
  on(
    ['sqlite', { version: '0.45', layout: 'journal' }],
    ['sqlite', { version: '0.45', layout: 'none', memory: true }],
    ['sqlite', { version: '1.0', layout: 'none' }],
    ['mysql', { version: '1.0', layout: 'folders' }],
    ['mysql', { version: '0.45', layout: 'folders' }],
    ['mysql', { version: '0.45', layout: 'none' }],
  ),
)(
  'Drizzle $version on $name, with migrations: $layout',
  async ({ version, layout, memory, ...server }) => {
    const files = { ...filesOf('projects/drizzle-small'), ...layouts[layout] };
    const app = project('vitest', files, versions[version]);
    const env = {
      DATABASE_URL: memory ? ':memory:' : unusedUrl(server),
      DIALECT: server.dialect,
      ...(version === '0.45' && layout === 'folders' && { OTHER_LAYOUT: '1' }),
    };
    const run = await app.run([], { env });
    expect(run, run.output).toMatchObject({ code: 0, passed: 2 });
    expect(app.exists('app.sqlite')).toBe(false);
  },
);

test('a driver that cannot be redirected stops the run', async () => {
  const app = project('vitest', {
    ...filesOf('projects/drizzle-small'),
    'db.js': `import { drizzle } from 'drizzle-orm/pg-proxy';
      export const db = drizzle(async () => ({ rows: [] }));`,
  });
  const { code, output } = await app.run([], { env: { DIALECT: 'sqlite' } });
  expect([code, output]).toEqual([1, expect.stringMatching(/uses PgRemote.*node-postgres/s)]);
});

test('a replica that would not have the rows of a test is refused', () => {
  const [primary, replica] = ['main', 'copy'].map((name) =>
    drizzle(`postgres://127.0.0.1/${name}`),
  );
  expect(() => adopt(withReplicas(primary, [replica]), {})).toThrow(
    /replica .*copy.*address of the primary/,
  );
});

test("a name that TypeORM has too goes to neither, and each one's longer name is typed", async () => {
  const app = project('vitest', {
    'package.json': '{ "type": "module", "dependencies": { "better-sqlite3": "*" } }',
    'factory-jest.config.js': "export default { models: 'db.ts', schema: { sql: 'schema.sql' } };",
    'tsconfig.json': '{}',
    'schema.sql': 'CREATE TABLE users (id integer PRIMARY KEY, name text NOT NULL);',
    'db.ts': `import { drizzle } from 'drizzle-orm/better-sqlite3';
      import { integer, sqliteTable, text } from 'drizzle-orm/sqlite-core';
      import { DataSource, EntitySchema } from 'typeorm';
      export const users = sqliteTable('users', { id: integer().primaryKey(), name: text().notNull() });
      export const db = drizzle('app.sqlite');
      export const User = new EntitySchema<{ id: number; title: string }>({ name: 'User', tableName: 'users',
        columns: { id: { type: 'integer', primary: true, generated: true }, title: { type: 'text', name: 'name' } } });
      export const source = new DataSource({ type: 'better-sqlite3', database: 'app.sqlite', entities: [User] });`,
    'names.test.js': `test('each has its own keys', async () => {
        expect(() => build('user')).toThrow(/2 ORMs.*drizzleUser, typeormUser/s);
        expect(await create('drizzleUser', { name: 'Ada' })).toEqual({ id: 1, name: 'Ada' });
        expect(await create('typeormUser', { title: 'Bo' })).toEqual({ id: 2, title: 'Bo' });
      });`,
    'mistakes.ts': `export const both: string[] = [build('drizzleUser').name, build('typeormUser').title];
      // error: no factory named 'user'
      build('user');
      // error: title
      build('drizzleUser', { title: 'Bo' });`,
  });
  const run = await app.run();
  expect(run, run.output).toMatchObject({ code: 0, passed: 1 });
  const options = { module: 'preserve', moduleResolution: 'bundler' };
  const errors = await compile(app, '7', ['factory-jest.d.ts', 'mistakes.ts'], options);
  expectAnnounced(errors, app, ['mistakes.ts']);
});
