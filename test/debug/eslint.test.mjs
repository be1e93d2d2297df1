import { createRequire } from 'node:module';
import { ESLint, Linter } from 'eslint';
import { helperNames } from '../../environment/helpers';
import { eslintHint } from '../../src/cli/init/eslint-hint';
import { readPackage } from '../../src/cli/package-facts';
import { docExamples } from '../support/doc-examples.mjs';
import { project } from '../support/project.mjs';

const config = createRequire(import.meta.url)('factory-jest/eslint');
const rules = { 'no-undef': 'error', 'no-global-assign': 'error' };
const problems = (source, ...configs) =>
  new Linter().verify(source, [...configs, { rules }]).map(({ message }) => message);

test('the flat config declares every helper, and nothing else', () => {
  const source = helperNames.map((name) => `${name}();`).join('\n');
  expect(problems(source)).toContain("'create' is not defined.");
  expect(problems(source, config)).toEqual([]);
  expect(problems('craete(); create = 1;', config)).toEqual([
    "'craete' is not defined.",
    "Read-only global 'create' should not be modified.",
  ]);
});

test('the config of docs/configuration.md accepts a helper in a test, and nowhere else', async () => {
  const { file, code } = docExamples('docs/configuration.md').find(
    (example) => example.file === 'eslint.config.mjs',
  );
  const eslint = new ESLint({ cwd: project('jest', { [file]: code }).root, baseConfig: { rules } });
  const errorsIn = async (filePath) =>
    (await eslint.lintText("create('user');", { filePath }))[0].errorCount;
  expect([await errorsIn('test/a.test.js'), await errorsIn('src/a.js')]).toEqual([0, 1]);
});

test('init mentions it where there is an ESLint that lacks it', () => {
  const hintFor = (files) => eslintHint(readPackage(project('jest', files).root));
  expect(hintFor({})).toBeUndefined();
  expect(hintFor({ 'eslint.config.mjs': '' })).toMatch(/'factory-jest.eslint' to .*config.mjs/);
  expect(hintFor({ '.eslintrc.js': '' })).toMatch(/factory-jest.eslint.*globals of .*eslintrc/);
  expect(hintFor({ 'package.json': '{ "devDependencies": { "eslint": "9" } }' })).toContain(
    "'factory-jest/eslint' to its config",
  );
  expect(hintFor({ 'eslint.config.js': "require('factory-jest/eslint')" })).toBeUndefined();
});
