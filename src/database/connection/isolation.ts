import { currentScope, originScope } from '../../scope/stack';
import { realmState } from '../../support/realm-state';
import { Automatic } from '../commit/automatic';
import { RealScopes, type Isolatable } from '../commit/real-scopes';
import { IsolationError } from '../errors';
import { PinnedConnection } from '../rollback/pinned-connection';
import { Doubts } from '../rollback/simulation/doubts';
import { keepDriversTicking } from '../work/driver-ticks';
import {
  hasEnded,
  noteScope,
  openScope,
  refuseLeftover,
  stopMufflingRejections,
} from '../work/leftovers';
import { followServers, stopFollowingServers } from '../work/served-requests';
import type { RealPool } from './pool';
import { Router, type IsolatedDatabase } from './router';
import { ConnectionSource } from './source';

const databases = realmState('isolated-databases', () => new Map<Isolatable, IsolatedDatabase>());

function isolated(copy: Isolatable): IsolatedDatabase {
  let database = databases.get(copy);
  if (!database) {
    const pinned = new PinnedConnection(copy.dialect.createEngine(copy));
    const scopes = new RealScopes(copy, pinned);
    const automatic = new Automatic(scopes, pinned.outer);
    const doubts = new Doubts(pinned.outer, scopes.tables);
    database = { pinned, scopes, detour: () => (scopes.isAutomatic ? automatic : doubts) };
    databases.set(copy, database);
  }
  return database;
}

function followWork({ dialect }: Isolatable): void {
  if (dialect.hasServer) keepDriversTicking();
  noteScope(currentScope());
  followServers();
}

/** Makes what stands in front of a pool. Pools with the same `copy` share one pinned connection. */
export function routerFor(pool: RealPool, copy: Isolatable): Router {
  const database = isolated(copy);
  followWork(copy);
  return new Router(new ConnectionSource(copy.dialect, pool, database.pinned.engine), database);
}

/** Whether the running scope may commit to that copy. */
export function canGoReal(copy: Isolatable): boolean {
  const { scopes } = isolated(copy);
  const scope = openScope(currentScope());
  return scopes.isAutomatic || (!copy.shared && scope !== undefined && scopes.wasAskedFor(scope));
}

function cannotGoReal(reason: string, { shared }: Isolatable): IsolationError {
  const fix = shared
    ? "Remove `database: 'configured'`, and let the role create databases."
    : "Call useRealTransactions() at the top of this file or describe, or remove `isolation: 'rollback'`.";
  return new IsolationError(
    `This test needs real commits, for ${reason}, and is only rolled back. ${fix}`,
  );
}

/**
 * Commits what the open scopes have written to a copy, or to each, and has it put back when the
 * running scope ends. It is for whatever uses the copy out of the router's sight.
 */
export async function goReal(reason: string, only?: Isolatable): Promise<void> {
  const origin = originScope();
  if (hasEnded(origin)) return refuseLeftover(origin);
  for (const copy of only ? [only] : [...databases.keys()]) {
    const { pinned, scopes } = isolated(copy);
    followWork(copy);
    const file = pinned.loading.scope();
    if (!file) await pinned.loading.done;
    const sentIn = file ?? openScope(currentScope());
    if (hasEnded(origin)) return refuseLeftover(origin);
    if (!sentIn) continue;
    const scope = scopes.place(sentIn);
    if (!canGoReal(copy)) {
      const error = cannotGoReal(reason, copy);
      scope.fail(error);
      throw error;
    }
    const entering = scopes.enter(scope, reason);
    await (file ? pinned.loading.track(file, entering, true) : entering);
    scopes.noteUnseen(scope);
  }
}

/** Whether the running scope is real already. If so, it counts as a use like `goReal`'s. */
export function isRealNow(copy: Isolatable): boolean {
  const { scopes } = isolated(copy);
  const scope = openScope(currentScope());
  if (!scope || !scopes.isReady(scope) || hasEnded(originScope())) return false;
  scopes.noteUnseen(scope);
  return true;
}

/** Under `useRealTransactions()`, does ahead of time what `goRealNow` could not wait for. */
export function goRealIfAsked(copy: Isolatable): Promise<void> | undefined {
  const { scopes } = isolated(copy);
  const scope = openScope(currentScope());
  if (!scope || copy.shared || !scopes.wasAskedFor(scope)) return undefined;
  return scopes.canEnterNow(scope) ? undefined : scopes.enter(scope);
}

/** Whether `goRealNow` would succeed. It changes nothing. */
export function couldGoRealNow(copy: Isolatable): boolean {
  const scope = openScope(currentScope());
  return !scope || (canGoReal(copy) && isolated(copy).scopes.canEnterNow(scope));
}

/** As `goReal`, with no waiting. False if that cannot be done in time, as when rows are uncommitted. */
export function goRealNow(reason: string, copy: Isolatable): boolean {
  const { scopes } = isolated(copy);
  const scope = openScope(currentScope());
  if (!scope) return true;
  if (!canGoReal(copy) || !scopes.enterNow(scope, reason)) return false;
  scopes.noteUnseen(scope);
  return true;
}

/** Gives every pinned connection back to its pool. The next statement pins another. */
export async function releaseConnections(): Promise<void> {
  stopFollowingServers();
  stopMufflingRejections();
  for (const { pinned, scopes } of databases.values()) {
    scopes.tables.forget();
    await pinned.exclusively(() => pinned.outer.putDown());
    pinned.outer.knowledge = undefined;
  }
}
