import fs from 'node:fs';
import path from 'node:path';
import { testFolder } from '../../project/prepare/declarations-file';
import { testFilesOf } from '../database-tests';
import type { Suite } from '../runners/suite';

const NAME = 'factory-jest';

/** One path that a glob matches, if it uses no more than stars and lists of choices. */
function instanceOf(glob: string, extension: string): string {
  return glob
    .replace(/\?\([^()]*\)|\*\*\//g, '')
    .replace(/[@+]?[({]([^(){}]*)[)}]/g, (_, list: string) => {
      const choices = list.split(/[,|]/);
      return choices.includes(extension) ? extension : choices[0];
    })
    .replace('[jt]s', extension)
    .replace(/\*+$/, (stars, at: number, all: string) =>
      all[at - 1] === '.' ? extension : `*.${extension}`,
    )
    .replace(/\*/g, NAME);
}

/** The name of a neighbour that the runner would take too: `user.e2e-spec.ts` gives its ending. */
function namesLike(test: string): string[] {
  const { dir, base, ext } = path.parse(test);
  const ending = /\..*/.exec(base)?.[0] ?? ext;
  const marked = /[_-](test|spec)\.\w+$/.exec(base)?.[0] ?? ext;
  const prefix = /^(test|spec)[_-]/.exec(base)?.[0] ?? '';
  const short = /\.[^.]+\.\w+$/.exec(base)?.[0] ?? ext;
  return [short, ending, marked].map((each) => path.join(dir, prefix + NAME + each));
}

/** A path for the first test that the runner's config matches, if one can be found. */
export function placeForTest(root: string, suite: Suite, language: string): string | undefined {
  const { rootDir } = suite.launcher;
  const folders = [
    ...[rootDir, root].map(testFolder),
    ...suite.roots,
    ...['src', '__tests__'].map((name) => path.join(rootDir, name)),
  ];
  // NestJS's rootDir is src, whose tests lie beside the code.
  const inOrder = [testFolder(root), ...folders.filter((each) => fs.existsSync(each)), ...folders];
  const usual = inOrder.flatMap((folder) =>
    ['test', 'spec'].map((kind) => path.join(folder, `${NAME}.${kind}.${language}`)),
  );
  const found = usual.find(suite.wouldRun);
  if (found) return found;

  const depth = (file: string): number => file.split(path.sep).length;
  const tests = testFilesOf(suite).sort((one, other) => depth(one) - depth(other));
  const fromGlobs = suite.globs
    .filter((glob) => !glob.startsWith('!'))
    .map((glob) => path.resolve(suite.roots[0], instanceOf(glob, language)));
  return [...tests.flatMap(namesLike), ...fromGlobs]
    .filter((file) => path.basename(file).includes(NAME))
    .find(suite.wouldRun);
}
