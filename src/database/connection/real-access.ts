import type { Scope } from '../../scope/scope';
import { currentScope, originScope } from '../../scope/stack';
import type { RealScopes } from '../commit/real-scopes';
import type { PinnedConnection } from '../rollback/pinned-connection';
import type { ParsedSql } from '../sql/parse';
import { hasEnded, openScope, refuseLeftover } from '../work/leftovers';
import type { AcquireOptions } from './pool';
import type { ConnectionSource } from './source';

/** One instance's use of its own pool, in scopes that really commit. */
export class RealAccess {
  constructor(
    private readonly source: ConnectionSource,
    private readonly pinned: PinnedConnection,
    private readonly scopes: RealScopes,
  ) {}

  /** Makes the scope real and takes a connection. Gives none if the scope ends meanwhile. */
  async acquire(
    scope: Scope,
    options?: AcquireOptions,
    reason?: string,
  ): Promise<object | undefined> {
    const { scopes, source } = this;
    const { pool } = source;
    // Where it may continue an outer scope's transaction, its first statement decides.
    if (!scopes.connections.inheritsRawTransaction(scope)) await scopes.enter(scope, reason);
    // The ORM's own question for the server's version is not to be reported as the application's.
    await source.introduce();
    const connection = await pool.acquire(options);
    if (scope.state !== 'open') return void pool.release(connection);
    const isBare = pool.purposeOf(options) === 'driver';
    scopes.connections.noteTaken(scope, { connection, pool }, isBare);
    if (isBare) scopes.noteUnseen(scope);
    else scopes.watch(scope);
    return connection;
  }

  release(connection: object): unknown {
    const wasTakenBack = this.scopes.connections.noteReturned(connection);
    return wasTakenBack ? undefined : this.source.pool.release(connection);
  }

  /** Sends a statement on a real connection, as work of the scope that it comes from. */
  send<Answer>(
    connection: object,
    parsed: ParsedSql,
    send: () => Promise<Answer>,
  ): Promise<Answer> {
    const { scopes, pinned } = this;
    const origin = originScope();
    if (hasEnded(origin)) {
      // What it asks for has been done, and the ORM would print a warning if it failed.
      const isDone = parsed.kind === 'rollback' || parsed.kind === 'rollbackTo';
      return isDone ? Promise.resolve(undefined as Answer) : refuseLeftover(origin, parsed.sql);
    }
    const file = pinned.loading.scope();
    const sentIn = file ?? openScope(currentScope());
    if (!sentIn || scopes.copy.shared) return send();

    const scope = scopes.place(sentIn);
    const takesTurns = pinned.engine.locking !== 'rows' && !scopes.wasAskedFor(scope);
    const go = () => {
      if (scope.state !== 'open') return refuseLeftover(scope, parsed.sql);
      scopes.noteStatement(scope, parsed);
      const pooled = { connection, pool: this.source.pool };
      return scopes.connections.send(scope, pooled, parsed, takesTurns, send);
    };
    const mayGo =
      scopes.isReady(scope) ||
      scopes.connections.isInOuterTransaction(scope, connection) ||
      !(scopes.isAutomatic || scopes.wasAskedFor(scope));
    const answer = mayGo ? go() : scopes.enter(scope, 'a connection of an outer scope').then(go);
    return file ? pinned.loading.track(file, answer, parsed.kind === 'write') : answer;
  }
}
