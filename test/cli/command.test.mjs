import fs from 'node:fs';
import path from 'node:path';
import { project, repository, runners } from '../support/project.mjs';
import { factories, forRunner, models, oneTest, sampleApp } from '../support/sample-app.mjs';

describe('the command line', () => {
  const app = project('jest', {});

  test('has --help and --version', async () => {
    const { version } = JSON.parse(fs.readFileSync(path.join(repository, 'package.json')));
    expect(await app.cli(['--version'])).toMatchObject({ code: 0, stdout: `${version}\n` });
    const help = await app.cli(['--help']);
    expect(help.code).toBe(0);
    for (const command of ['init', 'lint', 'generate', 'types', 'profile']) {
      expect(help.stdout).toContain(command);
      expect(await app.cli([command, '--help'])).toMatchObject({
        code: 0,
        stdout: expect.stringContaining(`Usage: factory-jest ${command}`),
      });
    }
  });

  test.each([
    [[], 'Name a command'],
    [['lnit'], 'Unknown command "lnit". Did you mean "'],
    [['constructor'], 'Unknown command "constructor"'],
    [['lint', '--jsn'], 'Unknown option "--jsn". Did you mean "--json"?'],
    [['types', 'user'], "Unexpected argument 'user'"],
    [['lint', '--runner', 'ava'], '--runner is jest or vitest or mocha'],
  ])('exits with 2 for %j', async (args, message) => {
    expect(await app.cli(args)).toMatchObject({
      code: 2,
      output: expect.stringContaining(message),
    });
  });

  test('says when the runner does not use factory-jest', async () => {
    const result = await project('jest', { 'jest.config.js': 'module.exports = {};' }).cli([
      'lint',
    ]);
    expect(result).toMatchObject({
      code: 1,
      output: expect.stringContaining("Add `preset: 'factory-jest'`"),
    });
  });
});

describe.each(runners)('under %s', (runner) => {
  test('lint reports as text or JSON, for all factories or the named ones', async () => {
    const broken = factories.replace("title: 'A title', ", '');
    const app = project(runner, forRunner(runner, { ...sampleApp, 'test/factories.js': broken }));

    const all = await app.cli(['lint', '--verbose']);
    expect(all.code, all.output).toBe(1);
    expect(all.stdout).toMatch(/Post\.title cannot be null[\s\S]*\n\s+at /);
    const json = await app.cli(['lint', '--json']);
    expect(json.code).toBe(1);
    expect(JSON.parse(json.stdout).failures).toMatchObject([{ factory: 'post' }]);
    const named = await app.cli(['lint', 'user']);
    expect(named.code, named.output).toBe(0);
    expect(named.stdout).toContain('2 of 2 factories and traits are valid');
    expect(all.stdout).not.toContain('are valid');
    // A pass of some factories is no pass for the suite.
    app.write({ 'test/a.test.js': oneTest });
    expect(await app.run()).toMatchObject({ code: 1, passed: 0, failed: 0 });
  });

  test('types writes the declarations, and --check fails while they are stale', async () => {
    const app = project(runner, forRunner(runner, sampleApp));
    const check = async () => (await app.cli(['types', '--check'])).code;

    expect([await check(), app.exists('test/factory-jest.d.ts')]).toEqual([1, false]);
    expect(await app.cli(['types'])).toMatchObject({
      code: 0,
      stdout: 'Wrote test/factory-jest.d.ts.\n',
    });
    app.write({
      'test/factory-jest.d.ts': `\uFEFF${app.read('test/factory-jest.d.ts').replaceAll('\n', '\r\n')}`,
    });
    expect(await check()).toBe(0);
    app.write(forRunner(runner, { 'test/factories.js': factories.replace('admin: {', 'boss: {') }));
    expect(await check()).toBe(1);

    app.write({ 'test/factory-jest.d.ts': 'declare const mine: 1;' });
    expect(await app.cli(['types'])).toMatchObject({
      code: 1,
      output: expect.stringContaining('not its own'),
    });
    expect(app.read('test/factory-jest.d.ts')).toBe('declare const mine: 1;');
  });

  test('generate writes factories that pass lint, and overwrites nothing', async () => {
    const app = project(
      runner,
      forRunner(runner, {
        'src/models.js': `${models}sequelize.define('SequelizeMeta', {});`,
        'test/factories/user.js': '// mine\n',
        'test/a.test.js': oneTest,
      }),
    );
    const result = await app.cli(['generate']);

    expect(result.code, result.output).toBe(0);
    expect(result.stdout).toContain('Wrote test/factories/post.js');
    expect(result.stdout).not.toContain('meta');
    expect(app.read('test/factories/user.js')).toBe('// mine\n');
    expect(await app.run()).toMatchObject({ code: 0, passed: 1 });
    expect(await app.cli(['generate', 'Pots'])).toMatchObject({
      code: 1,
      output: expect.stringContaining('Did you mean "Post"?'),
    });
  });
});
