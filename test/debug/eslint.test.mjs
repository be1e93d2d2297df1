import { createRequire } from 'node:module';
import { Linter } from 'eslint';
import { helperNames } from '../../environment/helpers';
import { eslintHint } from '../../src/cli/init/eslint-hint';
import { readPackage } from '../../src/cli/package-facts';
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
