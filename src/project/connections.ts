// All that a runner has to call so that pools, query builders and children reach the copy.
import type { CopyDestination } from '../database/outside/copy-destination';
import { declares } from '../database/drivers/find-driver';
import { hookState } from '../database/outside/hook-state';
import type { Target } from '../database/store/types';
import { keepDriversTicking, keepDriversTimers } from '../database/work/driver-ticks';
import { listings } from '../orm/orms';
import { realmState } from '../support/realm-state';
import { FileRedirector } from './file-redirector';
import { startGuard } from './guard';
import { currentSession } from './session';

const slot = realmState<{ redirector?: FileRedirector }>('redirector', () => ({}));

/** The databases that a test file may connect to with no earlier sign of that. */
function outsideTargets(): Target[] {
  const instances = currentSession()?.plan?.templates.instances ?? [];
  return instances.filter(({ isOutside }) => isOutside).map(({ target }) => target);
}

/**
 * Call it once the realm has its session, and `installHooks()` has been called for the thread.
 * `isLasting` says that later test files will run in this realm too.
 */
export function redirectConnections({ isLasting }: { isLasting: boolean }): void {
  const session = currentSession();
  if (!session) return;
  hookState.redirector = slot.redirector ??= new FileRedirector(session, isLasting);
  // postgres.js needs a timer even to open its first socket.
  if (declares(session.site.root, 'postgres')) keepDriversTimers();
  if (outsideTargets().length === 0) return;
  for (const { tickingFiles } of listings) if (tickingFiles) keepDriversTicking(tickingFiles);
  startGuard();
}

/** Whether the test file has a client that an ORM redirects, or might open a connection unannounced. */
export function mayUseDatabase(): boolean {
  return outsideTargets().length > 0 || (slot.redirector?.copies().length ?? 0) > 0;
}

/** For a runner under which nothing can be loaded any more when `endConnections` is called. */
export function prepareToEnd(): void {
  slot.redirector?.load();
}

export function destinationOf(target: Target): CopyDestination {
  return slot.redirector!.destination(target);
}

/** For the preparing process, once the models are loaded. */
export async function noteModelsLoaded(): Promise<void> {
  await slot.redirector?.endLoading();
}

/** Await it after entering a block or a test. It does what nothing synchronous could wait for. */
export function prepareScope(): Promise<unknown> | undefined {
  const { redirector } = slot;
  const databases = redirector?.load();
  if (!redirector || !databases) return undefined;
  // A copy on a server takes too long to be made within a test's time limit.
  for (const target of outsideTargets()) if (target.server) redirector.destination(target);
  const steps = databases.copies.flatMap((copy) => {
    const entered = () => redirector.destinations.get(copy)?.scopeEntered();
    return databases.prepare(copy)?.then(entered) ?? entered() ?? [];
  });
  // A step that fails has failed the scope.
  return steps.length > 0 ? Promise.allSettled(steps) : undefined;
}

/** Closes what a test file has left open, and gives its copies up. */
export async function endConnections(): Promise<void> {
  await slot.redirector?.endFile();
}
