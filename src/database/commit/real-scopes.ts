import type { Scope } from '../../scope/scope';
import type { Dialect, Placement } from '../dialect';
import type { IsolationMode } from '../isolation-mode';
import type { PinnedConnection } from '../rollback/pinned-connection';
import type { ParsedSql } from '../sql/parse';
import type { Restore } from '../template/store';
import { runAsOurs } from '../work/flow';
import { real } from '../work/real-timers';
import type { Changes } from './changes';
import { reportRealScope } from './events';
import { commitAgain, Journal, type JournalEntry } from './journal';
import { mayChangeSchema } from './plain-sql';
import { PlainTables } from './plain-tables';
import { RealConnections } from './real-connections';

/** A database whose scopes are undone. */
export interface Isolatable extends Placement {
  readonly dialect: Dialect;
  readonly isolation: IsolationMode;
  readonly changes: Changes;
  /** Notes the committed state, and returns the step that puts it back. */
  preserve(): Promise<Restore>;
  /** The same at once, if that state is known without looking. */
  preserveNow?(): Restore | undefined;
  readonly canPreserveNow?: boolean;
}

/** What is known of a scope that has committed, or has used a real connection. */
interface Entered {
  /** Set if its own statements commit. An outer scope's rows may be committed for an inner one. */
  reason?: string;
  ready?: Promise<void>;
  isReady?: boolean;
  restore?: Restore;
  /** Whether it used the copy out of our sight, and so may again at any moment. */
  hasUnseen?: boolean;
  /** What the engine knew of the database, which holds again after the restore. */
  knowledge?: unknown;
  cost: number;
}

/** The scopes that really commit: the pinned connection stands aside, and the copy is put back after. */
export class RealScopes {
  readonly journal = new Journal();
  readonly tables: PlainTables;
  readonly connections: RealConnections;
  private readonly entered = new Map<Scope, Entered>();
  private isRestoring = false;

  constructor(
    readonly copy: Isolatable,
    private readonly pinned: PinnedConnection,
  ) {
    copy.changes.isWatched = true;
    this.tables = new PlainTables(pinned.engine);
    this.connections = new RealConnections(pinned.engine, copy.changes);
  }

  /** Whether a scope goes real by itself where the rollback cannot be sure. */
  get isAutomatic(): boolean {
    return this.copy.isolation !== 'rollback';
  }

  /** Whether the user asked for real transactions. An experiment is still rolled back if it can be. */
  wasAskedFor(scope: Scope): boolean {
    return scope.realTransactions || (this.copy.isolation === 'commit' && scope.kind !== 'probe');
  }

  isReal(scope: Scope): boolean {
    if (this.wasAskedFor(scope)) return true;
    if (this.entered.size === 0) return false;
    const hasGone = this.entered.get(scope)?.reason !== undefined;
    return hasGone || (this.isAutomatic && this.connections.inheritsSession(scope));
  }

  /** Whether a scope's statements may commit with no more ado. */
  isReady(scope: Scope): boolean {
    return this.entered.get(scope)?.isReady === true && !this.isRestoring;
  }

  /** An in-memory database has one connection, so even its real commits use the pinned one. */
  keepsPinned(scope: Scope): boolean {
    return this.copy.inMemory && !this.wasAskedFor(scope);
  }

  /** Snapshots nest. So work of an outer scope counts as that of the innermost which has written. */
  place(scope: Scope): Scope {
    for (const other of [this.journal.lastScope, ...this.entered.keys()]) {
      if (other?.state === 'open' && other.isInside(scope)) scope = other;
    }
    return scope;
  }

  /** Resolves once statements may commit in `scope`. */
  async enter(scope: Scope, reason?: string): Promise<void> {
    const entered = this.entryOf(scope);
    const asked = scope.realTransactions ? 'useRealTransactions()' : "isolation: 'commit'";
    entered.reason ??= this.wasAskedFor(scope) ? asked : (reason ?? 'a session’s state around it');
    entered.ready ??= this.timed(entered, () => this.handOver(scope)).catch((error: unknown) => {
      scope.fail(error);
      throw error;
    });
    await entered.ready;
    if (this.isRestoring) await this.pinned.exclusively(async () => {});
    // A probe or a rolled-back block may have pinned a connection since.
    if (this.pinned.outer.held && !this.keepsPinned(scope)) {
      await this.pinned.exclusively(() => this.putDown());
    }
  }

  /** Whether `enterNow` would succeed: nothing is uncommitted, and the state before is known. */
  canEnterNow(scope: Scope): boolean {
    if (this.pinned.outer.history.entries.length > 0 || this.isRestoring) return false;
    const { restore, ready } = this.entered.get(scope) ?? {};
    return restore ? !ready || this.isReady(scope) : !ready && !!this.copy.canPreserveNow;
  }

  /** As `enter`, for what cannot wait. */
  enterNow(scope: Scope, reason: string): boolean {
    if (!this.canEnterNow(scope)) return false;
    const entered = this.entryOf(scope);
    entered.restore ??= this.copy.preserveNow!();
    this.enter(scope, reason).catch(() => undefined);
    return (entered.isReady = true);
  }

  /** Notes a statement that is about to commit. */
  noteStatement(scope: Scope, parsed: ParsedSql): void {
    this.entryOf(scope);
    this.copy.changes.noteStatement(parsed);
    if (mayChangeSchema(parsed)) this.noteSchemaChange(scope);
  }

  /** Notes that the scope uses the copy out of our sight. */
  noteUnseen(scope: Scope): void {
    this.entryOf(scope).hasUnseen = true;
    this.copy.changes.noteUnseen();
    this.noteSchemaChange(scope);
  }

  /** Has what the scope does on real connections cleared when it ends. */
  watch(scope: Scope): void {
    this.entryOf(scope);
  }

  private noteSchemaChange(scope: Scope): void {
    this.tables.noteSchemaChange(scope);
    for (const entered of this.entered.values()) entered.knowledge = undefined;
  }

  private entryOf(scope: Scope): Entered {
    let entered = this.entered.get(scope);
    if (entered) return entered;
    this.entered.set(scope, (entered = { cost: 0 }));
    scope.onLeave(() => this.leave(scope, entered));
    return entered;
  }

  private timed(entered: Entered, work: () => Promise<void>): Promise<void> {
    return this.pinned.exclusively(async () => {
      const start = real.now();
      await work().finally(() => (entered.cost += real.now() - start));
    });
  }

  private async putDown(): Promise<unknown> {
    const { outer } = this.pinned;
    await outer.unwind();
    return outer.putDown();
  }

  /** Commits what each open scope has written, after noting how to take that back when it ends. */
  private async handOver(scope: Scope): Promise<void> {
    const { outer } = this.pinned;
    const source = outer.lastSource;
    let knowledge = await this.putDown();
    const preserve = async (owner: Scope) => {
      const entered = this.entryOf(owner);
      if (!entered.restore) {
        entered.restore = await runAsOurs(() => this.copy.preserve());
        entered.knowledge = knowledge;
      }
      knowledge = undefined;
    };
    if (scope.kind === 'probe' && this.entered.get(scope.parent!)?.hasUnseen)
      this.noteUnseen(scope);
    const writes = this.journal.drain();
    if (this.isAutomatic && !outer.history.hasTransactions) {
      outer.history.cut(0);
      // After `enterNow` it is too late for an outer scope's snapshot, and they changed no row.
      const isPreserved = this.entryOf(scope).restore !== undefined;
      for (const [owner, entries] of writes) {
        await preserve(isPreserved ? scope : owner);
        await this.commit(entries, this.keepsPinned(scope));
      }
    } else if (outer.history.hasWrites) {
      // The history alone knows what simulated transactions kept. It goes with the outermost scope.
      const owner = outer.history.frames[0].scope!;
      await preserve(owner);
      this.noteUnseen(owner);
      await outer.commit(source!);
      await outer.putDown();
    }
    await preserve(scope);
    this.entryOf(scope).isReady = true;
  }

  private async commit(entries: JournalEntry[], onPinned: boolean): Promise<void> {
    const [{ source }] = entries;
    const { pool } = source;
    for (const { scope, statement } of entries) this.noteStatement(scope, statement.parsed);
    const connection = await (onPinned
      ? source.take()
      : runAsOurs(() => pool.acquire({ useMaster: true })));
    try {
      await commitAgain(entries, connection);
    } catch (error) {
      await pool.destroy(connection);
      throw error;
    }
    pool.release(connection);
  }

  private async leave(scope: Scope, entered: Entered): Promise<void> {
    await entered.ready?.catch(() => undefined);
    const changed = await this.connections.clear(scope);
    const { restore, reason } = entered;
    try {
      if (!restore && changed.length === 0) return;
      this.isRestoring = true;
      this.pinned.stopRunning(scope);
      const putBack = async () => {
        await this.putDown();
        await Promise.all(changed.map((pool) => pool.renew()));
        if (entered.hasUnseen) this.copy.changes.noteUnseen();
        if (restore) await runAsOurs(restore);
        this.pinned.outer.knowledge = entered.knowledge;
      };
      await this.timed(entered, () => putBack().finally(() => (this.isRestoring = false)));
    } finally {
      this.entered.delete(scope);
      if (reason) reportRealScope({ scope, reason, cost: entered.cost });
    }
  }
}
