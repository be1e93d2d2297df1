import type { Scope } from '../../scope/scope';
import type { RealPool } from '../connection/pool';
import type { Engine } from '../rollback/engine';
import type { ParsedSql } from '../sql/parse';
import { runAsOurs } from '../work/flow';
import { warnOfLeftover } from '../work/leftovers';
import { settlesWithin } from '../work/real-timers';
import type { Changes } from './changes';
import { mayChangeSession } from './plain-sql';
import { WriterTurns } from './turns';

/** A real connection, with the pool that it came from. */
export interface Pooled {
  readonly connection: object;
  readonly pool: RealPool;
}

interface OpenTransaction {
  /** The scope that began it. */
  readonly scope: Scope;
  /** Whether it was begun with plain SQL, on a connection that the pool goes on handing out. */
  readonly isRaw: boolean;
  /** They take effect at its commit, which may come after a snapshot has looked. */
  readonly statements: Set<ParsedSql>;
}

/** What one scope did on real connections that outlasts a statement. */
class Traces {
  /** Connections that were taken and not yet given back. */
  readonly taken = new Map<object, RealPool>();
  readonly running = new Map<Promise<unknown>, Pooled>();
  /** Pools whose connections may carry something of the scope. */
  readonly changed = new Set<RealPool>();
  /** Its savepoints in transactions that an outer scope began. */
  readonly savepoints = new Map<object, string>();
  /** Whether it surely left something on a connection, which the scopes inside it may rely on. */
  hasSessionState = false;
}

/** Follows the application's use of real connections, and ends it with each scope. */
export class RealConnections {
  private readonly traces = new Map<Scope, Traces>();
  private readonly transactions = new Map<object, OpenTransaction>();
  private readonly takenBack = new WeakSet<object>();
  private readonly turns = new WriterTurns();
  private savepoints = 0;

  constructor(
    private readonly engine: Engine,
    private readonly changes: Changes,
  ) {}

  /** Whether a scope around this one left something that only a pool's connections have. */
  inheritsSession(scope: Scope): boolean {
    for (const [owner, { hasSessionState }] of this.traces) {
      if (hasSessionState && owner !== scope) return true;
    }
    return this.inheritsRawTransaction(scope);
  }

  /** Whether a pool may hand out a connection on which an outer scope sent a `BEGIN` of its own. */
  inheritsRawTransaction(scope: Scope): boolean {
    for (const open of this.transactions.values())
      if (open.isRaw && open.scope !== scope) return true;
    return false;
  }

  isInOuterTransaction(scope: Scope, connection: object): boolean {
    return (this.transactions.get(connection)?.scope ?? scope) !== scope;
  }

  /** `isBare` is for one that the application uses itself, out of our sight. */
  noteTaken(scope: Scope, { connection, pool }: Pooled, isBare: boolean): void {
    const traces = this.tracesOf(scope);
    traces.taken.set(connection, pool);
    if (isBare) traces.changed.add(pool);
  }

  /** Returns whether the connection had already been taken back, at the end of its scope. */
  noteReturned(connection: object): boolean {
    for (const { taken } of this.traces.values()) taken.delete(connection);
    if (this.transactions.get(connection)?.isRaw === false) this.endTransaction(connection);
    return this.takenBack.delete(connection);
  }

  /** Sends a statement of the application. With `takesTurns`, it waits for a database's one writer. */
  send<Answer>(
    scope: Scope,
    pooled: Pooled,
    parsed: ParsedSql,
    takesTurns: boolean,
    send: () => Promise<Answer>,
  ): Promise<Answer> {
    const { connection } = pooled;
    const traces = this.tracesOf(scope);
    const followed = async () => {
      if (this.isInOuterTransaction(scope, connection)) await this.mark(traces, connection);
      const wasOpen = this.transactions.has(connection);
      this.follow(scope, pooled, parsed);
      const answer = await send().catch((error: unknown) => {
        if (parsed.kind === 'begin' && !wasOpen) this.endTransaction(connection);
        throw error;
      });
      const ends = parsed.kind === 'commit' || parsed.kind === 'rollback';
      if (ends && !/\band\s+chain\b/.test(parsed.masked)) this.endTransaction(connection);
      return answer;
    };
    const answer = takesTurns
      ? this.turns.run(connection, parsed, () => this.transactions.has(connection), followed)
      : followed();
    traces.running.set(answer, pooled);
    const forget = () => traces.running.delete(answer);
    answer.then(forget, forget);
    return answer;
  }

  /** Notes what a statement may leave on its connection. */
  noteSession(scope: Scope, pool: RealPool, parsed: ParsedSql): void {
    const { plain } = this.engine;
    if (!mayChangeSession(parsed, plain)) return;
    const traces = this.tracesOf(scope);
    traces.changed.add(pool);
    traces.hasSessionState ||= (parsed.parts ?? [parsed]).some(({ masked }) =>
      plain.sessionState.test(masked),
    );
  }

  /** Stops what a scope left running or open. Returns the pools whose connections have to go. */
  async clear(scope: Scope): Promise<RealPool[]> {
    const traces = this.traces.get(scope);
    if (!traces) return [];
    const { taken, running, changed, savepoints } = traces;
    if (running.size > 0) await this.stop(scope, running);
    this.traces.delete(scope);
    this.turns.reset();
    for (const [connection, name] of savepoints) {
      await this.engine.execOn(connection, `ROLLBACK TO ${name}`).catch(() => undefined);
    }
    for (const [connection, open] of this.transactions) {
      if (open.scope !== scope) continue;
      warnOfLeftover(scope, 'left a transaction open. It was rolled back.');
      this.endTransaction(connection);
      if (open.isRaw) await this.engine.execOn(connection, 'ROLLBACK').catch(() => undefined);
    }
    for (const connection of taken.keys()) this.takenBack.add(connection);
    await Promise.allSettled([...taken].map(([connection, pool]) => pool.destroy(connection)));
    return this.inheritsSession(scope) ? [] : [...changed];
  }

  private tracesOf(scope: Scope): Traces {
    let traces = this.traces.get(scope);
    if (!traces) this.traces.set(scope, (traces = new Traces()));
    return traces;
  }

  private follow(scope: Scope, { connection, pool }: Pooled, parsed: ParsedSql): void {
    this.noteSession(scope, pool, parsed);
    const open = this.transactions.get(connection);
    if (open && parsed.kind === 'commit') {
      for (const statement of open.statements) this.changes.noteStatement(statement);
    } else if (open) {
      open.statements.add(parsed);
    } else if (parsed.kind === 'begin') {
      const isRaw = !pool.isForTransaction(connection);
      this.transactions.set(connection, { scope, isRaw, statements: new Set() });
    }
  }

  private endTransaction(connection: object): void {
    this.transactions.delete(connection);
    this.turns.release(connection);
    for (const { savepoints } of this.traces.values()) savepoints.delete(connection);
  }

  /** Putting the copy back cannot undo what is not committed, so a savepoint has to. */
  private async mark({ savepoints }: Traces, connection: object): Promise<void> {
    if (savepoints.has(connection)) return;
    const name = `factory_jest_scope_${++this.savepoints}`;
    savepoints.set(connection, name);
    // An aborted transaction takes none, and has nothing more to undo.
    await this.engine.execOn(connection, `SAVEPOINT ${name}`).catch(() => undefined);
  }

  /** A statement that outlasts its test would hold up the restore, and every test after it. */
  private async stop(scope: Scope, running: Traces['running']): Promise<void> {
    warnOfLeftover(scope, 'ended while a statement was running. Its writes were undone.');
    const all = Promise.allSettled(running.keys());
    if (await settlesWithin(all, 250)) return;
    for (const { connection, pool } of running.values()) {
      const aside: RealPool['aside'] = (work) => runAsOurs(() => pool.aside(work));
      this.engine.cancel(connection, aside).catch(() => undefined);
    }
    await settlesWithin(all, 2000);
  }
}
