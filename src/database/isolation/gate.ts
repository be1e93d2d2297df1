import type { Sequelize } from 'sequelize';
import type { Scope } from '../../scope/scope';
import { currentScope, originScope } from '../../scope/stack';
import { reportStatement } from '../statements';
import { isOurs } from './flow';
import { hasEnded, isPastLastTest, noteScope, openScope, refuseLeftover } from './leftovers';
import { lineFor } from './line';
import type { Pin } from './pin';
import type { RealScopes } from './real-scopes';
import {
  closedError,
  poolHooksOf,
  type AcquireOptions,
  type Gate,
  type RealPool,
} from './sequelize-internals';
import { followServers } from './servers';
import type { Source } from './source';
import type { Session } from './transaction';

/** Decides, for one instance, who gets a real connection and who a stand-in for the pinned one. */
export class InstanceGate implements Gate {
  private readonly sessions = new WeakMap<object, Session>();
  /** A pool hands out again the connection on which a raw `BEGIN` was sent. */
  private lastReturned: Session | undefined;
  /** Closing is undone with its scope, like everything else. */
  private closedIn: Scope | undefined;

  constructor(
    private readonly sequelize: Sequelize,
    private readonly pool: RealPool,
    private readonly source: Source,
    private readonly database: { pin: Pin; realScopes: RealScopes },
  ) {}

  acquire(options?: AcquireOptions): Promise<object> {
    const current = currentScope();
    if (isOurs() || (!current && !isPastLastTest())) return this.pool.acquire(options);
    const { loading } = this.database.pin;
    const file = loading.scope();
    if (file) return loading.track(file, this.acquireIn(file, options));
    if (loading.done) return loading.done.then(() => this.acquire(options));
    return this.acquireIn(openScope(current), options);
  }

  release(connection: object): unknown {
    const session = this.sessions.get(connection);
    if (!session) {
      const wasTakenBack = this.database.realScopes.noteReturned(connection);
      return wasTakenBack ? undefined : this.pool.release(connection);
    }
    if (!session.transaction && !session.nextModes) return undefined;
    if (session.id) return this.database.pin.abandon(session);
    this.lastReturned = session;
    return undefined;
  }

  destroy(connection: object): Promise<void> | undefined {
    const session = this.sessions.get(connection);
    if (session) return this.database.pin.abandon(session);
    return this.database.realScopes.noteReturned(connection) ? Promise.resolve() : undefined;
  }

  async close(): Promise<void> {
    const scope = currentScope();
    if (!scope || isOurs()) {
      const { pin } = this.database;
      if (!isOurs()) await pin.exclusively(() => pin.frames.putDown());
      return this.pool.close();
    }
    if (hasEnded(originScope())) return;
    if (this.closedIn?.state !== 'open') this.closedIn = scope;
    await this.pool.closeIdle();
  }

  run(sql: string, connection: object, send: () => Promise<unknown>): Promise<unknown> {
    if (isOurs()) return send();
    const origin = originScope();
    const isLeftover = hasEnded(origin);
    if (!isLeftover) reportStatement(sql);
    if (this.sessions.has(connection)) return send();
    if (isLeftover) return /^ROLLBACK/.test(sql) ? Promise.resolve() : refuseLeftover(origin, sql);
    const answer = send();
    this.database.realScopes.noteRunning(currentScope(), answer);
    return answer;
  }

  private sessionFor(id: string | undefined): Session {
    const { lastReturned: last } = this;
    const isUnfinished = last?.nextModes || last?.transaction?.scope.state === 'open';
    return last && isUnfinished && !id ? last : { id };
  }

  private async acquireIn(scope: Scope | undefined, options?: AcquireOptions): Promise<object> {
    const origin = originScope();
    if (!scope || hasEnded(origin)) return refuseLeftover(origin);
    noteScope(scope);
    followServers();
    if (this.closedIn?.state === 'open') throw closedError();
    if (scope.realTransactions) return this.acquireReal(scope, options);

    const { source } = this;
    const { pin } = this.database;
    const hooks = poolHooksOf(this.sequelize);
    if (hooks) await hooks('beforePoolAcquire', options);
    const connection = pin.frames.held?.connection ?? (await pin.connect(scope, source));
    if (!source.profile) await source.introduce();
    const session = this.sessionFor(options?.uuid);
    const lease = source.lease(connection, lineFor(pin, session, source));
    this.sessions.set(lease, session);
    if (hooks) await hooks('afterPoolAcquire', lease, options);
    return lease;
  }

  private async acquireReal(scope: Scope, options: AcquireOptions | undefined): Promise<object> {
    const { realScopes } = this.database;
    const origin = originScope();
    await realScopes.enter(scope, this.source);
    // Sequelize's own question for the server's version is not to be reported as the application's.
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
