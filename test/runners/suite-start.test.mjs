import { withoutFlags } from '../../src/support/node-flags';
import { project, runners } from '../support/project.mjs';
import { factories, forRunner, models, oneTest, sampleApp } from '../support/sample-app.mjs';

test('a flag of Node that is left out takes its value with it, and no other', () => {
  const flags = ['-r', 'a.js', '--title', 'b', '--title=c', '--stack-size=9', '--require', 'd.js'];
  const kept = withoutFlags(flags, (flag) => flag.startsWith('--title'));
  expect(kept).toEqual(['-r', 'a.js', '--stack-size=9', '--require', 'd.js']);
});

// Vitest's own workers fail to start under such flags.
test("Jest's project is prepared under Node's profiler, whose values may stand apart", async () => {
  const app = project('jest', forRunner('jest', { ...sampleApp, 'test/a.test.js': oneTest }));
  const flags = ['--cpu-prof', '--cpu-prof-dir', 'profiles'];
  const run = await app.node([...flags, 'node_modules/jest/bin/jest.js']);
  expect(run.code, run.output).toBe(0);
  expect(run.output).toContain('1 passed');
});

describe.each(runners)('the start of a %s run', (runner) => {
  const appWith = (files, raw) =>
    project(runner, {
      ...forRunner(runner, { ...sampleApp, 'test/a.test.js': oneTest, ...files }),
      ...raw,
    });

  test('stops at one report of every factory and trait that fails', async () => {
    const broken = factories
      .replace("title: 'A title', ", '')
      .replace('{ admin: true }', '{ name: null, email: "x" }');
    const run = await appWith({ 'test/factories.js': broken }).run();

    expect(run).toMatchObject({ code: 1, signal: null, passed: 0, failed: 0 });
    expect(run.output).toContain('2 of 3 factories and traits cannot be created');
    expect(run.output).toMatch(/post +test.factories\.js:12\n +Post\.title cannot be null/);
    expect(run.output).toMatch(/user \+ admin +test.factories\.js:\d+/);
    expect(run.output).not.toMatch(/at .*node_modules/);
  });

  test.each([
    [
      'an unknown config key',
      { 'factory-jest.config.js': `export default { factorys: 'x' };` },
      'unknown key "factorys". Did you mean "factories"?',
    ],
    [
      'a duplicate factory',
      {
        'test/again.factory.js': `import { defineFactory } from 'factory-jest';\ndefineFactory('user', {});`,
      },
      /again\.factory\.js:2[\s\S]*factories\.js:3/,
    ],
    [
      'a missing driver',
      { 'src/models.js': models.replace('logging: false', "dialectModulePath: 'no-such-driver'") },
      /no-such-driver/,
    ],
    [
      'a project with no instance',
      {
        'src/models.js': null,
        'test/factories.js': `import { defineFactory } from 'factory-jest';\ndefineFactory('user', {});`,
      },
      /Sequelize instance[\s\S]*models/,
    ],
    [
      'an error in a model',
      { 'src/models.js': `${models}\nnull.boom;` },
      /TypeError[\s\S]*models\.js:11/,
    ],
    [
      'loading that never ends',
      { 'factory-jest.config.js': 'export default { models: () => new Promise(() => {}) };' },
      'never settles',
      { FACTORY_JEST_LOAD_LIMIT: '2' },
    ],
  ])('names %s', async (_, files, message, env) => {
    const run = await appWith(files).run([], { env });
    expect(run, run.output).toMatchObject({ code: 1, signal: null, passed: 0 });
    expect(run.output).toMatch(message);
  });

  test('refuses NODE_ENV=production', async () => {
    const run = await appWith({}).run([], { env: { NODE_ENV: 'production' } });
    expect(run).toMatchObject({ code: 1, passed: 0 });
    expect(run.output).toContain('NODE_ENV=production');
  });

  test('loads the project as tests do, with its aliases, setup files and a TypeScript config', async () => {
    const configs = {
      jest: {
        'jest.config.js': `module.exports = { preset: 'factory-jest', setupFiles: ['./env.js'],
          setupFilesAfterEnv: ['./hooks.js'], moduleNameMapper: { '^@app/(.*)$': '<rootDir>/src/$1' } };`,
      },
      vitest: {
        'vitest.config.mjs': `import { factoryJest } from 'factory-jest/vitest';
          export default { plugins: [factoryJest()], resolve: { alias: { '@app': import.meta.dirname + '/src' } },
            test: { globals: true, setupFiles: ['./env.js', './hooks.js'] } };`,
      },
    };
    const app = appWith(
      {
        'env.js': `process.env.TITLE = 'from setup';`,
        'hooks.js': `beforeEach(() => create('user'));`,
        'factory-jest.config.mts': `const rewind: string = 'rewind';\nexport default { sequences: rewind };`,
        'test/factories.js': factories
          .replace('../src/', '@app/')
          .replace("'A title'", 'process.env.TITLE'),
        'test/a.test.js': `test('t', async () => expect(await create('post')).toMatchObject({ title: 'from setup', authorId: 2 }));`,
      },
      configs[runner],
    );
    const run = await app.run();
    expect(run, run.output).toMatchObject({ code: 0, passed: 1 });
  });

  test('lints again when, and only when, something that lint read has changed', async () => {
    const logging = `import fs from 'node:fs';
${factories.replace("'A title'", "process.env.TITLE ?? fs.readFileSync('title.txt', 'utf8')")}
if (process.env.FACTORY_JEST_PREPARE) fs.appendFileSync('prepared.log', '.');`;
    const app = appWith({ 'test/factories.js': logging, 'title.txt': 'one' });
    const preparations = async (files = {}, env = {}) => {
      app.write(forRunner(runner, files));
      const run = await app.run([], { env });
      expect(run, run.output).toMatchObject({ code: 0, passed: 1 });
      return app.read('prepared.log').length;
    };

    expect(await preparations()).toBe(1);
    expect(
      await preparations({ 'test/a.test.js': `${oneTest}// edited` }, { UNRELATED: '1' }),
    ).toBe(1);
    expect(await preparations({ 'src/models.js': `${models}// edited` })).toBe(2);
    expect(await preparations({ 'title.txt': 'two' })).toBe(3);
    expect(await preparations({ 'test/factories/more.js': '' })).toBe(4);
    expect(await preparations({}, { TITLE: 'three' })).toBe(5);
  });
});
