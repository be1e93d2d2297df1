import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { declares } from '../database/drivers/find-driver';
import { listings, noteInUse, orms, valuesAmong, watched } from '../orm/orms';
import type { ProjectLoader } from './load-project';

/** Node's own loader comes first, so that the script and the factories share the models' modules. */
async function evaluate(file: string, generation: number): Promise<unknown> {
  const require = createRequire(file);
  if (generation > 0) delete require.cache[file];
  if (path.extname(file) === '.ts' && require.extensions['.ts']) return require(file);
  try {
    return await import(pathToFileURL(file).href + (generation > 0 ? `?${generation}` : ''));
  } catch (error) {
    const { code = '', name } = error as NodeJS.ErrnoException;
    const needsCompiler =
      /^ERR_(UNKNOWN_FILE|UNSUPPORTED_|MODULE_NOT_FOUND)/.test(code) || name === 'SyntaxError';
    if (!needsCompiler) throw error;
    const { createJiti } = await import('jiti');
    const packages = listings.flatMap(({ packageName }) => packageName ?? []);
    return createJiti(file, { nativeModules: ['factory-jest', ...packages] }).import(file);
  }
}

/** Loads a project with no runner. Files in `again` are evaluated anew, once per `generation`. */
export function scriptLoader(
  root: string,
  again: readonly string[],
  generation: number,
): ProjectLoader {
  const fromRoot = createRequire(path.join(root, 'package.json'));
  for (const listing of watched) {
    // To be installed is no sign of use, and loading an ORM takes long.
    if (!listing.isAlwaysInUse && !declares(root, listing.packageName!)) continue;
    try {
      listing.loading.watch(fromRoot(listing.packageName!));
      noteInUse(listing);
    } catch (error) {
      // The project has another ORM, or none.
      if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    }
  }
  return {
    isSync: () => false,
    loadedFiles: () => Object.keys(fromRoot.cache),
    async load(file) {
      const exports = await evaluate(file, again.includes(file) ? generation : 0);
      // A script may have made its client before we could watch for one. Modules tend to export it.
      for (const value of valuesAmong(exports))
        for (const orm of orms()) orm.findUnwatched?.(value);
      return exports;
    },
  };
}
