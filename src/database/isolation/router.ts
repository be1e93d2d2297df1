import type { Scope } from '../../scope/scope';
import { currentScope, originScope } from '../../scope/stack';
import type { Dialect } from '../dialect';
import { IsolationError, LeftoverWorkError } from '../errors';
import type { AcquireOptions, RealPool } from '../rollback/pool';
import type { Statement } from '../rollback/statement';
import { parseSql } from '../sql/parse';
import { reportStatement, statementRuns } from '../statements';
import { isOurs } from '../work/flow';
import { hasEnded, isPastLastTest, noteScope, openScope, refuseLeftover } from '../work/leftovers';
import { followServers } from '../work/served-requests';
import { underWay } from '../work/under-way';
import type { Isolation, Lease } from './lease';
import { failIfLostWithProbe } from './queue';
import { standInFor } from './stand-in';
import type { Turns } from './turns';

/** What all instances on one database share. */
export interface IsolatedDatabase {
  readonly dialect: Dialect;
  readonly isolation: Isolation;
  /** Where there is one connection. */
  readonly turns: Turns | undefined;
}

/**
 * Stands in front of one instance's pool. It turns leftover work away, and hands all else that
 * happens in a scope to the database's isolation.
 */
export class Router {
  private readonly leases = new WeakMap<object, Lease>();
  /** Closing is undone with its scope, like everything else. */
  private closedIn: Scope | undefined;

  constructor(
    private readonly pool: RealPool,
    public database: IsolatedDatabase,
  ) {}

  async acquire(options?: AcquireOptions): Promise<object> {
    const { pool } = this;
    const [scope, origin] = [currentScope(), originScope()];
    if (isOurs() || (!scope && !hasEnded(origin) && !isPastLastTest()))
      return pool.acquire(options);
    if (!openScope(scope) || hasEnded(origin)) return refuseLeftover(origin);
    noteScope(scope);
    followServers();
    if (this.closedIn?.state === 'open') throw pool.closedError();

    const { isolation } = this.database;
    const lease: Lease = { pool, options, purpose: pool.purposeOf(options), origin };
    const standIn = standInFor(lease, this.useDriver, () => isolation.pinnedConnection ?? {});
    this.leases.set(standIn, lease);
    await this.follow(lease, origin, this.take(lease, standIn)).catch((error: unknown) => {
      this.release(standIn);
      throw error;
    });
    return standIn;
  }

  release(connection: object): unknown {
    const lease = this.leases.get(connection);
    if (!lease) return this.pool.release(connection);
    this.database.isolation.release(lease);
    return this.database.turns?.end(lease);
  }

  /** Returns nothing for a connection that the pool has to destroy itself. */
  destroy(connection: object): Promise<void> | undefined {
    const lease = this.leases.get(connection);
    const { isolation, turns } = this.database;
    return lease && isolation.destroy(lease).finally(() => turns?.end(lease));
  }

  async close(): Promise<void> {
    const scope = currentScope();
    if (!scope || isOurs()) {
      if (!isOurs()) await this.database.isolation.unpin();
      return this.pool.close();
    }
    if (hasEnded(originScope())) return;
    if (this.closedIn?.state !== 'open') this.closedIn = scope;
    await this.pool.closeIdle();
  }

  /** Sees each statement of the instance's. `connection` is the one that the ORM holds for it. */
  run(connection: object, sql: string, values: unknown, send: Statement['send']): Promise<unknown> {
    const { isolation } = this.database;
    const dialect = { ...this.database.dialect, syntax: this.pool.syntax };
    const lease = this.leases.get(connection) ?? this.leaseBehindOurBack(connection);
    if (isOurs()) return send(lease?.connection ?? connection);
    const origin = originScope();
    const parsed = parseSql(sql, dialect.syntax);
    if (hasEnded(origin)) {
      // What it asks for has been done, and the ORM would print a warning if it failed.
      const isDone = parsed.kind === 'rollback' || parsed.kind === 'rollbackTo';
      return isDone ? Promise.resolve() : refuseLeftover(origin, sql);
    }
    reportStatement(sql, dialect);
    const routed = () => {
      if (!lease) return send(connection);
      const statement = { parsed, values, send, causeOf: this.pool.causeOf };
      const answer = isolation.run(lease, statement);
      if (parsed.kind !== 'write') return this.follow(lease, origin, answer, sql);
      return this.follow(lease, origin, answer, sql, true).finally(() =>
        failIfLostWithProbe(origin),
      );
    };
    return statementRuns.around ? statementRuns.around(sql, dialect, routed) : routed();
  }

  private async take(lease: Lease, standIn: object): Promise<void> {
    const { isolation, turns } = this.database;
    if (lease.purpose === 'transaction') await turns?.take(lease);
    const acquired = isolation.acquire(lease);
    turns?.follow(lease, acquired);
    await acquired;
    // The pool has run them itself if it gave a connection.
    const hooks = !lease.connection && this.pool.hooks();
    if (!hooks) return;
    await hooks.before(lease.options);
    await hooks.after(standIn, lease.options);
  }

  /** The application may take a connection from the pool itself, and give it to a query. */
  private leaseBehindOurBack(connection: object): Lease | undefined {
    if (isOurs() || !currentScope()) return undefined;
    return { pool: this.pool, options: {}, purpose: 'driver', origin: undefined, connection };
  }

  private readonly useDriver: Isolation['useDriver'] = (lease, sql, values) => {
    const origin = originScope();
    if (hasEnded(origin)) return refuseLeftover(origin, sql);
    const ready = this.database.isolation.useDriver(lease, sql, values);
    return ready instanceof Promise ? this.follow(lease, origin, ready, sql) : ready;
  };

  /** Counts a step as work of its origin. An error of ours fails the test even if it is caught. */
  private follow<Answer>(
    lease: Lease,
    origin: Scope | undefined,
    step: Promise<Answer>,
    sql?: string,
    isWrite = false,
  ): Promise<Answer> {
    if (sql) this.database.turns?.follow(lease, step);
    return underWay(origin, step, isWrite).catch((error: unknown) => {
      if (hasEnded(origin) || error instanceof LeftoverWorkError)
        return refuseLeftover(origin, sql);
      if (error instanceof IsolationError) currentScope()?.fail(error);
      throw error;
    });
  }
}
