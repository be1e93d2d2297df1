// Each database's isolation, and the ways for what is outside the ORM to have a scope go real.
import { currentScope, originScope } from '../../scope/stack';
import { realmState } from '../../support/realm-state';
import type { Dialect } from '../dialect';
import { cannotUndo, LeftoverWorkError } from '../errors';
import { mayChangeSchema } from '../rollback/plain-sql';
import { isControl, type ParsedSql } from '../sql/parse';
import { CopyIsolation } from './copy-isolation';
import { CopyScopes, type Restorable } from './copy-scopes';
import type { IsolatedDatabase } from './router';
import { SharedIsolation } from './shared-isolation';
import { Turns } from './turns';
import { keepDriversTicking } from '../work/driver-ticks';
import {
  hasEnded,
  noteScope,
  openScope,
  refuseLeftover,
  stopMufflingRejections,
} from '../work/leftovers';
import { followServers, stopFollowingServers } from '../work/served-requests';
import { expectWork, underWay } from '../work/under-way';

/** A worker's copy, or the configured database itself. */
export type Isolatable =
  | (Restorable & { readonly shared: boolean; ready(): Promise<unknown>; readonly isMade: boolean })
  | { readonly shared: true; readonly dialect: Dialect; readonly inMemory: boolean };

const databases = realmState('isolated-databases', () => new Map<Isolatable, IsolatedDatabase>());

/** All instances with the same `copy` share one pinned connection. */
export function isolated(copy: Isolatable): IsolatedDatabase {
  const { dialect } = copy;
  if (dialect.hasServer) keepDriversTicking();
  expectWork();
  noteScope(currentScope());
  followServers();
  let database = databases.get(copy);
  if (!database) {
    // The preparing process may have an instance before it has read which of the two it needs.
    let onCopy: CopyIsolation | undefined;
    let onShared: SharedIsolation | undefined;
    const turns = new Turns();
    database = {
      dialect,
      get isolation() {
        if (copy.shared) return (onShared ??= new SharedIsolation(dialect));
        return (onCopy ??= new CopyIsolation(new CopyScopes(copy)));
      },
      get turns() {
        return copy.shared || copy.inMemory ? turns : undefined;
      },
    };
    databases.set(copy, database);
  }
  return database;
}

/** Nothing for the configured database, where nothing may commit. */
function committing(copy: Isolatable): CopyScopes | undefined {
  return copy.shared ? undefined : (isolated(copy).isolation as CopyIsolation).scopes;
}

export function canGoReal(copy: Isolatable): boolean {
  return !copy.shared;
}

/** Does what a scope that has just begun may need, before its time limit starts. */
export function prepare(copy: Isolatable): Promise<void> | undefined {
  const isolation = committing(copy);
  if (!isolation || !('ready' in copy)) return undefined;
  if (copy.isMade || !copy.dialect.hasServer) return isolation.prepare();
  return copy.ready().then(() => isolation.prepare());
}

/**
 * Commits what the innermost scope has written to a copy, and has the copy put back when that scope
 * ends. It is for whatever uses the copy out of the router's sight. With `isSeen`, the caller
 * undertakes to hand each statement to `noteSent`. Otherwise everything will be compared.
 */
export async function goReal(reason: string, copy: Isolatable, isSeen = false): Promise<void> {
  const origin = originScope();
  if (hasEnded(origin)) return refuseLeftover(origin);
  const [scope, isolation] = [openScope(currentScope()), committing(copy)];
  if (!scope) return;
  if (!isolation) {
    const error = cannotUndo(`This test needs real commits, for ${reason}.`);
    scope.fail(error);
    throw error;
  }
  await underWay(origin, isolation.goRealFor(reason, isSeen), true).catch((error: unknown) =>
    error instanceof LeftoverWorkError ? refuseLeftover(origin) : Promise.reject(error),
  );
}

/** Whether the running scope is real already. */
export function isRealNow(copy: Isolatable): boolean {
  return !!currentScope() && !hasEnded(originScope()) && !!committing(copy)?.isRealNow();
}

/** Whether `goRealNow` would succeed. It changes nothing. */
export function couldGoRealNow(copy: Isolatable): boolean {
  return !openScope(currentScope()) || !!committing(copy)?.canGoRealNow();
}

/** As `goReal`, with no waiting. False if that cannot be done in time, as when rows are uncommitted. */
export function goRealNow(reason: string, copy: Isolatable, isSeen = false): boolean {
  return !openScope(currentScope()) || !!committing(copy)?.goRealNow(reason, isSeen);
}

/** The SQL that a user of `goRealNow` has to send first: `goReal` would have, to set MySQL's counters. */
export function overdueSql(copy: Isolatable): string[] {
  return committing(copy)?.engine.overdue ?? [];
}

/** Notes a statement of another connection, so that what it can have written is put back. */
export function noteSent(copy: Isolatable, parsed: ParsedSql): void {
  const [scopes, scope] = [committing(copy), currentScope()];
  // A transaction's rows may be committed after the state was last noted.
  if (!scopes || !scope || (isControl(parsed) && parsed.kind !== 'commit')) return;
  scopes.copy.changes.noteStatement(parsed);
  if (mayChangeSchema(parsed)) scopes.tables.noteSchemaChange(scope.undoneWith);
}

/** Has a scope wait for a statement that was let through, before the copy is noted or put back. */
export function noteRunning(
  copy: Isolatable,
  answered: Promise<unknown>,
  isWrite: boolean,
  origin = originScope(),
): void {
  void committing(copy)?.connections.noteRunning(underWay(origin, answered, isWrite), origin);
}

/** Gives every pinned connection back to its pool. The next statement pins another. */
export async function releaseConnections(): Promise<void> {
  stopFollowingServers();
  stopMufflingRejections();
  for (const { isolation } of databases.values()) await isolation.unpin();
}
