// `init` from start to end, in projects that have a suite already.
import { findInvocation } from '../../src/cli/invocation';
import { project } from '../support/project.mjs';

const models = `const { DataTypes, Sequelize } = require('sequelize');
const sequelize = new Sequelize({ dialect: 'sqlite', storage: process.env.SHIPS_FILE.trim(), logging: false });
module.exports = { sequelize, Ship: sequelize.define('Ship', { name: DataTypes.STRING }) };`;
const script = "throw new Error('a script was run');";

test('a back end in a subfolder, with nested models, which syncs and then migrates', async () => {
  const frontEnd = "module.exports = { roots: ['web'] };";
  const app = project('jest', {
    'package.json': JSON.stringify({
      scripts: { test: 'cd "the api" && SHIPS_FILE=ships.db jest' },
    }),
    'jest.config.js': frontEnd,
    'the api/jest.config.js': "module.exports = { testMatch: ['<rootDir>/checks/*.check.js'] };",
    'the api/.sequelizerc': "module.exports = { 'models-path': '' };",
    'the api/deploy.js': script,
    'the api/start.js': 'sequelize.sync().then(migrate);',
    'the api/models/reset.js': script,
    'the api/models/fleet/ship.js': models,
    'the api/models/migrations/1-unique.js': `exports.up = async (queries) => {
      await queries.addIndex('Ships', ['name'], { unique: true });
      require('node:fs').appendFileSync(__dirname + '/../../../node_modules/builds', 'x');
    };`,
    'the api/checks/old.check.js': `const { Ship } = require('../models/fleet/ship');
      beforeEach(() => Ship.truncate());
      afterEach(() => Promise.all([Ship.truncate(), Ship.truncate()]));
      test('has the index', async () => {
        await Ship.create({ name: 'a' });
        await expect(Ship.create({ name: 'a' })).rejects.toThrow('Validation error');
      });`,
  });
  const { code, output } = await app.cli(['init'], { cwd: app.at('the api/models') });
  expect(code, output).toBe(0);
  expect(output).toMatch(/sync\(\), as in \.\.\/start\.js, and then the migrations/);
  expect(output).toContain('../checks/old.check.js:2  beforeEach(() => Ship.truncate());');
  expect(output.match(/old\.check\.js:3 /g)).toHaveLength(1);
  expect(output).toContain('cd .. && SHIPS_FILE=ships.db npx jest checks/factory-jest.check.js\n');
  expect(output).toMatch(/They pass, and sent \d+ queries to a copy/);
  expect(app.read('jest.config.js')).toBe(frontEnd);
  expect(app.read('the api/factory-jest.config.js')).toContain(
    "defineConfig({\n  schema: { sync: true, migrations: 'models/migrations' },\n});",
  );

  const run = await app.run(['-i'], { cwd: app.at('the api'), env: { SHIPS_FILE: 'ships.db' } });
  expect(run, run.output).toMatchObject({ code: 0, passed: 2 });
  expect([app.read('node_modules/builds'), app.exists('the api/ships.db')]).toEqual(['x', false]);
});

test('a suite whose global setup syncs keeps those tables, and its tests pass as before', async () => {
  const app = project('jest', {
    'jest.config.js': "module.exports = { globalSetup: './test/start.js' };",
    'test/start.js': "module.exports = () => require('./helpers').reset();",
    'test/helpers/index.js': `const { sequelize } = require('../../models');
      exports.reset = () => sequelize.sync({ force: true }).then(() => sequelize.close());`,
    'models/index.js': models,
    'migrations/1-ships.js': `exports.up = (queries, { DATE, INTEGER, STRING }) =>
      queries.createTable('Ships', {
        id: { type: INTEGER, primaryKey: true },
        name: { type: STRING, unique: true },
        createdAt: DATE,
        updatedAt: DATE,
      });`,
    'test/old.test.js': `const { Ship } = require('../models');
      test('takes twins', () => Ship.bulkCreate([{ name: 'a' }, { name: 'a' }]));`,
  });
  const env = { SHIPS_FILE: 'ships.db' };
  const { code, output } = await app.cli(['init', '--runner', 'jest'], { env });
  expect(code, output).toBe(0);
  expect(output).toContain("from sync(), because the tests' do now: test/helpers/index.js.");
  const run = await app.run(['-i'], { env });
  expect(run, run.output).toMatchObject({ code: 0, passed: 2 });
});

test("init fails, with the runner's words, when the first test does", async () => {
  const app = project('jest', {
    'jest.config.js': "module.exports = { setupFilesAfterEnv: ['./setup.js'] };",
    'setup.js': "beforeEach(() => { throw new Error('Redis is down'); });",
    'models/index.js': models,
  });
  const env = { SHIPS_FILE: 'ships.db' };
  const { code, output } = await app.cli(['init', '--runner', 'jest'], { env });
  expect(output).toMatch(/Redis is down[^]*does not pass: npx jest test\/factory-jest\.test\.js/);
  expect(code).toBe(1);
  expect(app.read('jest.config.js')).not.toContain('factory-jest');
  expect(app.exists('test')).toBe(false);
});

test.skipIf(process.platform === 'win32')(
  'init leaves nothing when it is interrupted',
  async () => {
    const before = 'module.exports = {};';
    const app = project('jest', {
      'jest.config.js': before,
      'lib/db.js': models,
    });
    const running = app.cli(['init', '--runner', 'jest'], { env: { SHIPS_FILE: 'ships.db' } });
    await vi.waitUntil(() => app.exists('factory-jest.config.js'), { timeout: 120_000 });
    running.child.kill('SIGINT');
    expect((await running).signal).toBe('SIGINT');
    expect([app.read('jest.config.js'), app.exists('factory-jest.config.js')]).toEqual([
      before,
      false,
    ]);
  },
);

test.each([
  ['a line has to be added', "module.exports = { preset: 'other' };", /Add these lines/],
  ['Jest cannot read the result', 'module.exports = { roots: 1 };', /back as it was[^]*"roots"/],
])('init fails, and leaves the config, when %s', async (_, config, words) => {
  const app = project('jest', { 'jest.config.js': config });
  expect(await app.cli(['init'])).toMatchObject({ code: 1, output: expect.stringMatching(words) });
  expect(app.read('jest.config.js')).toBe(config);
});

test.each([
  ['mocha', 'jest web', 'A=1 mocha api'],
  ['jest', 'mocha web', 'A=1 jest api'],
  ['vitest', 'jest web && npm run test:api', 'A=1 vitest run api'],
])('of two runners, %s is taken since its tests use the database', (name, test, api) => {
  const app = project('jest', {
    'package.json': JSON.stringify({ scripts: { test, 'test:api': api } }),
    'jest.config.js': 'module.exports = {};',
    'web/button.test.js': `require('./button'); it('clicks'); ${script}`,
    'web/helper.js': `require('../models'); ${script}`,
    'api/ship.test.js': `require('../models'); it('sails'); ${script}`,
  });
  const found = findInvocation({}, app.root);
  expect([found.runner.name, found.script.env]).toEqual([name, { A: '1' }]);
});

test("of one runner's two configs, that of the database's tests is taken", () => {
  const app = project('mocha', {
    'package.json': JSON.stringify({
      scripts: { test: 'mocha', 'test:api': 'A=1 mocha --config api.json' },
    }),
    '.mocharc.json': '{ "spec": "unit" }',
    'api.json': '{ "spec": "api" }',
    'unit/price.test.js': "require('../price'); it('adds');",
    'price.js': "require('./models');",
    'unit/address.test.js': "require('../database/address'); it('parses');",
    'api/ship.test.js': "require('../models'); it('sails');",
    'api/port.test.js': "require('../models'); it('opens');",
  });
  const found = findInvocation({ runner: 'mocha' }, app.root);
  expect([found.config, found.script.env]).toEqual([app.at('api.json'), { A: '1' }]);
  app.write({ '.mocharc.json': '{ "spec": "unit", "require": "factory-jest/mocha" }' });
  expect(findInvocation({ runner: 'mocha' }, app.root).config).toBeUndefined();
});

test('old tests stand in for a first one, after a migration that crashes, with the seeders they need', async () => {
  const app = project('jest', {
    'jest.config.js': 'module.exports = { testTimeout: 1 };',
    'models/index.js': `${models}
      module.exports.Ship.beforeCreate(() => { throw new Error('Only the yard builds ships'); });`,
    'start.js': 'sequelize.sync();',
    'migrations/1-other-tool.js':
      'exports.up = (db) => new Promise((done) => setImmediate(() => db.runSql("", done)));',
    'seeders/1-ship.js': `exports.up = (queries) =>
      queries.bulkInsert('Ships', [{ createdAt: new Date(), updatedAt: new Date() }]);`,
    'test/old.test.js': `const { Ship } = require('../models');
      test('has the seeded ship', async () => expect(await Ship.count()).toBe(1));`,
  });
  const env = { SHIPS_FILE: 'ships.db' };
  const { code, output } = await app.cli(['init', '--runner', 'jest'], { env });
  expect(code, output).toBe(0);
  expect(output).toMatch(
    /db\.runSql is not a function[^]*will come from sync\(\)[^]*pass only if the seeders/,
  );
  expect(output).toMatch(/no first test[^]*Only the yard builds ships/);
  expect(app.read('factory-jest.config.js')).toContain("({\n  seed: { seeders: 'seeders' },\n})");
  expect(app.list('test')).toEqual(['old.test.js']);
}, 240_000);
