import fs from 'node:fs';
import path from 'node:path';
import { globSync, convertPathToPattern } from 'tinyglobby';
import type { Options } from './mocha-internals';

/** The globs of the files that Mocha would run, from `folder`. */
export function testGlobs(
  { _: specs = [], extension = [], recursive }: Options,
  folder: string,
): string[] {
  const endings = extension
    .flatMap((list) => list.split(','))
    .map((each) => each.replace(/^\./, ''));
  return (specs.length > 0 ? specs : ['test']).map(String).flatMap((spec) => {
    const place = path.resolve(folder, spec);
    const isFolder =
      fs.statSync(place, { throwIfNoEntry: false })?.isDirectory() ?? !/[*.]/.test(spec);
    if (!isFolder) return spec.replace(/^\.\//, '');
    const inside = convertPathToPattern(path.relative(folder, place) || '.');
    return endings.map((ending) => `${inside}/${recursive ? '**/' : ''}*.${ending}`);
  });
}

/**
 * Mocha leaves NODE_ENV alone, and many a test file sets it on its first line. No test file is
 * loaded while the project is prepared, so that value has to be read.
 */
export function nodeEnvOfTests(options: Options, folder: string): string | undefined {
  const settings = { cwd: folder, absolute: true, ignore: ['**/node_modules'] };
  for (const file of globSync(testGlobs(options, folder), settings).sort()) {
    const assignment = /^\uFEFF?process\.env\.NODE_ENV\s*=\s*['"`](\w+)/m.exec(
      fs.readFileSync(file, 'utf8'),
    );
    if (assignment) return assignment[1];
  }
  return undefined;
}
