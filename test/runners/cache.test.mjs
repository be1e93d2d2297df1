import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { changesBetween, marksOf } from '../../src/project/run/changes';
import { Observer } from '../../src/project/run/fingerprint';
import { project, runners } from '../support/project.mjs';

// The ways in which a project finds and reads things, all in the module that defines its models.
const reader = `const fs = require('fs');
const { promisify } = require('util');
fs.readdirSync('tree', { recursive: true });
fs.opendirSync('opened').closeSync();
require('tinyglobby').globSync('globbed/**/*.sql');
fs.existsSync('exists.txt');
fs.statSync('stat.txt', { throwIfNoEntry: false });
fs.promises.access('access.txt').catch(() => {});
promisify(fs.exists)('promised.txt');
fs.closeSync(fs.openSync(Buffer.from('descriptor.txt')));
fs.readFileSync(require('url').pathToFileURL('url.txt'));
fs.writeFileSync('generated.txt', String(Math.random()));
fs.readFileSync('generated.txt');
process.loadEnvFile('native.env');
require('./data.json');
require('./settings');
try { require('./' + 'local'); } catch {}
try { require('optional-package'); } catch {}
require('shared-models');
require('linked');
// More than fits into an environment variable.
for (let n = 0; n < 1000; n++) fs.existsSync('absent-'.repeat(20) + n);

const copy = { ...process.env };
const looped = {};
for (const key in process.env) if (Object.hasOwn(process.env, key)) looped[key] = process.env[key];
Object.entries(process.env);
Object.assign({}, process.env);
void [copy.FROM_COPY, process.env[['DIRECT', 'LY'].join('')], ['PROB', 'ED'].join('') in process.env];
void Object.keys(process.env).filter((name) => name.startsWith('SHOP_'));
void { camelCased: 1, nested: { inner: 1 } };`;

const models = `const { DataTypes, Sequelize } = require('sequelize');
require('../reader.cjs');
const sequelize = new Sequelize({ dialect: 'sqlite', logging: false });
module.exports = { Item: sequelize.define('Item', { name: DataTypes.STRING }, { timestamps: false }) };`;

const files = {
  'reader.cjs': reader,
  'models/index.cjs': models,
  'migrations/1-items.cjs': `exports.up = (queries, { INTEGER, STRING }) => {
    require('fs').appendFileSync('builds.log', '.');
    return queries.createTable('Items', { id: { type: INTEGER, primaryKey: true }, name: STRING });
  };`,
  'factory-jest.config.cjs': "module.exports = { schema: { migrations: 'migrations' } };",
  'test/a.test.js': "test('creates', () => create('item'));",
  'tree/a/b/one.js': '',
  'opened/one.txt': '',
  'globbed/deep/one.sql': '',
  'descriptor.txt': '',
  'url.txt': '',
  'native.env': '',
  'data.json': '1',
  'settings/index.js': '',
  'settings/package.json': '{}',
  'tsconfig.json': '{ "extends": "./base/tsconfig" }',
  'base/tsconfig.json': '{}',
  'node_modules/shared-models/package.json': '{}',
  'node_modules/shared-models/index.js':
    "require('fs').readFileSync(__dirname + '/schema.sql'); void { ...process.env }.OF_PACKAGE;",
  'node_modules/shared-models/schema.sql': 'old',
  'node_modules/shared-models/README.md': '',
  'node_modules/store/one/node_modules/linked/index.js': '',
  'node_modules/store/two/node_modules/linked/index.js': '',
};

const vitestFiles = {
  'test/factories.js': `import 'esm-models';
    import.meta.glob(['../near/*.js', '/far/**/*.js'], { eager: true });
    await import(/* @vite-ignore */ '../' + 'data.json');
    try { await import('../later.js'); } catch {}`,
  'near/one.js': '',
  'far/deep/one.js': '',
  'node_modules/esm-models/package.json': '{ "type": "module", "main": "index.js" }',
  'node_modules/esm-models/index.js': "import './inner.js';",
  'node_modules/esm-models/inner.js': '',
};

describe.each(runners)('the cache under %s', (runner) => {
  const app = project(runner, { ...files, ...(runner === 'vitest' && vitestFiles) });
  const link = (version) => {
    fs.rmSync(app.at('node_modules/linked'), { force: true });
    const target = app.at(`node_modules/store/${version}/node_modules/linked`);
    fs.symlinkSync(target, app.at('node_modules/linked'), 'junction');
  };
  const run = async (env) => {
    const result = await app.run(['test/a.test.js'], { env });
    expect(result, result.output).toMatchObject({ code: 0, passed: 1 });
    return result.output;
  };
  let inputs;

  /** What the next run would find changed after `edit`. */
  function changesAfter(edit) {
    const hashes = {};
    const marks = () => marksOf(new Observer(app.root, '', hashes).snapshot(inputs));
    // Long after the files were written, so that their times are trusted.
    vi.setSystemTime(Date.now() + 60_000);
    const before = marks();
    vi.useRealTimers();
    edit();
    const changes = changesBetween(before, marks(), app.root);
    vi.unstubAllEnvs();
    return [...new Set(changes)].join().replaceAll(path.sep, '/');
  }

  test('keeps the template of `init`, and says why it prepares again', async () => {
    link('one');
    const init = await app.cli(['init', '--runner', runner], { env: { RELEASE: '1' } });
    expect(init, init.output).toMatchObject({ code: 0 });
    expect(await run({ RELEASE: '2' })).not.toContain('preparing again');
    expect(app.read('builds.log')).toBe('.');

    const [folder] = fs.readdirSync(app.at('node_modules/.cache/factory-jest'));
    const manifest = () => app.read(`node_modules/.cache/factory-jest/${folder}/manifest.json`);
    const before = manifest();
    expect(await run({ RELEASE: '3' })).not.toContain('preparing again');
    expect(manifest()).toBe(before);

    app.write({ 'url.txt': 'edited' });
    expect(await run({ FROM_COPY: 'a secret' })).toContain(
      'factory-jest: preparing again, because url.txt changed, the variable FROM_COPY was set.',
    );
    expect(app.read('builds.log')).toBe('..');
    expect(manifest()).not.toContain('a secret');
    inputs = JSON.parse(manifest()).outcome.inputs;
  });

  test.each([
    ['tree/a/b/two.js', 'was added'],
    ['opened/two.txt', 'was added'],
    ['globbed/deep/two.sql', 'was added'],
    ['exists.txt', 'was added'],
    ['stat.txt', 'was added'],
    ['access.txt', 'was added'],
    ['promised.txt', 'was added'],
    ['local.js', 'was added'],
    ['local/index.js', 'was added'],
    ['settings.js', 'was added'],
    ['migrations/2-more.cjs', 'was added'],
    ['node_modules/.yarn-state.yml', 'was added'],
    ['descriptor.txt', 'changed'],
    ['native.env', 'changed'],
    ['data.json', 'changed'],
    ['settings/package.json', 'changed'],
    ...(runner === 'vitest'
      ? ['near/two.js', 'far/deep/two.js', 'later.js'].map((file) => [file, 'was added'])
      : []),
  ])('notices that %s %s', (file, verb) => {
    expect(changesAfter(() => app.write({ [file]: 'new' }))).toContain(`${file} ${verb}`);
  });

  test.each([
    'shared-models/index.js',
    'shared-models/schema.sql',
    'shared-models/package.json',
    'optional-package/index.js',
    ...(runner === 'vitest' ? ['esm-models/inner.js'] : []),
  ])('notices an install or a patch of %s', (file) => {
    const original = files[`node_modules/${file}`];
    expect(changesAfter(() => app.write({ [`node_modules/${file}`]: 'new' }))).toContain(
      `the package ${file.split('/')[0]} changed`,
    );
    if (original) app.write({ [`node_modules/${file}`]: original });
  });

  test('notices a change to what the tsconfig extends', () => {
    const base = '\uFEFF{ /* why */ "compilerOptions": { "useDefineForClassFields": false } }';
    expect(changesAfter(() => app.write({ 'base/tsconfig.json': base }))).toBe(
      'tsconfig.json changed',
    );
  });

  test('notices a link to another version of a package', () => {
    expect(changesAfter(() => link('two'))).toBe('the package linked changed');
  });

  test.each([
    'FROM_COPY',
    'DIRECTLY',
    'PROBED',
    'SHOP_NEW',
    'CAMEL_CASED',
    'nested__inner',
    'OF_PACKAGE',
  ])('notices the variable %s', (name) => {
    expect(changesAfter(() => vi.stubEnv(name, '1'))).toBe(`the variable ${name} was set`);
  });

  test('ignores what the project did not depend on', () => {
    const edit = () => {
      vi.stubEnv('RELEASE', '4');
      app.write({
        'generated.txt': 'other',
        'exists.txt': 'other content',
        'tree/a/b/one.js': 'listed, and never read',
        'test/b.test.js': '',
        'models/index.test.cjs': '',
        'node_modules/shared-models/README.md': 'other',
        'node_modules/shared-models/schema.sql': app.read('node_modules/shared-models/schema.sql'),
      });
    };
    expect(changesAfter(edit)).toBe('');
  });
});

describe.skipIf(process.platform === 'win32')('a project that cannot be written to', () => {
  const app = project('jest', {
    'models/index.js': models.replace("require('../reader.cjs');", ''),
    'test/a.test.js': files['test/a.test.js'],
  });

  test('keeps its cache and its databases in the temporary folder', async () => {
    // Root may write anywhere, but not below a file.
    app.write({ 'node_modules/.cache': '' });
    // A build sandbox may make it longer than a socket's path can be.
    const TMPDIR = fs.mkdtempSync(path.join(os.tmpdir(), `fj-${'sandbox-'.repeat(14)}`));
    onTestFinished(() => fs.rmSync(TMPDIR, { recursive: true }));
    const run = await app.run([], { env: { TMPDIR } });
    expect(run, run.output).toMatchObject({ code: 0, passed: 1 });

    const beside = fs.readdirSync(os.tmpdir(), { withFileTypes: true });
    expect(beside.filter((each) => each.isSocket() && each.name.includes('sandbox-'))).toEqual([]);
    const name = fs.readdirSync(TMPDIR).find((name) => name.startsWith('factory-jest-'));
    expect(fs.statSync(path.join(TMPDIR, name)).mode & 0o777).toBe(0o700);
    expect(fs.readdirSync(path.join(TMPDIR, name, 'databases')).sort()).toEqual([
      expect.stringMatching(/^factory_jest_t_.*\.catalogue$/),
      expect.stringMatching(/^factory_jest_t_.*\.sqlite$/),
    ]);
  });
});
