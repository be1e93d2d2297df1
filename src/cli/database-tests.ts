import fs from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { withExtension } from '../project/survey';
import { callsIn, importsOf, nodesOf, readSource } from '../support/syntax-tree';
import { adoptions } from './adoptions';
import type { Suite } from './runners/suite';
import { projectModules } from './sources';

const FEW = 3;
const PLACES = /^(models?|db|database|repositor(y|ies))$/i;
const QUERY =
  /\.(create|bulkCreate|find[A-Z]\w*|count|destroy|save|query|insert(Into)?|select(From)?)$/;

interface TestFile {
  file: string;
  imports: string[];
  /** The dotted names of what it calls. */
  calls: string[];
}

/** By a word of the import: a usual place, or a library as in `../lib/knex.js`. */
function importsModels({ imports }: TestFile): boolean {
  const packages = adoptions().flatMap((each) => each.packages);
  const words = imports.flatMap((name) => [name, ...name.split(/[/.]/)]);
  return words.some((word) => PLACES.test(word) || packages.includes(word));
}

/** Whether a module that it imports does so, as a context that all tests share does. */
function hasHelperThatDoes({ file, imports }: TestFile): boolean {
  return imports
    .filter((name) => name.startsWith('.'))
    .map((name) => path.resolve(file, '..', name.replace(/\.js$/, '')))
    .flatMap((stem) => withExtension(stem) ?? withExtension(path.join(stem, 'index')) ?? [])
    .some((helper) => importsModels(read(helper)));
}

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

export function testFilesOf({ roots, globs, wouldRun }: Suite): string[] {
  const outside = globSync(
    globs.filter((glob) => glob.startsWith('../')),
    { cwd: roots[0], absolute: true, ignore: ['**/node_modules'] },
  );
  return [...roots.flatMap((folder) => projectModules(folder)), ...outside].filter(wouldRun);
}

function readTests(files: string[]): TestFile[] {
  return (
    files
      .map(read)
      // A recursive Mocha also loads the helpers, which hold no test.
      .filter(({ calls }) => calls.some((name) => /^(it|test|specify)\b/.test(name)))
      // One that mocks may never reach it.
      .filter(({ calls }) => !calls.some((name) => /^(jest|vi)\.mock$/.test(name)))
  );
}

/** A few of the test files that seem to use the database: the surest, and then the shortest, first. */
export function databaseTests(files: string[]): string[] {
  const tests = readTests(files).sort(
    (one, other) => fs.statSync(one.file).size - fs.statSync(other.file).size,
  );
  const found = new Set<string>();
  for (const sign of [...SIGNS, hasHelperThatDoes])
    for (const test of tests) if (found.size < FEW && sign(test)) found.add(test.file);
  return [...found];
}

/** By the tests' own imports alone, since the code under a unit test often imports the database too. */
export const countDatabaseTests = (files: string[]): number =>
  readTests(files).filter((test) => SIGNS.some((sign) => sign(test))).length;

/** Of equals, the first. */
export function withMostTests<Item>(items: Item[], count: (item: Item) => number): Item {
  const counts = items.map(count);
  return items[counts.indexOf(Math.max(...counts))];
}
