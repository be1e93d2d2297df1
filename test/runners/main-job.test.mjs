import fs from 'node:fs';
import { project, runners } from '../support/project.mjs';
import { behaviour, factories, forRunner, sampleApp } from '../support/sample-app.mjs';

describe.each(runners)('one line of configuration, under %s', (runner) => {
  test('creates, rolls back and reports, in two workers, and makes no database file', async () => {
    const app = project(
      runner,
      forRunner(runner, {
        ...sampleApp,
        'test/one.test.js': behaviour.source,
        'test/two.test.js': behaviour.source,
      }),
    );
    const run = await app.run(['--maxWorkers=2']);

    expect(Object.keys(run.failures), run.output).toEqual(behaviour.failed);
    expect(run).toMatchObject({ code: 1, passed: 2 * behaviour.passed, failed: 6 });
    expect(run.output).toContain('no such column: nothing_here');
    expect(run.output).not.toMatch(/did not exit|failed to exit|close timed out|Unhandled/);
    expect(app.exists('app.sqlite')).toBe(false);
  });

  test('loads lazily, after mocks, and leaves an existing database file as it was', async () => {
    const app = project(
      runner,
      forRunner(runner, {
        ...sampleApp,
        'app.sqlite': 'not even a database',
        'src/naming.js': `export const title = () => 'real';\n`,
        'test/factories.js': `import { title } from '../src/naming.js';\n${factories.replace("'A title'", '() => title()')}`,
        'test/bare.test.js': `test('needs no import', async () => expect((await create('post')).title).toBe('real'));`,
        'test/top-level.test.js': `const { name } = attributesFor('user');
        test('works while tests are collected', () => expect(name).toBe('User 1'));`,
        'test/imported.test.js': `import { attributesFor, build } from 'factory-jest';
        test('exports the globals', () => expect([build, attributesFor('user').name]).toEqual([globalThis.build, 'User 1']));`,
        'test/mocked.test.js': `runner.mock('../src/naming.js', () => ({ title: () => 'mocked' }));
        test('sees the mock', async () => expect((await create('post')).title).toBe('mocked'));`,
        'test/no-models.test.js': `runner.mock('../src/models.js', () => { throw new Error('mocked away'); });
        test('passes without factories', () => expect(1).toBe(1));
        test('hears of it with one', () => expect(() => build('user')).toThrow(/mock/));`,
        'test/close.test.js': `import { sequelize } from '../src/models.js';
        afterAll(() => sequelize.close());
        test('may close', async () => expect((await create('user')).id).toBe(1));`,
      }),
    );
    const before = fs.statSync(app.at('app.sqlite')).mtimeMs;
    const run = await app.run(['--maxWorkers=1']);

    expect(run, run.output).toMatchObject({ code: 0, passed: 7, failed: 0 });
    expect(app.read('app.sqlite')).toBe('not even a database');
    expect(fs.statSync(app.at('app.sqlite')).mtimeMs).toBe(before);
  });

  test('starts each retry clean, and works in any order with mocks reset', async () => {
    const retrying = runner === 'jest' ? 'jest.retryTimes(2);' : '';
    const app = project(
      runner,
      forRunner(runner, {
        ...sampleApp,
        'test/retry.test.js': `import { User } from '../src/models.js';
        ${retrying}
        let tries = 0;
        test('passes on its third try', async () => {
          await create('user');
          expect([await User.count(), ++tries]).toEqual([1, 3]);
        });
        test.each([1, 2, 3, 4])('is alone, %i', async () => {
          expect((await create('user')).name).toBe('User 1');
          expect(await User.count()).toBe(1);
        });`,
      }),
    );
    const flags =
      runner === 'jest'
        ? ['--randomize', '--seed=7', '--resetMocks', '--restoreMocks']
        : ['--retry=2', '--sequence.shuffle.tests', '--sequence.seed=7'];
    const run = await app.run(flags);
    expect(run, run.output).toMatchObject({ code: 0, passed: 5, failed: 0 });
  });
});
