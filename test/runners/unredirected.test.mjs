import { expectPassed, layout } from '../layouts/layout.mjs';
import { project } from '../support/project.mjs';
import { forRunner, models, sampleApp } from '../support/sample-app.mjs';

const rollsBack = `import { User } from '../src/models.js';
test.each([1, 2])('rolls back, %i', async () => {
  await create('user');
  expect(await User.count()).toBe(1);
});`;
const OUTSIDER = `new Sequelize({ dialect: 'sqlite', storage: 'app.sqlite', logging: false })`;
const usesOutsider = `test('swallows the refusal', () => outsider.query('CREATE TABLE t (a)').catch(() => {}));
test('begins a transaction', () => outsider.transaction());`;

function expectOutsiderRefused(app, run, passed) {
  expect(run.failures, run.output).toEqual({
    'swallows the refusal': expect.stringContaining('in a custom environment'),
    'begins a transaction': expect.stringContaining('in a custom environment'),
  });
  expect(run.passed).toBe(passed);
  expect(app.exists('app.sqlite')).toBe(false);
}

test('Jest: Sequelize under another name is redirected, and an instance from outside is stopped', async () => {
  const app = project('jest', {
    ...forRunner('jest', {
      ...sampleApp,
      'src/models.js': models.replace("'sequelize'", "'orm'"),
      'test/a.test.js': rollsBack,
      'test/b.test.js': `/** @jest-environment ./environment.js */\n${usesOutsider}`,
    }),
    // Nothing that is required has "sequelize" in its name, as in a bundle.
    'jest.config.js': `module.exports = { preset: 'factory-jest', moduleNameMapper: { '^orm$': require.resolve('sequelize/lib/sequelize') } };`,
    'environment.js': `const { Sequelize } = require('sequelize');
      module.exports = class extends require('jest-environment-node').TestEnvironment {
        async setup() { this.global.outsider = ${OUTSIDER}; }
      };`,
  });
  expectOutsiderRefused(app, await app.run(['--runInBand', '--testTimeout=60000']), 2);
});

test('Vitest: optimized, inlined and early copies are redirected, and an instance from outside is stopped', async () => {
  const ways = {
    optimized: {
      deps: {
        optimizer: {
          ssr: { enabled: true, include: ['sequelize'], exclude: ['sqlite3', 'pg-hstore'] },
        },
      },
    },
    inlined: { server: { deps: { inline: true } }, snapshotSerializers: ['./serializer.js'] },
    outside: { environment: './environment.js', include: ['outside.test.js'] },
  };
  const app = project('vitest', {
    ...sampleApp,
    'test/a.test.js': rollsBack,
    'outside.test.js': usesOutsider,
    'serializer.js': `import { User } from './src/models.js';
      export default { test: (value) => value instanceof User, serialize: () => 'a user' };`,
    'environment.js': `import { Sequelize } from 'sequelize';
      export default { name: 'own', viteEnvironment: 'ssr', setup: (global) => ((global.outsider = ${OUTSIDER}), { teardown() {} }) };`,
    'vitest.config.mjs': `import { factoryJest } from 'factory-jest/vitest';
      const entry = ([name, way]) => ({ plugins: [factoryJest()], test: { name, globals: true, include: ['test/*.test.js'], ...way } });
      export default { test: { projects: Object.entries(${JSON.stringify(ways)}).map(entry) } };`,
  });
  expectOutsiderRefused(app, await app.run(['--maxWorkers=1', '--testTimeout=60000']), 4);
});

test("Vitest's command line reaches the preparing process, and the cache's key", async () => {
  const app = layout('vitest', {
    files: {
      'vitest.config.mjs': `import { factoryJest } from 'factory-jest/vitest';
        export default { plugins: [factoryJest()], test: { setupFiles: './setup.js' } };`,
      'setup.js': `import fs from 'node:fs';
        afterEach(() => {});
        fs.appendFileSync('node_modules/setup.log', process.execArgv.includes('--no-deprecation') + ' ');`,
      'a.test.js': `test('runs', () => {});`,
    },
  });
  expectPassed(await app.run(['--globals']), 1);
  expectPassed(await app.run(['--globals', '-t', 'runs', '--bail=1']), 1);
  expect(await app.run(['--globals', '--execArgv=--no-deprecation'])).toMatchObject({
    code: 0,
    passed: 1,
  });
  // The second run alone did not prepare.
  expect(app.read('node_modules/setup.log')).toBe('false false false true true ');
});

test('Jest finds no leak of ours', async () => {
  const app = project('jest', { 'a.test.js': `test('is empty', () => {});` });
  const run = await app.run(['--runInBand', '--detectLeaks']);
  expect(run, run.output).toMatchObject({ code: 0, passed: 1 });
});
