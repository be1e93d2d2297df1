import { isolationMode } from '../../src/database/isolation-mode';
import { project } from '../support/project.mjs';
import { passing, places, useStand } from './stand.mjs';

afterEach(() => vi.unstubAllEnvs());

test('the environment overrides the config, and a wrong value is named', () => {
  vi.stubEnv('FACTORY_JEST_ISOLATION', '');
  expect([isolationMode(undefined, false), isolationMode('rollback', false)]).toEqual([
    'auto',
    'rollback',
  ]);
  vi.stubEnv('FACTORY_JEST_ISOLATION', 'commit');
  expect(isolationMode('rollback', false)).toBe('commit');
  expect(() => isolationMode(undefined, true)).toThrow(
    /'commit' cannot be used with .*'configured'/,
  );
  vi.stubEnv('FACTORY_JEST_ISOLATION', 'real');
  expect(() => isolationMode(undefined, false)).toThrow(
    /must be auto, rollback, commit or unset, not "real"/,
  );
});

describe.each(places.slice(0, 3))("under 'commit' on $label", (place) => {
  const stand = useStand(place, 'commit');

  test('even a plain write commits, and is put back', async () => {
    const { app, database } = stand;
    await passing('test', async () => {
      await app.User.create({ name: 'a' });
      expect(await database.plain.names()).toEqual(['a']);
    });
    expect(await database.plain.names()).toEqual([]);
  });
});

test("the config's 'rollback' reaches the tests", async () => {
  const app = project('jest', {
    'factory-jest.config.js': "module.exports = { isolation: 'rollback' };",
    'models/index.js': `const { Sequelize } = require('sequelize');
module.exports = new Sequelize('sqlite::memory:', { logging: false }).define('user', {});`,
    'test/a.test.js': `const { sequelize } = require('../models');
test('copies', () => sequelize.query("VACUUM INTO 'copy'"));`,
  });
  const run = await app.run();
  expect(run.failures, run.output).toEqual({
    copies: expect.stringContaining('useRealTransactions()'),
  });
});
