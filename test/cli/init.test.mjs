import { configureJest } from '../../src/cli/init/jest-config';
import { configureVitest } from '../../src/cli/init/vitest-config';
import { readPackage } from '../../src/cli/package-facts';
import { project } from '../support/project.mjs';
import { forRunner, models } from '../support/sample-app.mjs';

const noConfig = { 'jest.config.js': null, 'vitest.config.mjs': null };
const packageJson = (runner, extra) => JSON.stringify({ scripts: { test: runner }, ...extra });
const tsconfig = JSON.stringify({
  compilerOptions: { strict: true, module: 'commonjs', target: 'es2022', skipLibCheck: true },
});

const migration = `module.exports = { up: (queries, Sequelize) => queries.createTable('Ships', {
  id: { type: Sequelize.INTEGER, primaryKey: true, autoIncrement: true }, name: Sequelize.STRING }) };`;
const ship = `import { DataTypes, Sequelize } from 'sequelize';
export const Ship = new Sequelize({ dialect: 'sqlite', logging: false }).define('Ship', { name: DataTypes.STRING }, { timestamps: false });`;

test.each([
  [
    'jest',
    'JavaScript and CommonJS',
    { 'package.json': packageJson('jest'), ...forRunner('jest', { 'src/models.js': models }) },
    ['jest.config.js', 'test/factory-jest.test.js'],
  ],
  [
    'jest',
    'TypeScript and CommonJS',
    {
      'package.json': packageJson('jest'),
      'tsconfig.json': tsconfig,
      'lib/data/models/index.ts': ship,
    },
    ['jest.config.js', 'factory-jest.config.ts', 'test/factory-jest.test.ts'],
  ],
  [
    'vitest',
    'JavaScript and ES modules',
    {
      'package.json': packageJson('vitest', { type: 'module' }),
      "o'db/base.js": ship,
      'db/migrations/1-ships.cjs': migration,
    },
    ['vitest.config.mjs', 'factory-jest.config.js', 'test/factory-jest.test.js'],
  ],
])('init gives a passing first test for %s, %s', async (runner, found, files, written) => {
  const app = project(runner, { ...noConfig, ...files });
  const result = await app.cli(['init']);
  expect(result.code, result.output).toBe(0);
  expect(result.stdout).toContain(found);
  expect([...result.stdout.matchAll(/^Wrote (.*)\.$/gm)].map(([, file]) => file)).toEqual(written);
  const run = await app.run();
  expect(run, run.output).toMatchObject({ code: 0, passed: 1 });

  const again = await app.cli(['init']);
  expect(again.code).toBe(0);
  expect(again.stdout).not.toMatch(/Wrote|Added/);
});

test('init says what to set when it finds no model', async () => {
  const result = await project('jest', { ...noConfig, 'package.json': packageJson('jest') }).cli([
    'init',
  ]);
  expect(result).toMatchObject({ code: 1, output: expect.stringContaining('set "models"') });
});

test.each([
  ['its entry', `{ test: { projects: [{ plugins: [factoryJest()], test: { name: 'a' } }] } }`],
  ['a file of its own', `{ test: { projects: ['./vitest.db.config.mjs'] } }`],
])('init takes a project that has the plugin in %s', async (_, config) => {
  const exporting = (text) =>
    `import { factoryJest } from 'factory-jest/vitest';\nexport default ${text};`;
  const app = project('vitest', {
    'vitest.config.mjs': exporting(config),
    'vitest.db.config.mjs': exporting('{ plugins: [factoryJest()] }'),
    'models/index.js': ship,
  });
  const { code, output } = await app.cli(['init']);
  expect(code, output).toBe(0);
  expect(output).toContain('already uses factory-jest');
});

test('init puts the plugin beside `projects`, where it serves each of them', async () => {
  const app = project('vitest', {
    'vitest.config.mjs': "export default { test: { projects: [{ test: { name: 'a' } }] } };",
    'models/index.js': ship,
  });
  const { code, output } = await app.cli(['init']);
  expect([code, output]).toEqual([0, expect.stringMatching(/Added the plugin[^]*It passes/)]);
});

test('of several projects, init tries the one with the database tests, wherever they lie', async () => {
  const app = project('vitest', {
    'api/package.json': '{ "scripts": { "test": "vitest" } }',
    'api/vitest.config.mjs': `export default { test: { projects: [
      { test: { name: 'db', include: ['../checks/*.test.js'], globals: true } },
      { test: { name: 'unit', include: ['unit/*.test.js'] } }] } };`,
    'api/models/index.js': ship,
    'checks/ship.test.js': `import { Ship } from '../api/models';
      test('starts empty', async () => expect(await Ship.count()).toBe(0));`,
  });
  const { code, output } = await app.cli(['init'], { cwd: app.at('api') });
  expect([code, output]).toEqual([0, expect.stringMatching(/checks.ship\.test\.js\.\nThey pass/)]);
});

describe("init, with Jest's `projects`", () => {
  const files = {
    'models/index.js': ship
      .replace('import', 'const')
      .replace("from 'sequelize'", "= require('sequelize')")
      .replace('export const ', 'exports.'),
    'unit/sum.test.js': "test('adds', () => expect(1 + 1).toBe(2));",
    'api/ships.test.js': `const { Ship } = require('../models');
      test('starts empty', async () => expect(await Ship.count()).toBe(0));`,
    'jobs/jest.config.js': 'module.exports = {};',
    'jobs/sail.test.js': `const { Ship } = require('../models');
      test('sails', () => Ship.create({ name: 'a' }));`,
  };
  const listing = (api) =>
    `module.exports = { projects: ['<rootDir>/job*', { roots: ['unit'] }, { ${api}roots: ['api'] }] };`;

  test('adds the preset to those whose tests use the database', async () => {
    const app = project('jest', { ...files, 'jest.config.js': listing('') });
    const { code, output } = await app.cli(['init']);
    expect(code, output).toBe(0);
    expect(app.read('jest.config.js')).toBe(listing("preset: 'factory-jest', "));
    expect(app.read('jobs/jest.config.js')).toBe("module.exports = { preset: 'factory-jest' };");
    const run = await app.run(['-i']);
    expect(run, run.output).toMatchObject({ code: 0, passed: 4 });
  });

  test('edits none where it cannot edit them all', async () => {
    const app = project('jest', { ...files, 'jest.config.js': listing('...{}, ') });
    const { code, output } = await app.cli(['init']);
    expect([code, output]).toEqual([1, expect.stringContaining('each of its projects')]);
    expect(app.read('jobs/jest.config.js')).toBe(files['jobs/jest.config.js']);
  });
});

describe('editing a config', () => {
  function edit(file, source) {
    const app = project('jest', { ...noConfig, [file]: source });
    const log = vi.spyOn(console, 'log').mockImplementation(() => {});
    const done = (/vite/.test(file) ? configureVitest : configureJest)(readPackage(app.root));
    const said = log.mock.calls.join('\n');
    log.mockRestore();
    return { done, said, text: app.read(file) };
  }
  const importLine = "import { factoryJest } from 'factory-jest/vitest';";

  test.each([
    ['jest.config.js', 'module.exports = {};', "module.exports = { preset: 'factory-jest' };"],
    ['jest.config.json', '{ "preset": "ts-jest" }', '{ "preset": "factory-jest" }'],
    [
      'jest.config.js',
      '\uFEFFmodule.exports = {\r\n\tbail: 1,\r\n};',
      "\uFEFFmodule.exports = {\r\n\tpreset: 'factory-jest',\r\n\tbail: 1,\r\n};",
    ],
    [
      'jest.config.ts',
      'const config: Config = {\n  // preset: undefined,\n};\nexport default config;',
      "const config: Config = {\n  preset: 'factory-jest',\n  // preset: undefined,\n};\nexport default config;",
    ],
    [
      'jest.config.ts',
      "export default { testRegex: /[{'/]/.source, x: `module.exports = {` } satisfies Config;",
      "export default { preset: 'factory-jest', testRegex: /[{'/]/.source, x: `module.exports = {` } satisfies Config;",
    ],
    ['jest.config.json', '{ "bail": 1 }', '{ "preset": "factory-jest", "bail": 1 }'],
    [
      'package.json',
      '{\n  "devDependencies": { "factory-jest": "1", "jest": "30" },\n  "jest": {}\n}',
      '{\n  "devDependencies": { "factory-jest": "1", "jest": "30" },\n  "jest": { "preset": "factory-jest" }\n}',
    ],
    [
      'vite.config.ts',
      '/// <reference types="vitest" />\nexport default defineConfig({ plugins: [vue()] });',
      `/// <reference types="vitest" />\n${importLine}\nexport default defineConfig({ plugins: [factoryJest(), vue()] });`,
    ],
    [
      'vite.config.js',
      'export default { css: { plugins: [a] } };',
      `${importLine}\nexport default { plugins: [factoryJest()], css: { plugins: [a] } };`,
    ],
    [
      'vitest.config.mjs',
      '\uFEFFexport default {\r\n  test: {},\r\n};',
      `\uFEFF${importLine}\r\nexport default {\r\n  plugins: [factoryJest()],\r\n  test: {},\r\n};`,
    ],
    ...[
      ['defineConfig(() => ({}))', 'defineConfig(() => ({ plugins: [factoryJest()] }))'],
      ['() => { return { plugins }; }', '() => { return { plugins: [factoryJest(), plugins] }; }'],
      ['{ plugins: own() }', '{ plugins: [factoryJest(), own()] }'],
      [
        'mergeConfig(a, defineConfig({}))',
        'mergeConfig(a, defineConfig({ plugins: [factoryJest()] }))',
      ],
    ].map(([from, to]) => [
      'vitest.config.js',
      `export default ${from};`,
      `${importLine}\nexport default ${to};`,
    ]),
  ])('adds one entry to %s: %j', (file, source, expected) => {
    expect(edit(file, source)).toMatchObject({ done: true, text: expected });
  });

  test.each([
    ['jest.config.js', "module.exports = { preset: 'ts-jest/presets/default-esm' };", 'beside it'],
    [
      'jest.config.js',
      "module.exports = { preset: 'other' };",
      "globalSetup: 'factory-jest/global-setup'",
    ],
    ['jest.config.js', 'module.exports = makeConfig({});', "preset: 'factory-jest'"],
    ['jest.config.js', "module.exports = { projects: ['a'] };", 'each of its projects'],
    [
      'jest.config.js',
      "module.exports = { preset: 'factory-jest', projects: ['a'] };",
      'reaches none',
    ],
    ['jest.config.js', 'module.exports = {', "preset: 'factory-jest'"],
    ['vite.config.js', 'export default { ...shared };', 'plugins: [factoryJest()]'],
    ['jest.config.js', 'module.exports = { ...shared };', "preset: 'factory-jest'"],
    ['vitest.config.js', 'export default () => { if (a) return {}; return {}; };', importLine],
    ['vitest.config.js', 'const a = b, b = a; export default a;', importLine],
  ])('leaves %s alone, and prints the line: %j', (file, source, advice) => {
    expect(edit(file, source)).toEqual({
      done: false,
      text: source,
      said: expect.stringContaining(advice),
    });
  });
});
