import fs from 'node:fs';
import { callsIn, importsOf, nodesOf, readSource } from '../support/syntax-tree';

const MODELS = /(^|\/)(models?|db|database|sequelize)(\/|\.|$)/i;
const QUERY = /\.(create|bulkCreate|findAll|findOne|findByPk|count|destroy)$/;

interface TestFile {
  file: string;
  imports: string[];
  /** The dotted names of what it calls. */
  calls: string[];
}

const importsModels = ({ imports }: TestFile): boolean => imports.some((name) => MODELS.test(name));

/** What shows that a test uses the database, the surest sign first. */
const SIGNS: ((test: TestFile) => boolean)[] = [
  (test) => importsModels(test) && test.calls.some((name) => QUERY.test(name)),
  importsModels,
  ({ imports }) => imports.includes('supertest') || imports.includes('chai-http'),
];

function read(file: string): TestFile {
  const nodes = nodesOf(readSource(file));
  return { file, imports: importsOf(nodes), calls: callsIn(nodes).map(({ name }) => name) };
}

/** Those of the test files that seem to use the database: the surest, and then the shortest, first. */
export function databaseTests(files: string[]): string[] {
  const tests = files
    .map(read)
    // A recursive Mocha also loads the helpers, which hold no test.
    .filter(({ calls }) => calls.some((name) => /^(it|test|specify)\b/.test(name)))
    // One that mocks may never reach it.
    .filter(({ calls }) => !calls.some((name) => /^(jest|vi)\.mock$/.test(name)))
    .sort((one, other) => fs.statSync(one.file).size - fs.statSync(other.file).size);
  return [...new Set(SIGNS.flatMap((sign) => tests.filter(sign)).map(({ file }) => file))];
}
