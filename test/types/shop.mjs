import { project } from '../support/project.mjs';
import { sample, writeDeclarations } from './compile.mjs';

export const declarations = 'test/factories/factory-jest.d.ts';
export const factoryFiles = ['users', 'posts', 'others', 'extras'].map(
  (name) => `test/factories/${name}.ts`,
);

const runnerImports = {
  'jest-types': '',
  'jest-globals': "import { expect, test } from '@jest/globals';",
  vitest: "import { expect, test } from 'vitest';",
};

/** The sample shop, with its declarations, and the matchers' cases in a file for each runner. */
export async function shop() {
  const files = sample('shop');
  for (const [runner, line] of Object.entries(runnerImports)) {
    files[`test/${runner}/matchers.ts`] = files['test/cases/matchers.ts'].replace(/.*/, line);
  }
  const app = project('jest', { ...files, 'test/cases/matchers.ts': null });
  await writeDeclarations(app, declarations, ['models/index.ts', ...factoryFiles]);
  return app;
}
