import path from 'node:path';
import { FactoryError } from '../../support/factory-error';
import type { StyledPackage } from '../language';
import { shown, writeNewFile } from '../new-file';
import type { Invocation } from '../runners/runner';
import type { Suite } from '../runners/suite';
import { commandFor, runTests } from './run-first-test';
import { placeForTest } from './test-place';
import { typeErrorsIn } from './type-check';

const TITLE = 'create saves a row, which is undone after the test';

/** The runner's patterns may have chosen another extension than the project's usual one. */
function styleFor(file: string, facts: StyledPackage): StyledPackage {
  const extension = path.extname(file);
  const language = /tsx?$/.test(extension) ? 'ts' : 'js';
  const esm = language === 'ts' || extension === '.mjs' || (facts.esm && extension !== '.cjs');
  return { ...facts, language, moduleSystem: esm ? 'esm' : 'cjs' };
}

/** Writes a first test where the runner will find it, and gives its path. */
export function writeFirstTest(
  { runner }: Invocation,
  project: { root: string; facts: StyledPackage; suite: Suite },
  factory: string,
): string {
  const { root, facts, suite } = project;
  const file = placeForTest(root, suite, facts.language);
  const create = `create(${/^[\w/-]+$/.test(factory) ? `'${factory}'` : JSON.stringify(factory)})`;
  const style = file ? styleFor(file, facts) : facts;
  const source = runner.testSource({ title: TITLE, create, suite, style });
  if (!file) {
    throw new FactoryError(
      `No name for a first test was found that ${runner.title}'s config matches. ` +
        `Add a test file that it does match, such as this one:\n\n${source}`,
    );
  }
  console.log(
    writeNewFile(file, source) ? `Wrote ${shown(file)}.` : `${shown(file)} is left as it is.`,
  );
  return file;
}

/** Rejects unless the project's own runner passes the file, and its compiler does. */
export async function checkFirstTest(invocation: Invocation, file: string): Promise<void> {
  const command = commandFor(invocation, file);
  console.log(`Running it in ${invocation.runner.title}.`);
  const { passed, output } = await runTests(invocation, [file]);
  if (!passed) throw new FactoryError(`${output}\n\nThe first test does not pass: ${command}`);
  const errors = typeErrorsIn(file);
  if (!errors) return;
  throw new FactoryError(
    `${errors}\n\nThe first test passes, but does not compile. If \`create\` is unknown, add ` +
      'factory-jest.d.ts to the "include" of the tsconfig, or set "types" in factory-jest\'s config to a path within it.',
  );
}
