import fs from 'node:fs';
import { parseProfileArguments } from '../../src/cli/profile/arguments.ts';
import { runnerCommand } from '../../src/cli/profile/runner.ts';
import { project, repository, runners } from '../support/project.mjs';
import { forRunner, oneTest, sampleApp } from '../support/sample-app.mjs';

describe('the arguments', () => {
  const commandFor = (args, { script, esm = false } = {}) => {
    const facts = { root: repository, json: { scripts: { test: script } }, esm };
    return runnerCommand(facts, parseProfileArguments(args));
  };

  test("are the runner's, but for two options before --", () => {
    const args = ['-t', 'a b', '--out', 'x', '--runner=jest', '--outputFile=y', '--', '--runner=z'];
    expect(parseProfileArguments(args)).toEqual({
      out: 'x',
      runner: 'jest',
      passed: ['-t', 'a b', '--outputFile=y', '--runner=z'],
    });
  });

  test.each([
    [['--out'], '--out needs a value'],
    [['--out', '--ci'], '--out needs a value'],
    [['--runner', 'ava'], '--runner is jest or vitest or mocha'],
    [['--runner=jest', '--watchAll'], 'Leave out --watchAll'],
    [['--runner=vitest', '-w'], 'Leave out -w'],
  ])('%j are refused', (args, message) => expect(() => commandFor(args)).toThrow(message));

  test('make Vitest run once, and leave Jest its -w', () => {
    expect(commandFor(['a'], { script: 'vitest' }).slice(1)).toEqual(['run', 'a']);
    expect(commandFor(['run', 'a'], { script: 'vitest' }).slice(1)).toEqual(['run', 'a']);
    expect(commandFor(['-w', '2'], { script: 'jest' }).slice(-2)).toEqual(['-w', '2']);
  });

  test.each([
    [{ script: 'NODE_OPTIONS=--experimental-vm-modules jest' }, true],
    [{ esm: true }, true],
    [{ script: 'jest', esm: true }, false],
    [{}, false],
  ])('give Jest ES modules in %j: %s', (facts, expected) => {
    expect(commandFor(['--runner=jest'], facts)[0] === '--experimental-vm-modules').toBe(expected);
  });
});

test('profiles the chosen tests of an ES module Jest project, into the chosen folder', async () => {
  const app = project('jest', {
    ...sampleApp,
    'package.json': JSON.stringify({ type: 'module' }),
    'jest.config.js': "export default { preset: 'factory-jest', transform: {}, watchAll: true };\n",
    'test/a.test.js': `${oneTest}test('fails', () => expect(1).toBe(2));\n`,
    'test/b.test.js': oneTest,
  });
  const run = await app.cli(['profile', 'test/a.test', '-t', 'creates', '--out', 'my reports/é']);
  expect(run.code, run.output).toBe(0);
  expect(JSON.parse(app.read('my reports/é/profile.json'))).toMatchObject({
    passed: true,
    totals: { files: 1, tests: 1, rows: 2 },
  });
});

test('says so when the config lacks factory-jest, and keeps the last profile', async () => {
  const app = project('jest', {
    'jest.config.js': 'module.exports = {};\n',
    'a.test.js': "test('passes', () => {});\n",
    'factory-jest-profile/profile.json': 'the last',
  });
  const run = await app.cli(['profile']);
  expect(run.output).toMatch(/1 passed[^]*no test file ran under factory-jest/);
  expect(run.code).toBe(1);
  expect(fs.readdirSync(app.at('factory-jest-profile'))).toEqual(['profile.json']);
  expect(app.read('factory-jest-profile/profile.json')).toBe('the last');
});

test('refuses a folder that it cannot write before any test runs', async () => {
  const run = await project('jest', {}).cli(['profile', '--out', 'package.json']);
  expect(run.output).toMatch(
    /^The profile cannot be written to .*\nName another folder with --out\.\n$/,
  );
  expect(run.code).toBe(1);
});

test.skipIf(process.platform === 'win32')(
  'reports the files that ended before an interrupt',
  async () => {
    const hangs = `test('hangs', () => new Promise(() => console.log('hanging')), 170_000);\n`;
    const app = project('vitest', {
      ...sampleApp,
      // Vitest starts with the larger file.
      'test/a.test.js': oneTest + `// ${'.'.repeat(200)}\n`,
      'test/b.test.js': hangs,
    });
    const running = app.cli(['profile', '--maxWorkers=1', '--disableConsoleIntercept']);
    running.child.stdout.on(
      'data',
      (text) => text.includes('hanging') && running.child.kill('SIGINT'),
    );
    const run = await running;
    expect(run.stdout).toContain('profile: 1 test in 1 file');
    expect(run.code).toBe(130);
  },
);

test.each(runners)('a plain %s run starts no profiler', async (runner) => {
  const check = `test('is off', () => expect(Symbol.for('factory-jest.profiler') in globalThis).toBe(false));\n`;
  const app = project(
    runner,
    forRunner(runner, { ...sampleApp, 'test/a.test.js': oneTest + check }),
  );
  expect(await app.run()).toMatchObject({ code: 0, passed: 2 });
  expect((await app.cli(['profile'])).output).toMatch(/1 failed\W+1 passed/);
});
