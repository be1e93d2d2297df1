// What the settings, and the times before and after a test file, do to outside connections.
import { dialects } from '../support/dialects.mjs';
import { docExamples } from '../support/doc-examples.mjs';
import { application } from './support.mjs';

const places = dialects.filter(({ name }) => /^(sqlite|postgres)$/.test(name));
const config = (settings) => ({
  'factory-jest.config.cjs': `module.exports = { models: 'models.cjs', ${settings} };`,
});
const inEachPlace = (tests) => `
  const { execFileSync } = require('node:child_process');
  const { connect } = require('./connect.cjs');
  describe.each(require('./models.cjs').map((it, at) => ({ ...it, at })))('$name', (database) => {
    const { query, end } = connect(database);
    const runScript = () => execFileSync('node', ['script.cjs', database.at, 'bare'], { encoding: 'utf8', stdio: 'pipe' });
    afterAll(() => end());
    ${tests}
  });`;
const insert = `query("INSERT INTO notes (text) VALUES ('written')")`;

test("under `database: 'configured'` they may read, and a write fails the test", async () => {
  const app = await application('jest', places, {
    ...config("database: 'configured'"),
    'a.test.js': inEachPlace(`
      test('reads', async () => expect(await query('SELECT text FROM notes')).toEqual([{ text: 'mine' }]));
      test('writes ' + database.name, () => ${insert}.catch(() => {}));
      test('has a child write ' + database.name, () => expect(runScript).toThrow());
      if (database.url) test('writes in a query', () => query("SELECT nextval('notes_id_seq')").catch(() => {}));`),
  });
  const result = await app.run();
  expect(result, result.output).toMatchObject({ passed: places.length, isUntouched: true });
  expect(Object.values(result.failures), result.output).toEqual(
    Array(3 * places.length - 1).fill(expect.stringMatching(/tried to write[^]*'configured'/)),
  );
});

/** Connections that write as the models load, before any instance exists, and then serve the seed. */
const early = {
  'early.cjs': `
    const { connect } = require('./connect.cjs');
    const databases = require('./databases.json');
    const connections = databases.map(connect);
    const better = new (require('better-sqlite3'))(databases[0].storage);
    better.pragma('journal_mode = WAL');
    better.function('shout', (text) => text.toUpperCase());
    const shout = better.prepare('SELECT shout(?)').pluck();
    const loaded = Promise.all(connections.map(({ query }) => query('CREATE TABLE IF NOT EXISTS early (n int)')));
    module.exports = { connections, shout, loaded, models: require('./models.cjs') };`,
  'factory-jest.config.cjs': `module.exports = {
    models: 'early.cjs',
    async seed() {
      const { connections, shout, loaded } = require('./early.cjs');
      await loaded;
      for (const { query } of connections) await query("INSERT INTO notes (text) VALUES ('" + shout.get('seed') + "')");
      require('node:child_process').execFileSync('node', ['script.cjs', connections.length - 1, 'bare']);
    },
  };`,
};
const usingEarly = `
  test.each([1, 2])('test %i', async () => {
    await early.loaded;
    for (const [at, { query }] of early.connections.entries()) {
      await early.models[at].Note.create({ text: early.shout.get('own') });
      const texts = (await query('SELECT text FROM notes ORDER BY id')).map(({ text }) => text);
      expect(texts).toEqual(['SEED', ...(at === early.models.length - 1 ? ['child'] : []), 'OWN']);
    }
  });`;

test('connections that Vitest keeps from file to file reach the template, then the copy', async () => {
  const file = `import early from './early.cjs';${usingEarly}`;
  const app = await application('vitest', places, {
    ...early,
    'a.test.js': file,
    'b.test.js': file,
  });
  const result = await app.run(['--no-isolate', '--maxWorkers=1', '--pool=threads']);
  expect(result, result.output).toMatchObject({ code: 0, passed: 4, isUntouched: true });
});

test('what a file leaves running under Jest reaches no database', async () => {
  // The first file's leftover work connects between the two files, and again during the second.
  const file = `const early = require('./early.cjs');
    const shared = require('node:net');
    const database = require('./databases.json').at(-1);
    const pg = require('pg');
    beforeAll(async () => {
      shared.leftover?.();
      const clients = [1, 2].map(() => new pg.Client(database.url));
      const write = (client) => client.connect().then(() => client.query("INSERT INTO notes (text) VALUES ('late')"));
      shared.leftover = () => void (database.url && write(clients.pop()));
    });
    ${usingEarly}`;
  const app = await application('jest', places, {
    ...early,
    'a.test.js': file,
    'b.test.js': file,
    'jest.config.js':
      "module.exports = { preset: 'factory-jest', reporters: ['default', './reporter.js'] };",
    'reporter.js': "module.exports = class { onTestResult() { require('node:net').leftover(); } };",
  });
  const result = await app.run(['-i']);
  expect(result, result.output).toMatchObject({ code: 0, passed: 4, isUntouched: true });
});

test.runIf(places.length > 1)("the documented seed gives the copy pg-boss's tables", async () => {
  const { code } = docExamples('docs/isolation.md').find(({ code }) => code.includes('PgBoss'));
  const app = await application('vitest', places.slice(1), {
    'factory-jest.config.cjs': `${code}module.exports.models = 'models.cjs';`,
    'a.test.js': `import pg from 'pg';
      test('has them', async () => {
        const pool = new pg.Pool({ connectionString: await testDatabaseUrl() });
        expect((await pool.query('SELECT FROM pgboss.job')).rowCount).toBe(0);
        await expect(testDatabaseUrl('app')).rejects.toThrow('instance or client');
      });`,
  });
  const result = await app.run(['--pool=vmForks'], { env: { DATABASE_URL: app.databases[0].url } });
  expect(result, result.output).toMatchObject({ code: 0, passed: 1, isUntouched: true });
});

test("each file that a worker of Vitest's vm pools runs can start a child", async () => {
  const file = inEachPlace("test('starts one', () => expect(runScript()).toMatch(/^saw/));");
  const app = await application('vitest', places.slice(0, 1), {
    'a.test.js': file,
    'b.test.js': file,
  });
  const result = await app.run(['--pool=vmForks', '--maxWorkers=1']);
  expect(result, result.output).toMatchObject({ code: 0, passed: 2, isUntouched: true });
});
