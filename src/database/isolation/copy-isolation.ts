// The way of a statement on a worker's copy: it is judged, and goes to the pinned connection or to
// a real one.
import type { Scope } from '../../scope/scope';
import { originScope } from '../../scope/stack';
import { WOULD_WRITE } from '../rollback/engine';
import { mayChangeSchema } from '../rollback/plain-sql';
import type { Statement } from '../rollback/statement';
import { parseSql } from '../sql/parse';
import type { CopyScopes, Use } from './copy-scopes';
import type { Isolation, Lease } from './lease';

const REASONS = {
  statement: undefined,
  transaction: 'a transaction',
  driver: 'the driver’s connection',
};

export class CopyIsolation implements Isolation {
  constructor(readonly scopes: CopyScopes) {}

  get pinnedConnection(): object | undefined {
    return this.scopes.pinned.connection;
  }

  async acquire(lease: Lease): Promise<void> {
    const { scopes } = this;
    // The pinned connection is open, and the statement itself will decide the rest.
    if (lease.purpose === 'statement' && scopes.uncommitted) return;
    const [acquired] = await scopes.queue.addFor(lease.origin, async () => {
      const use = scopes.innermost();
      const reason = REASONS[lease.purpose] ?? this.whyReal(use, lease);
      if (!reason) return scopes.uncommitted ? [] : [await scopes.pinned.connect(lease.pool)];
      // Where it may continue an outer scope's transaction, its statement decides.
      if (!scopes.connections.sharesTransaction(use.scope)) await scopes.goReal(use, reason);
      return [scopes.connections.acquire(use.scope, lease)];
    });
    await acquired;
  }

  async run(lease: Lease, statement: Statement): Promise<unknown> {
    const { scopes } = this;
    const { connections } = scopes;
    const origin = originScope();
    // A transaction that is being waited for has to get past the queue.
    const awaitedIn =
      scopes.pause === 'draining' && lease.connection && connections.awaitedIn(lease);
    if (awaitedIn) return this.sendReal(awaitedIn, origin, lease, statement);

    // The answer is in a list, so that the queue does not wait for a real connection.
    const [answer] = await scopes.queue.addFor(origin, async () => {
      const use = scopes.innermost();
      let reason = lease.connection ? 'a connection of an outer scope' : this.whyReal(use, lease);
      reason ??= await this.whyNotPlain(use, lease, statement);
      const isHooksWrite = statement.parsed.kind !== 'read' && !use.scope.isTrial;
      if (!reason && !isHooksWrite) {
        const answer = await this.runPinned(use, origin, lease, statement);
        if (answer !== WOULD_WRITE) return [Promise.resolve(answer)];
        reason = 'a query that writes';
      }
      const staysUncommitted =
        connections.isInOuterTransaction(use.scope, lease) && statement.parsed.kind !== 'commit';
      if (!staysUncommitted || scopes.uncommitted) await scopes.goReal(use, reason, lease);
      return [this.sendReal(use.scope, origin, lease, statement)];
    });
    return answer;
  }

  useDriver(lease: Lease, sql: string, values: unknown): object | Promise<object> {
    const { scopes } = this;
    const note = (): object => {
      const { scope } = scopes.innermost();
      const { sessions } = scopes.connections;
      const parsed = parseSql(sql, scopes.copy.dialect.syntax);
      if (sql) sessions.note(scope, lease.pool, lease.connection!, parsed, values);
      else sessions.noteUnseen(scope, lease.pool);
      return lease.connection!;
    };
    // A call that need not wait gives what the driver gives, such as a stream.
    const mayGo = lease.connection && scopes.engine.overdue.length === 0;
    if (mayGo && scopes.goRealNow(REASONS.driver)) return note();
    return scopes.goRealFor(REASONS.driver).then(async () => {
      if (!lease.connection) await scopes.connections.acquire(scopes.innermost().scope, lease);
      return note();
    });
  }

  release(lease: Lease): void {
    if (this.scopes.connections.noteReturned(lease)) lease.pool.release(lease.connection!);
  }

  async destroy(lease: Lease): Promise<void> {
    // In memory, the ORM leaves its one connection as it is.
    if (this.scopes.copy.inMemory) return this.release(lease);
    if (this.scopes.connections.noteReturned(lease)) await lease.pool.destroy(lease.connection!);
  }

  unpin(): Promise<void> {
    return this.scopes.unpin();
  }

  /** Why none of a lease's statements can go to the pinned connection. */
  private whyReal({ scope, restore }: Use, { pool }: Lease): string | undefined {
    const { connections, uncommitted, pinned } = this.scopes;
    if (restore) return 'earlier commits';
    if (connections.sessions.isInherited(scope)) return 'a session’s state around it';
    if (connections.sharesTransaction(scope)) return 'a transaction around it';
    // The pinned connection might wait for its locks, and keep it from ending.
    if (connections.hasAwaited()) return 'background work';
    if (uncommitted && !pinned.suits(pool)) return 'a second instance with settings of its own';
    return this.scopes.whyAskedFor(scope);
  }

  private async whyNotPlain(
    use: Use,
    { pool }: Lease,
    statement: Statement,
  ): Promise<string | undefined> {
    const { scopes } = this;
    if (!scopes.uncommitted) await scopes.pinned.connect(pool);
    return scopes.follow(use, undefined, scopes.tables.whyNotPlain(statement.parsed));
  }

  /** Gives `WOULD_WRITE` if the statement turns out to need real commits, and has done nothing. */
  private async runPinned(use: Use, origin: Scope | undefined, lease: Lease, statement: Statement) {
    const { scopes } = this;
    const { engine } = scopes;
    const { parsed } = statement;
    if (parsed.kind === 'read' && !scopes.uncommitted)
      return scopes.follow(use, origin, engine.runReadOnly(statement));
    if (parsed.kind !== 'read' && scopes.uncommitted?.use !== use) {
      const before = await scopes.noteState(lease);
      await scopes.pinned.connect(lease.pool);
      scopes.uncommitted = { use, before, statements: new Set() };
      await scopes.follow(use, origin, engine.begin(before));
    }
    const objection = await engine.objectionTo?.(statement, scopes.connections.hasTransaction);
    if (objection) return ((use.reason ??= objection), WOULD_WRITE);
    scopes.uncommitted!.statements.add(parsed);
    const answer = scopes.follow(use, origin, engine.run(statement));
    return mayChangeSchema(parsed)
      ? answer.finally(() => scopes.tables.noteSchemaChange(use.scope))
      : answer;
  }

  private sendReal(scope: Scope, origin: Scope | undefined, lease: Lease, statement: Statement) {
    if (mayChangeSchema(statement.parsed)) this.scopes.tables.noteSchemaChange(scope);
    return this.scopes.connections.send(scope, origin, lease, statement);
  }
}
