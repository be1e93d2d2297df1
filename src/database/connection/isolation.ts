import { currentScope } from '../../scope/stack';
import { realmState } from '../../support/realm-state';
import { RealScopes, type Restorable } from '../commit/real-scopes';
import type { Dialect, Placement } from '../dialect';
import { PinnedConnection } from '../rollback/pinned-connection';
import { keepDriversTicking } from '../work/driver-ticks';
import { noteScope, stopMufflingRejections } from '../work/leftovers';
import { followServers, stopFollowingServers } from '../work/served-requests';
import type { RealPool } from './pool';
import { Router } from './router';
import { ConnectionSource } from './source';

/** A database whose scopes are undone. */
export interface Isolatable extends Placement, Restorable {
  readonly dialect: Dialect;
}

const databases = realmState(
  'isolated-databases',
  () => new Map<Isolatable, { pinned: PinnedConnection; realScopes: RealScopes }>(),
);

/** Makes what stands in front of a pool. Pools with the same `copy` share one pinned connection. */
export function routerFor(pool: RealPool, copy: Isolatable): Router {
  const { dialect } = copy;
  let database = databases.get(copy);
  if (!database) {
    const pinned = new PinnedConnection(dialect.createEngine(copy));
    database = { pinned, realScopes: new RealScopes(copy, pinned) };
    databases.set(copy, database);
  }
  if (dialect.hasServer) keepDriversTicking();
  noteScope(currentScope());
  followServers();
  return new Router(pool, new ConnectionSource(dialect, pool, database.pinned.engine), database);
}

/** Gives every pinned connection back to its pool. The next statement pins another. */
export async function releaseConnections(): Promise<void> {
  stopFollowingServers();
  stopMufflingRejections();
  for (const { pinned } of databases.values())
    await pinned.exclusively(() => pinned.outer.putDown());
}
