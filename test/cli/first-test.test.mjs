// Where the first test goes, what is said of it, and the edits that lead there.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { configureJest } from '../../src/cli/init/jest-config';
import { findResets } from '../../src/cli/init/resets';
import { placeForTest } from '../../src/cli/init/test-place';
import { typeErrorsIn } from '../../src/cli/init/type-check';
import { readPackage } from '../../src/cli/package-facts';
import { project } from '../support/project.mjs';

// The built one, since it names the files that the preparing process runs.
const { jest } = createRequire(import.meta.url)('../../dist/src/cli/runners/jest.js');

async function suiteWith(config, files = {}) {
  const text = JSON.stringify({ setupFilesAfterEnv: ['factory-jest/setup'], ...config });
  const app = project('jest', { 'jest.config.js': null, 'jest.config.json': text, ...files });
  const [suite] = await jest.suites({ folder: app.root });
  return { app, suite };
}

test.each([
  [{}, { 'spec/a.js': '' }, 'spec/factory-jest.test.ts'],
  [{ rootDir: 'src', testRegex: '\\.spec\\.ts$' }, { 'src/a.ts': '' }, 'src/factory-jest.spec.ts'],
  [{ testMatch: ['<rootDir>/checks/**/*.check.[jt]s?(x)'] }, {}, 'checks/factory-jest.check.ts'],
  [{ testMatch: ['**/it/*_it.{js,ts}'] }, {}, 'it/factory-jest_it.ts'],
  [{ testRegex: '\\.e2e-spec\\.ts$' }, { 'e/a.b.e2e-spec.ts': '' }, 'e/factory-jest.e2e-spec.ts'],
  [{ testRegex: '/t/test_.*js$' }, { 't/test_a.js': '' }, 't/test_factory-jest.js'],
  [{ testPathIgnorePatterns: ['/test/'] }, { 'test/a.js': '' }, 'factory-jest.test.ts'],
  [{ testRegex: 'only-this\\.js$' }, { 'only-this.js': '' }, undefined],
])('with %j and %j the first test is %s', async (config, files, expected) => {
  const { app, suite } = await suiteWith(config, files);
  expect(placeForTest(app.root, suite, 'ts')).toBe(expected && app.at(expected));
});

test('resets are found in setup files, helpers and hooks, and not in tests or the application', async () => {
  const { app, suite } = await suiteWith(
    { globalSetup: './start.js' },
    {
      'start.js': '// sequelize.drop()\r\nawait sequelize.sync({\r\n  force: true });',
      'test/help.js': 'for (const name of names) await query(`DELETE FROM ${name}`);',
      'test/env.js': "process.env.DB_HOST = 'localhost'\nprocess.env.DB_FILE = `${id}.db`",
      'test/a.test.js': [
        'beforeEach(() => User.destroy({ where: {} }));',
        'afterEach(() => User.destroy({ where: { id } }));',
        'afterAll(() => query("DELETE FROM users WHERE id = 1"));',
        "test('empties', () => User.truncate());",
        "afterAll(() => query('TRUNCATE users CASCADE'));",
      ].join('\n'),
      'src/admin.js': 'sequelize.sync({ force: true });',
    },
  );
  expect(findResets(app.root, suite).map(({ file, line }) => [file, line])).toEqual([
    [app.at('start.js'), 2],
    [app.at('test/env.js'), 2],
    [app.at('test/help.js'), 1],
    [app.at('test/a.test.js'), 1],
    [app.at('test/a.test.js'), 5],
  ]);
});

test.each([
  ['jest.config.json', '{\r\n  // "verbose": true\r\n}'],
  ['jest.config.json', '/* { */ { /* none */ }'],
  ['jest.config.json', '{ // why\n  "bail": 1 }'],
  ['jest.config.js', 'module.exports = { // none\n};'],
  ['conf/unit.json', '{}', { jest: 'conf/unit.json' }],
])('Jest reads the preset in %s after an edit of %j', async (file, source, manifest = {}) => {
  const app = project('jest', {
    'jest.config.js': null,
    'package.json': JSON.stringify(manifest),
    [file]: source,
  });
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  expect(configureJest(readPackage(app.root))).toBe(true);
  expect(app.read(file)).toContain('factory-jest');
  expect(await jest.suites({ folder: app.root })).toHaveLength(1);
});

test("the first test's types are checked as the tsconfig has them, and no other file's", () => {
  const tsconfig = (include) =>
    JSON.stringify({ include, compilerOptions: { types: [], lib: ['es5'], skipLibCheck: true } });
  const app = project('jest', {
    'tsconfig.json': tsconfig(['src']),
    'src/a.test.ts': "import './broken';\ncreate();",
    'src/broken.ts': "export const count: number = 'ten';",
    'test/names.d.ts': 'declare function create(): void;',
  });
  expect(typeErrorsIn(app.at('src/a.test.ts'))).toMatch(/^[^\n]*Cannot find name 'create'\.$/);
  fs.writeFileSync(app.at('tsconfig.json'), tsconfig(['src', 'test']));
  expect(typeErrorsIn(app.at('src/a.test.ts'))).toBeUndefined();
});
