import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { noteInstance, watchSequelize } from '../orm/sequelize/instances';
import type { ProjectLoader } from './load-project';

function isInstance(value: unknown): value is Parameters<typeof noteInstance>[0] {
  return typeof value === 'object' && value !== null && 'modelManager' in value;
}

/** A script may have made its instance before we could watch for one. Modules tend to export it. */
function noteExportedInstances(exports: unknown): void {
  const { default: main } = Object(exports) as { default?: unknown };
  const values = [exports, main].flatMap((value) => [value, ...Object.values(Object(value))]);
  for (const value of values) {
    const owner = typeof value === 'function' ? Reflect.get(value, 'sequelize') : value;
    if (isInstance(owner)) noteInstance(owner);
  }
}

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
    return createJiti(file, { nativeModules: ['factory-jest', 'sequelize'] }).import(file);
  }
}

/** Loads a project with no runner. Files in `again` are evaluated anew, once per `generation`. */
export function scriptLoader(
  root: string,
  again: readonly string[],
  generation: number,
): ProjectLoader {
  const fromRoot = createRequire(path.join(root, 'package.json'));
  try {
    watchSequelize(fromRoot('sequelize'));
  } catch (error) {
    // Factories of plain objects need no Sequelize.
    if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
  }
  return {
    isSync: () => false,
    loadedFiles: () => Object.keys(fromRoot.cache),
    async load(file) {
      const exports = await evaluate(file, again.includes(file) ? generation : 0);
      noteExportedInstances(exports);
      return exports;
    },
  };
}
