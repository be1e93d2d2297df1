import { createRequire } from 'node:module';
import { Linter } from 'eslint';
import { helperNames } from '../../environment/helpers';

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
