// Databases that no setting names: those in memory, and any while the project has no instance yet.
import { dialects } from '../support/dialects.mjs';
import { project } from '../support/project.mjs';
import { application } from './support.mjs';

const places = dialects.filter(({ name }) => /^(sqlite|postgres|mariadb)$/.test(name));

const memory = {
  'open.cjs': `const { Sequelize } = require('sequelize');
    module.exports = (name) => new Sequelize({ dialect: 'sqlite', logging: false }).define(name, {});`,
  'live.cjs': "module.exports = require('./open.cjs')('order');",
  'archives.cjs': "module.exports = ['bill', 'receipt'].map(require('./open.cjs'));",
  'factory-jest.config.cjs': "module.exports = { models: ['live.cjs', 'archives.cjs'] };",
};
const inMemory = (reloads) => `
  const assert = require('node:assert');
  const tablesOf = (model) => model.sequelize.getQueryInterface().showAllTables();
  const scratch = require('../open.cjs')('order');
  const [Bill, Receipt] = require('../archives.cjs');
  const Order = require('../live.cjs');

  it('each has its own tables, in whichever order they load', async () => {
    const tables = await Promise.all([scratch, Order, Bill, Receipt].map(tablesOf));
    assert.equal(JSON.stringify(tables), '[[],["orders"],["bills"],["receipts"]]');
  });
  for (const [number, reload] of [${reloads}].entries()) {
    it('a module that loads again has the same database, ' + number, async () => {
      await Order.create();
      const again = reload();
      assert.notEqual(again, Order);
      assert.equal(await again.count(), 1);
    });
  }`;

test.each([
  [
    'jest',
    `() => { let Order; jest.isolateModules(() => (Order = require('../live.cjs'))); return Order; },
     () => (jest.resetModules(), require('../live.cjs'))`,
    3,
  ],
  [
    'mocha',
    "() => (delete require.cache[require.resolve('../live.cjs')], require('../live.cjs'))",
    2,
  ],
])('under %s, each `:memory:` is a database of its own', async (runner, reloads, passed) => {
  const result = await project(runner, { ...memory, 'test/a.test.js': inMemory(reloads) }).run();
  expect(result, result.output).toMatchObject({ code: 0, passed });
});

test('while no database is known, a write waits for one or is refused', async () => {
  const file = (at, body) => `
    const { execSync } = require('node:child_process');
    const { connect } = require('./connect.cjs');
    const database = require('./databases.json')[${at}];
    const { query, end } = connect(database);
    const write = () => query("INSERT INTO notes (text) VALUES ('early')");
    afterAll(() => end());
    ${body}`;
  const tests = `
    test('reads, and is refused a write', async () => {
      expect(await query('SELECT text FROM notes')).toEqual([{ text: 'mine' }]);
      await expect(write()).rejects.toThrow('or \`models\` to the module');
      expect(() => execSync('sqlite3 app.sqlite')).toThrow('Set \`databaseUrl\` or \`models\`');
    });
    test('goes to the copy once there is an instance', async () => {
      const writing = query('CREATE TABLE early (n int)');
      await new Promise((resolve) => setTimeout(resolve, 50));
      const { Sequelize } = require('sequelize');
      const sequelize = new Sequelize(database.url ?? 'sqlite:' + database.storage, { logging: false, storage: database.storage });
      await writing;
      expect(await sequelize.query('SELECT n FROM early', { type: 'SELECT' })).toEqual([]);
    });`;
  const app = await application('jest', places, {
    'factory-jest.config.cjs': 'module.exports = { models: [] };',
    ...Object.fromEntries(places.map((_place, at) => [`${at}.test.js`, file(at, tests)])),
  });
  const result = await app.run(['-i', '--testTimeout=60000']);
  expect(result, result.output).toMatchObject({
    code: 0,
    passed: 2 * places.length,
    isUntouched: true,
  });
});

test("lint() in a script refuses a hook's write on another connection", async () => {
  const app = await application('jest', places, {
    'factory-jest.config.cjs': null,
    'lint.cjs': `
      const { defineFactory, lint } = require('factory-jest');
      const { connect } = require('./connect.cjs');
      const databases = require('./models.cjs');
      for (const database of databases) {
        defineFactory('on ' + database.name, { model: database.Note });
        database.Note.beforeCreate(async () => {
          const { query, end } = connect(database);
          await query("INSERT INTO notes (text) VALUES ('audit')").finally(end);
        });
      }
      lint().catch((error) => console.log(error.message))
        .finally(() => Promise.all(databases.map(({ sequelize }) => sequelize.close())));`,
  });
  const before = await app.contents();
  const { output } = await app.node(['lint.cjs']);
  expect(output.match(/tried to write/g), output).toHaveLength(places.length);
  expect(await app.contents()).toBe(before);
});
