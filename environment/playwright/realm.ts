import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { restartGuard } from '../../src/project/guard';
import { siteFor } from '../../src/project/run/prepare';
import type { Loader, Plan } from '../../src/project/session';
import { isCommonJs } from '../is-commonjs';
import { equipNodeRealm } from '../node-realm';
import { compileDecorators } from './decorators';
import { handoverFile, readHandover } from './handover';
import { playwrightLauncher } from './launcher';

/** Playwright's hooks compile whatever Node loads. */
export const loader: Loader = {
  isSync: isCommonJs,
  load: (file) => (isCommonJs(file) ? require(file) : import(pathToFileURL(file).href)),
};

/** Comes before any test file loads. Gives it the globals, and keeps it off the configured database. */
export function equipRealm(site: Plan['site'], plan?: Plan): Loader {
  compileDecorators(site.root);
  const workerId = Number(process.env.TEST_PARALLEL_INDEX ?? 0) + 1;
  // A server sees only what is committed.
  equipNodeRealm({ site, plan: plan && { ...plan, isolation: 'commit' }, loader, workerId }, false);
  restartGuard();
  return loader;
}

/** To list tests, Playwright loads their files with no global setup. Those may import the models. */
export function protectListing(): void {
  // UI mode lists them in a process of its own.
  const isLoader = path.basename(process.argv[1] ?? '').startsWith('loader');
  if (!isLoader && !process.argv.includes('--list')) return;
  const plan = handoverFile() ? readHandover().plan : undefined;
  equipRealm(plan?.site ?? siteFor(playwrightLauncher(`${process.cwd()}/listing`, {})), plan);
}
