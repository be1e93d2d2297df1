import type { Scope } from '../../scope/scope';
import { currentScope, originScope } from '../../scope/stack';
import { reportStatement } from '../statements';
import { isOurs } from '../work/flow';
import { hasEnded, isPastLastTest, noteScope, openScope, refuseLeftover } from '../work/leftovers';
import { executorFor } from '../rollback/executor';
import type { PinnedConnection } from '../rollback/pinned-connection';
import type { RealScopes } from '../commit/real-scopes';
import type { AcquireOptions, RealPool } from './pool';
import { followServers } from '../work/served-requests';
import type { ConnectionSource } from './source';
import type { Holder } from '../rollback/simulation/transaction';

/** Decides, for one instance, who gets a real connection and who a stand-in for the pinned one. */
export class Router {
  private readonly holders = new WeakMap<object, Holder>();
  /** A pool hands out again the connection on which a raw `BEGIN` was sent. */
  private lastReturned: Holder | undefined;
  /** Closing is undone with its scope, like everything else. */
  private closedIn: Scope | undefined;

  constructor(
    private readonly pool: RealPool,
    private readonly source: ConnectionSource,
    private readonly database: { pinned: PinnedConnection; realScopes: RealScopes },
  ) {}

  acquire(options?: AcquireOptions): Promise<object> {
    const current = currentScope();
    if (isOurs() || (!current && !isPastLastTest())) return this.pool.acquire(options);
    const { loading } = this.database.pinned;
    const file = loading.scope();
    if (file) return loading.track(file, this.acquireIn(file, options));
    if (loading.done) return loading.done.then(() => this.acquire(options));
    return this.acquireIn(openScope(current), options);
  }

  release(connection: object): unknown {
    const holder = this.holders.get(connection);
    if (!holder) {
      const wasTakenBack = this.database.realScopes.noteReturned(connection);
      return wasTakenBack ? undefined : this.pool.release(connection);
    }
    if (!holder.transaction && !holder.nextModes) return undefined;
    if (holder.id) return this.database.pinned.abandon(holder);
    this.lastReturned = holder;
    return undefined;
  }

  /** Returns nothing for a connection that the pool has to destroy itself. */
  destroy(connection: object): Promise<void> | undefined {
    const holder = this.holders.get(connection);
    if (holder) return this.database.pinned.abandon(holder);
    return this.database.realScopes.noteReturned(connection) ? Promise.resolve() : undefined;
  }

  async close(): Promise<void> {
    const scope = currentScope();
    if (!scope || isOurs()) {
      const { pinned } = this.database;
      if (!isOurs()) await pinned.exclusively(() => pinned.outer.putDown());
      return this.pool.close();
    }
    if (hasEnded(originScope())) return;
    if (this.closedIn?.state !== 'open') this.closedIn = scope;
    await this.pool.closeIdle();
  }

  /** Sees each statement of the instance's, on whichever connection. */
  run(sql: string, connection: object, send: () => Promise<unknown>): Promise<unknown> {
    if (isOurs()) return send();
    const origin = originScope();
    const isLeftover = hasEnded(origin);
    if (!isLeftover) reportStatement(sql, this.source.dialect);
    if (this.holders.has(connection)) return send();
    if (isLeftover) return /^ROLLBACK/.test(sql) ? Promise.resolve() : refuseLeftover(origin, sql);
    const answer = send();
    this.database.realScopes.noteRunning(currentScope(), answer);
    return answer;
  }

  private holderFor(id: string | undefined): Holder {
    const { lastReturned: last } = this;
    const isUnfinished = last?.nextModes || last?.transaction?.scope.state === 'open';
    return last && isUnfinished && !id ? last : { id };
  }

  private async acquireIn(scope: Scope | undefined, options?: AcquireOptions): Promise<object> {
    const origin = originScope();
    if (!scope || hasEnded(origin)) return refuseLeftover(origin);
    noteScope(scope);
    followServers();
    if (this.closedIn?.state === 'open') throw this.pool.closedError();
    if (scope.realTransactions) return this.acquireReal(scope, options);

    const { source } = this;
    const { pinned } = this.database;
    const hooks = this.pool.hooks();
    if (hooks) await hooks.before(options);
    const connection = pinned.outer.held?.connection ?? (await pinned.connect(scope, source));
    if (!source.settings) await source.introduce();
    const holder = this.holderFor(options?.uuid);
    const standIn = source.dialect.standIn(
      connection,
      executorFor(pinned, holder, source),
      this.pool,
    );
    this.holders.set(standIn, holder);
    if (hooks) await hooks.after(standIn, options);
    return standIn;
  }

  private async acquireReal(scope: Scope, options: AcquireOptions | undefined): Promise<object> {
    const { realScopes } = this.database;
    const origin = originScope();
    await realScopes.enter(scope, this.source);
    // The ORM's own question for the server's version is not to be reported as the application's.
    await this.source.introduce();
    const connection = await this.pool.acquire(options);
    if (scope.state === 'open') {
      realScopes.noteTaken(scope, connection, () => this.pool.destroy(connection));
      return connection;
    }
    this.pool.release(connection);
    return hasEnded(origin) ? refuseLeftover(origin) : this.acquire(options);
  }
}
