import path from 'node:path';
import { testFolder } from '../../project/prepare/declarations-file';
import type { job } from '../jobs/first-factory';
import { shown, writeNewFile } from '../new-file';
import type { PackageFacts, RunnerName } from '../package-facts';
import { findSuites, runJob } from '../runners/suite';

const NO_MODELS = `No Sequelize model was found, so there is no first test yet. Set "models" in factory-jest.config.js
to the module that defines them, or to a function that sets Sequelize up, and run this again.`;

function testSource({ esm, language }: PackageFacts, runner: RunnerName, factory: string): string {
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
export async function writeFirstTest(
  facts: PackageFacts,
  runner: RunnerName,
  config?: string,
): Promise<number> {
  const [suite] = await findSuites({ runner, config });
  const found = await runJob<Awaited<ReturnType<typeof job>>>(suite, 'first-factory', {
    needsDatabase: true,
  });
  if (!found.name) {
    console.error(
      found.failure
        ? `No model can be created yet, so there is no first test.\n\n${found.failure}`
        : NO_MODELS,
    );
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
  const written = writeNewFile(file, testSource(facts, runner, found.name));
  console.log(written ? `Wrote ${shown(file)}.` : `${shown(file)} is left as it is.`);
  const flag = facts.esm ? 'NODE_OPTIONS=--experimental-vm-modules ' : '';
  console.log(
    `Run it with: ${runner === 'jest' ? `${flag}npx jest` : 'npx vitest run'} ${shown(file)}`,
  );
  return 0;
}
