import { guardDatabases } from '../database/template/guard';
import type { LoadingWatch, OrmListing } from '../orm/orm';
import { noteInUse } from '../orm/orms';
import { FactoryError } from '../support/factory-error';
import { realmState } from '../support/realm-state';
import { currentSession } from './session';

const guard = realmState('guard', () => ({ started: false }));

/** Makes ready to send this realm's connections to copies. `what` is the cause, for the message. */
export function startGuard(what = 'A driver'): void {
  if (guard.started) return;
  const session = currentSession();
  if (!session) {
    throw new FactoryError(
      `${what} was loaded before factory-jest could protect its database. ` +
        "Use `preset: 'factory-jest'`, or call 'factory-jest/global-setup' from your globalSetup.",
    );
  }
  const { site, plan } = session;
  guardDatabases(site, {
    database: plan?.database ?? 'scratch',
    isolation: plan?.isolation,
    databaseIds: plan?.databaseIds,
    templates: plan?.templates,
  });
  guard.started = true;
}

/** For a realm that outlives its run, once it has the next one's session. */
export function restartGuard(): void {
  if (!guard.started) return;
  guard.started = false;
  startGuard();
}

/** Puts one copy of an ORM's library under guard, before the project can make a client with it. */
export function guardLibrary(
  listing: OrmListing & { loading: LoadingWatch },
  library: unknown,
): void {
  startGuard(listing.title);
  listing.loading.guard?.(library);
  listing.loading.watch(library);
  noteInUse(listing);
}
