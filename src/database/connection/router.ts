import type { Scope } from '../../scope/scope';
import { currentScope, originScope } from '../../scope/stack';
import type { RealScopes } from '../commit/real-scopes';
import type { Detour, PinnedConnection } from '../rollback/pinned-connection';
import type { Holder } from '../rollback/simulation/transaction';
import { sendOn } from '../rollback/statement';
import { parseSql } from '../sql/parse';
import { reportStatement, statementRuns } from '../statements';
import { isOurs } from '../work/flow';
import { hasEnded, isPastLastTest, noteScope, openScope, refuseLeftover } from '../work/leftovers';
import { followServers } from '../work/served-requests';
import type { AcquireOptions, RealPool } from './pool';
import { RealAccess } from './real-access';
import type { ConnectionSource } from './source';
import { executorFor, type RealRoute } from './stand-ins';

/** What all instances on one database share. */
export interface IsolatedDatabase {
  readonly pinned: PinnedConnection;
  readonly scopes: RealScopes;
  detour(): Detour;
}

/** What stands behind a stand-in: its part in the simulation, or else a real connection. */
interface Behind {
  readonly holder: Holder;
  connection?: object;
}

const reasons = {
  statement: undefined,
  transaction: 'a transaction',
  driver: 'the driver’s connection',
};

/** Decides, for one instance, who gets a real connection and who a stand-in for the pinned one. */
export class Router {
  private readonly pool: RealPool;
  private readonly real: RealAccess;
  private readonly standIns = new WeakMap<object, Behind>();
  /** A pool hands out again the connection on which a raw `BEGIN` was sent. */
  private lastReturned: Holder | undefined;
  /** Closing is undone with its scope, like everything else. */
  private closedIn: Scope | undefined;

  constructor(
    private readonly source: ConnectionSource,
    private readonly database: IsolatedDatabase,
  ) {
    this.pool = source.pool;
    this.real = new RealAccess(source, database.pinned, database.scopes);
  }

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
    const behind = this.standIns.get(connection);
    if (!behind || behind.connection) return this.real.release(behind?.connection ?? connection);
    const { holder } = behind;
    if (!holder.transaction && !holder.nextModes) return undefined;
    if (holder.id) return this.database.pinned.abandon(holder);
    this.lastReturned = holder;
    return undefined;
  }

  /** Returns nothing for a connection that the pool has to destroy itself. */
  destroy(connection: object): Promise<void> | undefined {
    const behind = this.standIns.get(connection);
    if (behind && !behind.connection) return this.database.pinned.abandon(behind.holder);
    const real = behind?.connection ?? connection;
    if (this.database.scopes.connections.noteReturned(real)) return Promise.resolve();
    return behind && this.pool.destroy(real);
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
    const { dialect } = this.source;
    if (!hasEnded(originScope())) reportStatement(sql, dialect);
    const routed = this.standIns.has(connection)
      ? send
      : () => this.real.send(connection, parseSql(sql, dialect.syntax), send);
    return statementRuns.around ? statementRuns.around(sql, dialect, routed) : routed();
  }

  private holderFor(id: string | undefined): Holder {
    const { lastReturned: last } = this;
    const isUnfinished = last?.nextModes || last?.transaction?.scope.state === 'open';
    return last && isUnfinished && !id ? last : { id };
  }

  private async acquireIn(sentIn: Scope | undefined, options?: AcquireOptions): Promise<object> {
    const origin = originScope();
    if (!sentIn || hasEnded(origin)) return refuseLeftover(origin);
    noteScope(sentIn);
    followServers();
    if (this.closedIn?.state === 'open') throw this.pool.closedError();

    const { source } = this;
    const { pinned, scopes } = this.database;
    const scope = scopes.place(sentIn);
    const purpose = this.pool.purposeOf(options);
    const reason = scopes.isAutomatic ? reasons[purpose] : undefined;
    if (scopes.keepsPinned(scope)) {
      if (reason && !pinned.outer.history.hasTransactions) await scopes.enter(scope, reason);
    } else if (reason || scopes.isReal(scope)) {
      const connection = await this.real.acquire(scope, options, reason);
      if (!connection) return hasEnded(origin) ? refuseLeftover(origin) : this.acquire(options);
      // One that outlives a test has to tell us when the next test uses it.
      const lasts = purpose === 'driver' && (scope.kind === 'file' || scope.kind === 'block');
      const isWatched = lasts && scopes.isAutomatic && !scopes.wasAskedFor(scope);
      return isWatched
        ? this.standIn(connection, { holder: { id: undefined }, connection })
        : connection;
    }

    const hooks = this.pool.hooks();
    if (hooks) await hooks.before(options);
    const connection = pinned.outer.held?.connection ?? (await pinned.connect(scope, source));
    if (!source.settings) await source.introduce();
    const standIn = this.standIn(connection, { holder: this.holderFor(options?.uuid) }, options);
    if (hooks) await hooks.after(standIn, options);
    return standIn;
  }

  private standIn(connection: object, behind: Behind, options?: AcquireOptions): object {
    const { source, real } = this;
    const { pinned, scopes } = this.database;
    let taking: Promise<object | undefined> | undefined;
    const route: RealRoute = {
      connection: behind.connection,
      detour: this.database.detour(),
      takesScripts: scopes.isAutomatic && source.dialect.hasServer,
      async send(statement, scope, again) {
        if (scope && scopes.keepsPinned(scope)) return scopes.enter(scope).then(again);
        const taken = behind.connection ?? (await (taking ??= real.acquire(scope!, options)));
        if (!taken) return refuseLeftover(scope, statement.parsed.sql);
        route.connection = behind.connection = taken;
        return real.send(taken, statement.parsed, () => sendOn(taken, statement));
      },
      bare() {
        const scope = openScope(currentScope());
        const isOnPinned = scope && scopes.isReady(scope) && !pinned.outer.history.hasTransactions;
        const bare = behind.connection ?? (isOnPinned ? connection : undefined);
        if (!scope || !bare) return bare;
        if (!scopes.enterNow(scope, reasons.driver)) return undefined;
        scopes.noteUnseen(scope);
        return bare;
      },
      hangUp: async () => this.destroy(standIn),
    };
    const executor = executorFor(pinned, behind.holder, source, route);
    const standIn = source.dialect.standIn(connection, executor, this.pool);
    this.standIns.set(standIn, behind);
    return standIn;
  }
}
