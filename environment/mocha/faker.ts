// Node tells nobody when it imports a module. So an ES module's Faker is imported ahead of it, in
// time to notice whether the project seeds it.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { leaveFakerAlone } from '../../src/debug/faker';
import { fakerLoaded } from '../../src/project/faker';

const IMPORT = /\bfrom\s*['"](@faker-js\/faker[^'"]*)/g;

function sourceOf(file: string): string {
  return fs.statSync(file, { throwIfNoEntry: false })?.isFile()
    ? fs.readFileSync(file, 'utf8')
    : '';
}

/** `loaded` are the modules of `require`, which may have seeded it before we could see that. */
export async function importFakerFor(files: string[], loaded: string[] = []): Promise<void> {
  if (loaded.some((file) => /\bfaker\w*\.seed\(/.test(sourceOf(file)))) leaveFakerAlone();
  for (const file of files) {
    for (const [, name] of sourceOf(file).matchAll(IMPORT)) {
      let entry: string;
      try {
        entry = createRequire(file)
          .resolve(name)
          .replace(/\.cjs$/, '.js');
      } catch {
        // The file's own import will say so.
        continue;
      }
      fakerLoaded(await import(pathToFileURL(entry).href));
    }
  }
}
