import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { installHooks } from '../../src/database/outside/hooks';
import { armAutoload } from '../../src/project/autoload';
import { redirectConnections } from '../../src/project/connections';
import { fakerLoaded } from '../../src/project/faker';
import { findUp } from '../../src/project/root';
import { setSession, type Loader, type Plan } from '../../src/project/session';
import { installHelpers } from '../helpers';
import { watchFakerRequire } from '../watch-faker';
import { watchRequire } from '../watch-require';
import { importFakerFor } from './faker';
import { loadAsMochaDoes } from './mocha-internals';

export function isCommonJs(file: string): boolean {
  const extension = path.extname(file);
  if (extension.startsWith('.m') || !(extension === '.cjs' || require.extensions[extension]))
    return false;
  const root = extension.startsWith('.c')
    ? undefined
    : findUp(path.dirname(file), ['package.json']);
  const manifest = root ? fs.readFileSync(path.join(root, 'package.json'), 'utf8') : '';
  return !/"type"\s*:\s*"module"/.test(manifest);
}

/** The exports of a module that has been evaluated, by whichever of Node's loaders. */
export function exportsOf(file: string): unknown {
  return require.cache[file]?.exports ?? import(pathToFileURL(file).href);
}

/** Comes before any of the project's code. Gives it the globals, and keeps it off its database. */
export function equipRealm(mocha: string, site: Plan['site'], plan?: Plan): Loader {
  const loadModule = async (file: string): Promise<unknown> => {
    await importFakerFor([file]);
    await loadAsMochaDoes(mocha, file);
    return exportsOf(file);
  };
  const loader: Loader = {
    isSync: isCommonJs,
    load: (file) => (isCommonJs(file) ? require(file) : loadModule(file)),
  };
  setSession({ site, plan, loader, workerId: Number(process.env.MOCHA_WORKER_ID ?? 0) + 1 });
  watchRequire();
  installHooks();
  redirectConnections({ isLasting: true });
  watchFakerRequire(fakerLoaded);
  armAutoload();
  installHelpers(() => require('../../src'));
  return loader;
}
