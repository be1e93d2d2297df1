// What the open scopes have done to a worker's copy. Only the innermost is ever uncommitted. It goes
// real with a COMMIT, and from then on the copy has to be put back when it ends.
import type { Scope } from '../../scope/scope';
import { currentScope, originScope } from '../../scope/stack';
import type { Changes } from '../restore/changes';
import type { Restore, SnapshotStack, State } from '../restore/snapshot-stack';
import type { Dialect } from '../dialect';
import { LeftoverWorkError, TransactionLostError } from '../errors';
import type { IsolationMode } from './mode';
import type { Engine } from '../rollback/engine';
import { PinnedConnection } from '../rollback/pinned-connection';
import { PlainTables } from '../rollback/plain-tables';
import type { ParsedSql } from '../sql/parse';
import { runAsOurs } from '../work/flow';
import { real } from '../work/real-timers';
import { reportRealScope, undoStep } from './events';
import type { Lease } from './lease';
import { probeInTheWay, Queue } from './queue';
import { RealConnections } from './real-connections';

/** What this needs of a copy. */
export interface Restorable {
  readonly dialect: Dialect;
  readonly inMemory: boolean;
  readonly isolation: IsolationMode;
  readonly keepsIds: boolean;
  readonly changes: Changes;
  readonly snapshots: SnapshotStack;
  distrust(): void;
}

/** What one scope has done to the copy. */
export interface Use {
  readonly scope: Scope;
  /** Set once it has gone real. */
  restore?: Restore;
  /** Why it did. A hook's writes need no reason. */
  reason?: string;
  /** Whether it used the copy out of our sight, and so may again at any moment. */
  hasUnseen?: boolean;
  /** Set once its rows are gone or unsound. Its statements get this error until it ends. */
  failure?: unknown;
  /** The milliseconds spent on going real and on putting the copy back. */
  cost: number;
}

/** The pinned connection's transaction: whose it is, the state before it, and what it was sent. */
interface Uncommitted {
  readonly use: Use;
  readonly before: State;
  readonly statements: Set<ParsedSql>;
}

export class CopyScopes {
  readonly engine: Engine;
  readonly pinned: PinnedConnection;
  readonly tables: PlainTables;
  readonly connections: RealConnections;
  readonly queue = new Queue();
  private readonly uses = new Map<Scope, Use>();
  uncommitted: Uncommitted | undefined;
  /** While the copy is noted or put back, first background work ends, and then nothing else runs. */
  pause: 'draining' | 'alone' | undefined;

  constructor(readonly copy: Restorable) {
    this.engine = copy.dialect.createEngine({ isShared: false, keepsIds: copy.keepsIds });
    this.pinned = new PinnedConnection(this.engine);
    this.tables = new PlainTables(this.engine, copy.dialect.syntax);
    this.connections = new RealConnections(this.engine, copy);
    copy.changes.isWatched = true;
  }

  unpin(): Promise<void> {
    this.tables.forget();
    return this.queue.add(() => this.releasePinned());
  }

  /** Notes the state that the scope which has just begun goes back to, outside its time limit. */
  prepare(): Promise<void> | undefined {
    const scope = currentScope();
    if (scope !== scope?.undoneWith) return undefined;
    if (this.copy.snapshots.known && !this.connections.isBusy) return undefined;
    return this.queue.add(async () => void (await this.noteState()));
  }

  /** Goes real for another connection. Unless its statements are seen, it may change anything. */
  goRealFor(reason: string, isSeen = false): Promise<void> {
    return this.queue.addFor(originScope(), async () => {
      const use = this.innermost();
      await this.goReal(use, reason);
      if (!isSeen) this.noteUnseen(use);
    });
  }

  /** Whether another connection can go ahead with no waiting. */
  isRealNow(): boolean {
    const use = this.uses.get(currentScope()!.undoneWith);
    return !!use?.restore && !this.pinned.connection && this.canGoRealNow();
  }

  /** Whether nothing is uncommitted, and the state to go back to is known. */
  canGoRealNow(): boolean {
    if (this.uncommitted || this.pause || probeInTheWay(originScope())) return false;
    return !!(this.uses.get(currentScope()!.undoneWith)?.restore ?? this.copy.snapshots.known);
  }

  /** As `goRealFor`, for what cannot wait. */
  goRealNow(reason: string, isSeen = false): boolean {
    if (!this.canGoRealNow()) return false;
    const [use, { snapshots }] = [this.innermost(), this.copy];
    use.reason ??= this.whyAskedFor(use.scope) ?? reason;
    use.restore ??= snapshots.preserveNow(snapshots.known!);
    if (!isSeen) this.noteUnseen(use);
    if (this.pinned.connection) this.queue.add(() => this.goReal(use)).catch(() => undefined);
    return true;
  }

  /** A statement of any open scope joins the innermost one, until that has been undone. */
  innermost(): Use {
    let scope = currentScope()?.undoneWith;
    while (scope && scope.state !== 'open' && !this.uses.has(scope))
      scope = scope.parent?.undoneWith;
    if (!scope) throw new LeftoverWorkError('The file has ended.');
    let use = this.uses.get(scope);
    if (use?.failure) throw use.failure;
    if (use) return use;
    this.uses.set(scope, (use = { scope, cost: 0 }));
    scope.onLeave(() => this.undo(use));
    return use;
  }

  /** An experiment is rolled back if it can be, whatever was asked for. */
  whyAskedFor({ realTransactions, kind }: Scope): string | undefined {
    if (realTransactions) return 'useRealTransactions()';
    return this.copy.isolation === 'commit' && kind !== 'probe' ? "isolation: 'commit'" : undefined;
  }

  /** With the pinned connection, the rows of its transaction are lost. */
  follow<Answer>(use: Use, origin: Scope | undefined, step: Promise<Answer>): Promise<Answer> {
    return this.pinned.follow(origin, step).catch((error: unknown) => {
      if (error instanceof TransactionLostError && this.uncommitted) {
        const owner = this.uncommitted.use;
        owner.failure = error;
        if (owner !== use) owner.scope.fail(error);
      }
      throw error;
    });
  }

  private noteUnseen(use: Use): void {
    use.hasUnseen = true;
    this.copy.changes.noteUnseen();
    this.tables.noteSchemaChange(use.scope);
  }

  /** Commits what the scope has written, after noting how to take that back when it ends. */
  async goReal(use: Use, reason?: string, asking?: Lease): Promise<void> {
    if (use.restore && !this.pinned.connection) return;
    const start = real.now();
    if (!use.restore) use.reason ??= this.whyAskedFor(use.scope) ?? reason;
    try {
      const own = this.uncommitted?.use === use ? this.uncommitted : undefined;
      if (!use.restore) {
        const before = own?.before ?? (await this.noteState(asking));
        use.restore ??= await runAsOurs(() =>
          undoStep('commit', () => this.copy.snapshots.preserve(before)),
        );
        if (
          use.scope.kind === 'probe' &&
          this.uses.get(use.scope.parent?.undoneWith as Scope)?.hasUnseen
        )
          this.noteUnseen(use);
      }
      if (own) {
        for (const parsed of own.statements) this.copy.changes.noteStatement(parsed);
        await this.pinned.commit().finally(() => (this.uncommitted = undefined));
      }
      await this.releasePinned();
    } catch (error) {
      use.scope.fail((use.failure = error));
      throw error;
    } finally {
      use.cost += real.now() - start;
    }
  }

  /** The committed state, once it holds all that the scopes around the innermost have written. */
  async noteState(asking?: Lease): Promise<State> {
    if (this.uncommitted) await this.goReal(this.uncommitted.use, 'an experiment of a matcher');
    const { snapshots } = this.copy;
    if (snapshots.known && !this.connections.isBusy) return snapshots.known;
    return this.alone(asking, async () => {
      if (!snapshots.known) await this.releasePinned();
      return runAsOurs(() => undoStep('note', () => snapshots.note()));
    });
  }

  private async alone<Answer>(
    asking: Lease | undefined,
    work: () => Promise<Answer>,
  ): Promise<Answer> {
    try {
      this.pause = 'draining';
      await this.connections.drain(asking);
      this.pause = 'alone';
      return await work();
    } finally {
      this.pause = undefined;
    }
  }

  private releasePinned(): Promise<void> {
    const cause = this.engine.overdue.length > 0 ? 'ids' : undefined;
    return undoStep(
      () => cause,
      () => this.pinned.release(),
    ).catch((error: unknown) => {
      this.copy.distrust();
      throw error;
    });
  }

  private async undo(use: Use): Promise<void> {
    const { scope } = use;
    const { connections, pinned } = this;
    void pinned.stopLeftover();
    if (connections.isInUse) await connections.stopLeftovers();
    // Here background work can still send a statement that its transaction is waiting for.
    if (use.restore && connections.isBusy) await connections.drain();
    await this.queue.add(async () => {
      const start = real.now();
      try {
        if (this.uncommitted?.use === use)
          await undoStep('rollback', () => pinned.rollBack()).finally(
            () => (this.uncommitted = undefined),
          );
        if (!use.restore && !connections.isUsedBy(scope)) return;
        await this.alone(undefined, async () => {
          if (use.hasUnseen) this.copy.changes.noteUnseen();
          await connections.end(scope);
          if (!this.uncommitted) await this.releasePinned().catch((error) => scope.fail(error));
          await connections.sessions.end(scope, connections.held);
          if (use.restore) await runAsOurs(() => undoStep((way) => way, use.restore!));
          await connections.sessions.resume();
        });
      } finally {
        this.uses.delete(scope);
        const { reason, cost } = use;
        if (reason) reportRealScope({ scope, reason, cost: cost + real.now() - start });
      }
    });
  }
}
