import * as vitest from 'vitest';
import { installHooks } from '../../src/database/outside/hooks.js';
import library from '../../src/index.js';
import { armAutoload } from '../../src/project/autoload.js';
import { fakerLoaded } from '../../src/project/faker.js';
import { redirectConnections } from '../../src/project/connections.js';
import { setSession, type Loader, type Plan } from '../../src/project/session.js';
import { noteModuleReset } from '../../src/support/module-generation.js';
import { realmState } from '../../src/support/realm-state.js';
import { installHelpers } from '../helpers.js';
import { lazyMatchers } from '../lazy-matchers.js';
import { isFakerFile, watchFakerRequire } from '../watch-faker.js';
import { importModule, onModuleLoaded } from './vitest-internals.mjs';
import { watchRequire } from '../watch-require.js';

const workerId = Number(process.env.VITEST_POOL_ID ?? 1);

// Vitest has no event for this. The runner's module is evaluated once for each `vi`.
const { resetModules } = vitest.vi;
vitest.vi.resetModules = () => (noteModuleReset(), resetModules());

/** Comes before any of the project's code, a snapshot serializer's included. */
export function guardRealm(runner: vitest.TestRunner, site: Plan['site'], plan?: Plan): Loader {
  const loader: Loader = { load: (file) => importModule(runner, file), isSync: () => false };
  setSession({ site, plan, workerId, loader });
  watchRequire();
  installHooks();
  redirectConnections({ isLasting: !runner.config.isolate && !runner.pool.startsWith('vm') });
  return loader;
}

/** Gives a test file its globals and matchers, and lets check.mts know that it is looked after. */
export function equipRealm(runner: vitest.TestRunner): void {
  watchFakerRequire(fakerLoaded);
  onModuleLoaded(runner, isFakerFile, fakerLoaded);
  armAutoload();
  installHelpers(() => library);
  vitest.expect.extend(lazyMatchers());
  realmState('vitest-runner', () => true);
}
