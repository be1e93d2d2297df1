// FACTORY_JEST_KEEP. What is kept is a clone, so that the worker's later tests go on as usual.
import { currentScope, runAs } from '../../scope/stack';
import { shellWord } from '../../support/shell-word';
import { canGoReal, goReal } from '../isolation';
import { runAsOurs } from '../work/flow';
import { claimKept } from './claims';
import { copies } from './copies';
import type { Copy } from './copy';
import { folderOf, keptSiteOf, newKeptName } from '../store/names';
import { databaseSettings } from './settings';
import type { Site } from '../store/types';

/** Clones what is committed. */
export async function cloneCopy(copy: Copy, name: string): Promise<void> {
  const [from, store] = [await copy.ready(), await copy.store()];
  const access = { ...(await copy.clients[0].access()), folder: folderOf(databaseSettings().site) };
  // A transaction that the test left open holds locks.
  if (copy.dialect.hasServer) await copy.disconnect();
  await copy.dialect.vacate?.(access, from);
  await store.clone(from, name);
}

async function keep(copy: Copy, site: Site): Promise<string> {
  if (!canGoReal(copy)) {
    throw new Error("That takes a commit, which `database: 'configured'` rules out.");
  }
  await goReal('FACTORY_JEST_KEEP', copy);
  return runAsOurs(async () => {
    const name = newKeptName(site, copy.target);
    const access = { ...(await copy.clients[0].access()), folder: folderOf(site) };
    await cloneCopy(copy, name);
    return copy.dialect.clientCommand(access, name).map(shellWord).join(' ');
  });
}

/**
 * Keeps each database as the running scope has it, unless the run has kept one already. Gives, for
 * each, the command that opens it or the reason that there is none. `runnerPid` is for a run that
 * lasts for one test file alone.
 */
export async function keepDatabases(runnerPid?: number): Promise<string[]> {
  const used = copies.filter(({ clients }) => clients.length > 0);
  if (used.length === 0) return [];
  const { site } = databaseSettings();
  if (!claimKept(site, runnerPid)) return [];
  const outcomes: string[] = [];
  for (const copy of used) {
    const keeping = runAs(currentScope(), () => keep(copy, keptSiteOf(site, runnerPid)));
    outcomes.push(await keeping.catch((error: Error) => `It could not be kept. ${error.message}`));
  }
  return outcomes;
}
