import type { TestRunner } from 'vitest' with { 'resolution-mode': 'import' };
import { installHooks } from '../../src/database/outside/hooks';
import { armAutoload } from '../../src/project/autoload';
import { fakerLoaded } from '../../src/project/faker';
import { redirectConnections } from '../../src/project/connections';
import { setSession, type Loader, type Plan } from '../../src/project/session';
import { noteModuleReset } from '../../src/support/module-generation';
import { realmState } from '../../src/support/realm-state';
import { installHelpers } from '../helpers';
import { lazyMatchers } from '../lazy-matchers';
import { isFakerFile, watchFakerRequire } from '../watch-faker';
import { importModule, onModuleLoaded, vitest } from './vitest-internals';
import { watchRequire } from '../watch-require';

const workerId = Number(process.env.VITEST_POOL_ID ?? 1);

// Vitest has no event for this. The runner's module is evaluated once for each `vi`.
const { resetModules } = vitest.vi;
vitest.vi.resetModules = () => (noteModuleReset(), resetModules());

/** Comes before any of the project's code, a snapshot serializer's included. */
export function guardRealm(runner: TestRunner, site: Plan['site'], plan?: Plan): Loader {
  const loader: Loader = { load: (file) => importModule(runner, file), isSync: () => false };
  setSession({ site, plan, workerId, loader });
  watchRequire();
  installHooks();
  redirectConnections({ isLasting: !runner.config.isolate && !runner.pool.startsWith('vm') });
  return loader;
}

/** Gives a test file its globals and matchers, and lets check.mts know that it is looked after. */
export function equipRealm(runner: TestRunner): void {
  watchFakerRequire(fakerLoaded);
  onModuleLoaded(runner, isFakerFile, fakerLoaded);
  armAutoload();
  installHelpers(() => require('../../src'));
  vitest.expect.extend(lazyMatchers());
  realmState('vitest-runner', () => true);
}
