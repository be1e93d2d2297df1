import path from 'node:path';
import { testFolder } from '../../project/prepare/declarations-file';
import type { StyledPackage } from '../language';
import { shown, writeNewFile } from '../new-file';
import { isInstalled, type RunnerName } from '../package-facts';
import type { Suite } from '../runners/suite';
import { hasDotenvFile } from './discover';
import type { Trial } from './try-out';

function likelyFixes({ root, language }: StyledPackage, runner: RunnerName): string[] {
  const fixes: string[] = [];
  const compilers = ['ts-jest', '@swc/jest', '@babel/preset-typescript'];
  if (runner === 'jest' && language === 'ts' && !compilers.some((name) => isInstalled(root, name)))
    fixes.push('Jest needs a compiler for TypeScript: `npm install --save-dev ts-jest`.');
  if (hasDotenvFile(root) && isInstalled(root, 'dotenv')) {
    const place = runner === 'jest' ? "Jest's config" : "`test` in Vitest's config";
    fixes.push(
      `If the models need the variables of .env, add this line to ${place}:\n\n  setupFiles: ['dotenv/config'],`,
    );
  }
  return fixes;
}

function whyNoTest(facts: StyledPackage, runner: RunnerName, { error, failure }: Trial): string {
  if (error) {
    const again = 'Once that is mended, run `factory-jest init` again.';
    return [error.message.trimEnd(), ...likelyFixes(facts, runner), again].join('\n\n');
  }
  if (failure) return `No model can be created yet, so there is no first test.\n\n${failure}`;
  return `No Sequelize model was found, so there is no first test yet. Set "models" in factory-jest.config.${facts.language}
to the module that defines them, or to a function that sets Sequelize up, and run this again.`;
}

function testSource({ esm, language }: StyledPackage, runner: RunnerName, factory: string): string {
  const from = runner === 'jest' ? '@jest/globals' : 'vitest';
  const needsImport = runner === 'vitest' || language === 'ts' || esm;
  const name = /^[\w/-]+$/.test(factory) ? `'${factory}'` : JSON.stringify(factory);
  return `${needsImport ? `import { expect, test } from '${from}';\n\n` : ''}test('create saves a row, which is rolled back after the test', async () => {
  const record = await create(${name});
  await expect(record).toBePersisted();
});
`;
}

/** Writes a test that is known to pass. Resolves to the exit code. */
export function writeFirstTest(
  facts: StyledPackage,
  { runner, config, suite }: { runner: RunnerName; config?: string; suite: Suite },
  trial: Trial,
): number {
  if (!trial.name) {
    console.error(whyNoTest(facts, runner, trial));
    return 1;
  }

  const folders = [
    testFolder(facts.root),
    suite.driver.rootDir,
    ...['src', '__tests__'].map((name) => path.join(facts.root, name)),
  ];
  const candidates = folders.flatMap((folder) =>
    ['test', 'spec'].map((kind) => path.join(folder, `factory-jest.${kind}.${facts.language}`)),
  );
  const file = candidates.find(suite.wouldRun) ?? candidates[0];
  const written = writeNewFile(file, testSource(facts, runner, trial.name));
  console.log(written ? `Wrote ${shown(file)}.` : `${shown(file)} is left as it is.`);
  const flag = facts.esm ? 'NODE_OPTIONS=--experimental-vm-modules ' : '';
  const command = runner === 'jest' ? `${flag}npx jest` : 'npx vitest run';
  const option = config ? ` --config ${shown(config)}` : '';
  console.log(`Run it with: ${command}${option} ${shown(file)}`);
  return 0;
}
