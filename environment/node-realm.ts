// For the runners that load a project with Node's own loaders: Mocha and Playwright.
import { pathToFileURL } from 'node:url';
import { installHooks } from '../src/database/outside/hooks';
import { armAutoload } from '../src/project/autoload';
import { redirectConnections } from '../src/project/connections';
import { fakerLoaded } from '../src/project/faker';
import { setSession, type Session } from '../src/project/session';
import { installHelpers } from './helpers';
import { watchFakerRequire } from './watch-faker';
import { watchRequire } from './watch-require';

/** The exports of a module that has been evaluated, by whichever of Node's loaders. */
export function exportsOf(file: string): unknown {
  return require.cache[file]?.exports ?? import(pathToFileURL(file).href);
}

/**
 * Comes before any of the project's code. Gives it the globals, and keeps it off its database.
 * `isLasting` says that connections stay open after `endConnections`, for files that come later.
 */
export function equipNodeRealm(session: Session, isLasting: boolean): void {
  setSession(session);
  watchRequire();
  installHooks();
  redirectConnections({ isLasting });
  watchFakerRequire(fakerLoaded);
  armAutoload();
  installHelpers(() => require('../src'));
}
