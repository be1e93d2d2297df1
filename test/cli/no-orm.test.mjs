// `init` from start to end, in projects that have no ORM.
import { onTestFinished } from 'vitest';
import { project } from '../support/project.mjs';
import { configuredFor, databasesOn, dropDatabase, serverPlaces } from '../templates/stage.mjs';

const [postgres, mariadb] = ['postgres', 'mariadb'].map((name) =>
  serverPlaces.find(({ dialect }) => dialect === name),
);
const appOf = (runner, json, files) =>
  project(
    runner,
    {
      'package.json': JSON.stringify({ ...json, scripts: { test: runner, ...json.scripts } }),
      ...files,
    },
    { without: ['sequelize', 'umzug'] },
  );

/** The URL of a database that does not exist. */
function unmade(place, app) {
  const { name } = configuredFor(place, app.root);
  onTestFinished(() => dropDatabase(place, name));
  return Object.assign(new URL(place.url), { pathname: name });
}

async function init(app, env) {
  const { code, output } = await app.cli(['init'], { env });
  expect(code, output).toBe(0);
  const file = app.list('.').find((name) => name.startsWith('factory-jest.config.'));
  return { output, config: app.read(file) };
}

test.runIf(postgres)(
  "Kysely's migrations, and the one of two variables that the tests use",
  async () => {
    const app = appOf(
      'vitest',
      { type: 'module', dependencies: { kysely: '*', pg: '*' } },
      {
        'src/db.ts': `import { CamelCasePlugin, Kysely, PostgresDialect } from 'kysely';
        import pg from 'pg';
        process.loadEnvFile();
        const dialect = new PostgresDialect({ pool: new pg.Pool({ connectionString: process.env.SHOP_DB }) });
        export const db = new Kysely<any>({ dialect, plugins: [new CamelCasePlugin()] });`,
        'src/migrations/1-items.ts': `import type { Kysely } from 'kysely';
        export const up = (db: Kysely<any>) =>
          db.schema.createTable('orderItems').addColumn('unitPrice', 'integer', (it) => it.notNull()).execute();`,
        'test/items.test.ts': `import { db } from '../src/db.js';
        test.each([1, 2])('adds one, %i', async () => {
          await db.insertInto('orderItems').values({ unitPrice: 3 }).execute();
          expect(await db.selectFrom('orderItems').selectAll().execute()).toEqual([{ unitPrice: 3 }]);
        });`,
      },
    );
    const [decoy, url] = [unmade(postgres, app), unmade(postgres, app)];
    app.write({ '.env': `\uFEFFTEST_DATABASE_URL=${decoy}\r\nSHOP_DB=${url}\r\n` });
    const { output, config } = await init(app);
    expect(config).toContain(`
  databaseUrl: env.SHOP_DB,
  tables: { camelCase: true },
  schema: { migrations: 'src/migrations' },
`);
    expect(output).toMatch(/They pass, and sent \d+ queries to a copy/);
    expect(output + config).not.toContain(url.password || 'no password');
    expect(await databasesOn(postgres)).not.toContain(url.pathname.slice(1));
  },
);

test.runIf(mariadb)(
  "a knexfile's connection is read where it stands, password and all",
  async () => {
    const app = appOf(
      'jest',
      { dependencies: { knex: '*', mysql2: '*' } },
      {
        'db.js': "module.exports = require('knex')(require('./knexfile')[process.env.NODE_ENV]);",
        'migrations/1.js': `exports.down = () => {};
      exports.up = (knex) => knex.schema.createTable('ships', (table) => table.increments());`,
      },
    );
    const { hostname: host, port, username: user, password, pathname } = unmade(mariadb, app);
    const on = (database) => ({
      client: 'mysql2',
      connection: { host, port, user, password, database },
    });
    const knexfile = { development: on('not_this'), test: on(pathname.slice(1)) };
    app.write({ 'knexfile.js': `module.exports = ${JSON.stringify(knexfile)};` });
    const { config } = await init(app);
    expect(config).toMatch(
      /require\('\.\/knexfile'\)\.test\.connection;[^]*command: 'knex migrate/,
    );
    expect(config).not.toContain(password || 'no password');
  },
);

describe.runIf(postgres)('under Mocha, on PostgreSQL', () => {
  test.each([
    ['node-pg-migrate', "exports.up = (pgm) => pgm.createTable('ships', { id: 'id' });"],
    ['db-migrate', "exports.up = (db) => db.runSql('CREATE TABLE ships (id serial)');"],
  ])("%s's migrations", async (tool, migration) => {
    const dependencies = { pg: '*', [tool]: '*' };
    const app = appOf(
      'mocha',
      { dependencies },
      { 'migrations/20240101000000-ships.js': migration },
    );
    const { config } = await init(app, { DATABASE_URL: `${unmade(postgres, app)}` });
    expect(config).toContain(
      `databaseUrl: process.env.DATABASE_URL,\n  schema: { command: '${tool} up`,
    );
    expect(app.read('test/factory-jest.test.js')).toContain("create('ship')");
  });
});

describe('under Mocha, on SQLite', () => {
  const open = (file) => `new (require('better-sqlite3'))('${file}')`;
  const TABLE = 'CREATE TABLE ships (id INTEGER PRIMARY KEY)';
  const shipyard = (scripts, files) =>
    appOf(
      'mocha',
      { scripts, dependencies: { 'better-sqlite3': '*' } },
      {
        'db.js': `module.exports = ${open('ships.db')};`,
        ...files,
      },
    );
  const testOf = (body) => `const db = require('../db');\n${body}`;
  const makeConfigured = (app, sql) => app.node(['-e', `${open('ships.db')}.exec("${sql}")`]);

  test("a script that goes to another database writes nothing, and dbmate's folder is next", async () => {
    const app = shipyard(
      { migrate: 'node bin/migrate.js' },
      {
        'bin/migrate.js': `${open('dev.db')}.exec('${TABLE}');`,
        'db/migrations/20240101_ships.sql': `-- migrate:up\n${TABLE};\n-- migrate:down\nDROP TABLE ships;`,
      },
    );
    const { output, config } = await init(app);
    expect(output).toMatch(/npm run migrate[^]*It went to .*dev\.db/);
    expect(config).toContain("databaseUrl: 'ships.db',\n  schema: { sql: 'db/migrations/*.sql' },");
    expect(['dev.db', 'ships.db'].filter(app.exists)).toEqual([]);
  });

  test('a script that reaches the template is taken, beside a test that failed before', async () => {
    const app = shipyard(
      { migrate: 'node bin/migrate.js' },
      {
        'bin/migrate.js': `require('../db').exec('${TABLE}');`,
        'test/ships.test.js': testOf(`it('counts', () => void db.exec('SELECT * FROM ships'));
        it('is red', () => { throw new Error('It always was'); });`),
      },
    );
    await makeConfigured(app, TABLE);
    const { output, config } = await init(app);
    expect(config).toContain("schema: { command: 'npm run migrate' },\n});");
    expect(output).toContain('no sign that factory-jest is the cause');
  });

  test('the configured database comes last, and is taken if old tests need its rows', async () => {
    const app = shipyard(
      {},
      {
        'schema.sql': TABLE,
        'test/ships.test.js': testOf(
          "it('has one', () => void db.prepare('SELECT id FROM ships').get().id);",
        ),
      },
    );
    await makeConfigured(app, `${TABLE}; INSERT INTO ships VALUES (7)`);
    expect((await init(app)).config).toContain("schema: 'existing'");
  });

  test('init fails, and leaves nothing, where old tests may fail because of it', async () => {
    const app = shipyard(
      {},
      {
        'schema.sql': TABLE,
        'test/ships.test.js': testOf(`it('is in its file', () => {
        require('node:assert').match(db.pragma('database_list')[0].file, /\\/ships\\.db$/);
      });`),
      },
    );
    const { code, output } = await app.cli(['init']);
    expect(output).toMatch(
      /sql: 'schema\.sql'[^]*"is in its file" .* only because of factory-jest/,
    );
    expect(code).toBe(1);
    expect(['factory-jest.config.js', 'test/factory-jest.test.js'].filter(app.exists)).toEqual([]);
  });
});
