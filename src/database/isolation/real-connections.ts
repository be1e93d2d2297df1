import type { Scope } from '../../scope/scope';
import type { Changes } from '../restore/changes';
import { LeftoverWorkError } from '../errors';
import type { Engine } from '../rollback/engine';
import { cancel, CANCEL_PATIENCE, GRACE } from '../rollback/pinned-connection';
import type { Statement } from '../rollback/statement';
import { isControl, type ParsedSql } from '../sql/parse';
import { runAsOurs } from '../work/flow';
import { hasEnded, warnOfLeftover } from '../work/leftovers';
import { real, settlesWithin } from '../work/real-timers';
import type { Lease } from './lease';
import { SessionState } from './session-state';

/** In milliseconds: how long background work is waited for while it is silent, and in all. */
const SILENCE = 1000;
const LONGEST = 10_000;

/** A lease that has a real connection, or is getting one. */
interface Taken {
  scope: Scope;
  activeAt: number;
  /** Set once it has been waited for in vain, as is a transaction that a hook leaves open. */
  isLasting?: boolean;
}

interface OpenTransaction {
  readonly scope: Scope;
  readonly lease: Lease;
  /** Whether the pool goes on handing its connection out: after a raw `BEGIN`, and in memory. */
  readonly isShared: boolean;
  /** They take effect at its commit, which may come after a snapshot has looked. */
  readonly statements: Set<ParsedSql>;
  /** The scopes inside its own that have used it, and each one's savepoint. */
  readonly savepoints: Map<Scope, string>;
}

/** Follows the application's use of real connections to one copy, and ends it with each scope. */
export class RealConnections {
  readonly sessions: SessionState;
  private readonly taken = new Map<Lease, Taken>();
  private readonly running = new Map<
    Promise<unknown>,
    { lease?: Lease; origin: Scope | undefined }
  >();
  private readonly transactions = new Map<object, OpenTransaction>();
  private savepoints = 0;

  constructor(
    private readonly engine: Engine,
    private readonly copy: { changes: Changes; inMemory: boolean; dialect: { hasServer: boolean } },
  ) {
    this.sessions = new SessionState(engine);
  }

  get isInUse(): boolean {
    return this.taken.size + this.running.size + this.transactions.size > 0;
  }

  /** Whether `end` has anything to do for the scope. */
  isUsedBy(scope: Scope): boolean {
    return (
      this.sessions.isChangedBy(scope) ||
      [...this.taken.values()].some((taken) => taken.scope === scope) ||
      [...this.transactions.values()].some((it) => it.scope === scope || it.savepoints.has(scope))
    );
  }

  get held(): object[] {
    return [...this.taken.keys()].flatMap(({ connection }) => connection ?? []);
  }

  get hasTransaction(): boolean {
    return this.transactions.size > 0;
  }

  /** Whether a pool may hand out a connection that is in a transaction of an outer scope. */
  sharesTransaction(scope: Scope): boolean {
    return [...this.transactions.values()].some((open) => open.isShared && open.scope !== scope);
  }

  isInOuterTransaction(scope: Scope, { connection }: Lease): boolean {
    return (this.transactions.get(connection!)?.scope ?? scope) !== scope;
  }

  /** The scope of a lease that background work holds for a moment, and that `drain` waits for. */
  awaitedIn(lease: Lease): Scope | undefined {
    const { origin, purpose } = lease;
    const taken = this.taken.get(lease);
    const isBackground =
      !origin || (origin.undoneWith.state === 'open' && !origin.undoneWith.isTrial);
    return isBackground && purpose !== 'driver' && !taken?.isLasting ? taken?.scope : undefined;
  }

  hasAwaited(except?: Lease): boolean {
    return [...this.taken.keys()].some((lease) => lease !== except && this.awaitedIn(lease));
  }

  get isBusy(): boolean {
    return this.running.size > 0 || this.hasAwaited();
  }

  /** Gives the lease a connection of its pool. */
  async acquire(scope: Scope, lease: Lease): Promise<void> {
    this.taken.set(lease, { scope, activeAt: Infinity });
    // The ORM's own question for the server's version is not the application's.
    const connection = await runAsOurs(() => lease.pool.acquire(lease.options));
    this.noteActive(lease);
    if (this.taken.has(lease)) return void (lease.connection = connection);
    lease.pool.release(connection);
    throw new LeftoverWorkError('Its scope ended while it waited for a connection.');
  }

  /** Tells whether the lease still had its connection, which its scope's end takes back. */
  noteReturned(lease: Lease): boolean {
    if (
      this.transactions.get(lease.connection!)?.lease === lease &&
      lease.purpose === 'transaction'
    )
      this.transactions.delete(lease.connection!);
    return this.taken.delete(lease) && lease.connection !== undefined;
  }

  /** Sends a statement, after taking a connection for it if the lease has none. */
  send(
    scope: Scope,
    origin: Scope | undefined,
    lease: Lease,
    statement: Statement,
  ): Promise<unknown> {
    if (!isControl(statement.parsed)) this.copy.changes.noteStatement(statement.parsed);
    return this.noteRunning(this.sendNow(scope, lease, statement), origin, lease);
  }

  noteRunning<Answer>(answer: Promise<Answer>, origin?: Scope, lease?: Lease): Promise<Answer> {
    this.running.set(answer, { lease, origin });
    const forget = () => (this.running.delete(answer), this.noteActive(lease));
    answer.then(forget, forget);
    return answer;
  }

  /** Waits for the statements that are running now, and the leases that background work has now. */
  async drain(except?: Lease): Promise<void> {
    const deadline = real.now() + LONGEST;
    const leases = [...this.taken.keys()].filter((lease) => lease !== except);
    const answers = [...this.running.keys()];
    const isAtWork = () =>
      answers.some((answer) => this.running.has(answer)) ||
      leases.some((lease) => this.awaitedIn(lease) && this.silenceOf(lease) < SILENCE);
    while (isAtWork() && real.now() < deadline) {
      await new Promise((resolve) => real.setTimeout(resolve, 1));
    }
    for (const [lease, taken] of this.taken) taken.isLasting ||= leases.includes(lease);
  }

  /** Stops the statements of scopes that have ended, which would hold up every test after them. */
  async stopLeftovers(): Promise<void> {
    const left = [...this.running].filter(([, { origin }]) => hasEnded(origin));
    if (left.length === 0) return;
    const all = Promise.allSettled(left.map(([answer]) => answer));
    warnOfLeftover(
      left[0][1].origin!,
      'ended while a statement was running. Its writes were undone.',
    );
    if (!(await settlesWithin(all, GRACE))) {
      for (const [, { lease }] of left)
        if (lease?.connection) cancel(this.engine, lease.connection, lease.pool);
      await settlesWithin(all, CANCEL_PATIENCE);
    }
    for (const [answer] of left) this.running.delete(answer);
  }

  /** Ends what a scope has left open. */
  async end(scope: Scope): Promise<void> {
    const send = (connection: object, sql: string) =>
      this.engine.query(connection, sql).catch(() => undefined);
    for (const [connection, open] of this.transactions) {
      const savepoint = open.savepoints.get(scope);
      open.savepoints.delete(scope);
      if (savepoint) await send(connection, `ROLLBACK TO ${savepoint}`);
      if (open.scope !== scope) continue;
      warnOfLeftover(scope, 'left a transaction open. It was rolled back.');
      this.transactions.delete(connection);
      if (open.isShared) await send(connection, 'ROLLBACK');
    }
    for (const [lease, taken] of this.taken) {
      if (taken.scope !== scope) continue;
      const { origin, purpose, connection, pool } = lease;
      if (purpose === 'driver' && !hasEnded(origin) && scope.parent) {
        taken.scope = scope.parent;
        continue;
      }
      if (purpose === 'driver' && this.copy.dialect.hasServer && scope.kind === 'test')
        warnOfLeftover(scope, 'left work running on the driver’s connection. That was closed.');
      this.taken.delete(lease);
      if (connection) await pool.destroy(connection);
    }
  }

  private noteActive(lease: Lease | undefined): void {
    const taken = lease && this.taken.get(lease);
    if (taken) taken.activeAt = real.now();
  }

  private silenceOf(lease: Lease): number {
    const isRunning = [...this.running.values()].some((one) => one.lease === lease);
    return isRunning ? 0 : real.now() - this.taken.get(lease)!.activeAt;
  }

  private async sendNow(scope: Scope, lease: Lease, statement: Statement): Promise<unknown> {
    if (!lease.connection) await this.acquire(scope, lease);
    const { parsed, values } = statement;
    const connection = lease.connection!;
    let open = this.transactions.get(connection);
    const begins = !open && parsed.kind === 'begin';
    if (begins) {
      const isShared = lease.purpose !== 'transaction' || this.copy.inMemory;
      open = { scope, lease, isShared, statements: new Set(), savepoints: new Map() };
      this.transactions.set(connection, open);
    } else if (open && parsed.kind === 'commit') {
      for (const sent of open.statements) this.copy.changes.noteStatement(sent);
    } else if (open && parsed.kind !== 'rollback') {
      if (!isControl(parsed)) open.statements.add(parsed);
      if (open.scope !== scope && !open.savepoints.has(scope)) await this.mark(scope, open);
    }
    const answer = await statement.send(connection).catch((error: unknown) => {
      if (begins) this.transactions.delete(connection);
      this.sessions.noteFailed(scope, lease.pool, parsed);
      throw error;
    });
    // A file's connection for a transaction is closed with it.
    if (this.copy.dialect.hasServer || this.copy.inMemory || lease.purpose !== 'transaction')
      this.sessions.note(scope, lease.pool, connection, parsed, values);
    if (open && parsed.kind === 'rollback' && this.engine.undoesSettings)
      this.sessions.noteUndone(open.statements);
    const ends = parsed.kind === 'commit' || parsed.kind === 'rollback';
    if (ends && !/\band\s+chain\b/.test(parsed.masked)) this.transactions.delete(connection);
    return answer;
  }

  /** Putting the copy back cannot undo what is not committed, so a savepoint has to. */
  private async mark(scope: Scope, { savepoints, lease }: OpenTransaction): Promise<void> {
    const name = `factory_jest_scope_${++this.savepoints}`;
    savepoints.set(scope, name);
    // An aborted transaction takes none, and has nothing more to undo.
    await this.engine.query(lease.connection!, `SAVEPOINT ${name}`).catch(() => undefined);
  }
}
