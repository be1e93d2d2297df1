import type { Scope } from '../../scope/scope';
import type { Engine, Rewind } from './engine';
import { LeftoverWorkError, TransactionLostError } from '../errors';
import { History } from './history';
import { titleOf, warnOfLeftover } from '../work/leftovers';
import { replay } from './replay';
import type { ConnectionSource } from '../connection/source';

/** The pinned connection and the outer transaction on it, with a savepoint for each busy scope. */
export class OuterTransaction {
  readonly history = new History();
  held: { connection: object; source: ConnectionSource } | undefined;
  lastSource: ConnectionSource | undefined;
  /** What `putDown` gave, while it holds for the committed state. It spares the engine a reading. */
  knowledge: unknown;
  /** Scopes whose rows are gone or unsound. Their statements get the error until they end. */
  private readonly broken = new Map<Scope, unknown>();
  /** Counters that could not be put back, for want of a connection. */
  private owed: Rewind;

  constructor(readonly engine: Engine) {}

  /** Whether a statement of `scope` can run with no more ado. */
  isReady(scope: Scope): boolean {
    return this.history.frames.at(-1)?.scope === scope && !!this.held && this.broken.size === 0;
  }

  /** Has a live connection, with nothing on it of scopes that have ended. */
  async connectFor(scope: Scope, source: ConnectionSource): Promise<void> {
    if (this.broken.size > 0 || this.history.frames.length > 0) await this.unwind();
    for (const error of this.broken.values()) throw error;
    if (this.isReady(scope)) return;
    // It died while no test was using it, so nobody need notice.
    if (this.held && !this.held.source.pool.isAlive(this.held.connection)) await this.drop();
    if (!this.held) await this.connect(source);
  }

  async prepare(scope: Scope, source: ConnectionSource): Promise<void> {
    const { engine, history } = this;
    await this.connectFor(scope, source);
    if (this.isReady(scope)) return;
    // A new transaction has a new now().
    await this.endIfEmpty();
    await history.mark(engine, scope);
  }

  /** Ends the transaction if it has nothing to keep. A write that failed may have used an id up. */
  async endIfEmpty(): Promise<void> {
    const { engine, history } = this;
    if (history.entries.length === 0 || history.open.size > 0 || history.hasWrites) return;
    if (history.frames.some(({ counters }) => counters)) return;
    await engine.end('ROLLBACK');
    history.cut(0);
  }

  /** Rolls back every scope that has ended. */
  async unwind(): Promise<void> {
    const { engine, history } = this;
    for (const scope of this.broken.keys()) if (scope.state !== 'open') this.broken.delete(scope);
    for (const transaction of history.open) {
      const { scope } = transaction;
      if (scope.state === 'open') continue;
      history.open.delete(transaction);
      if (!(transaction.doom instanceof TransactionLostError)) {
        warnOfLeftover(scope, 'left a transaction open. It was rolled back.');
      }
      transaction.doom = new LeftoverWorkError(
        `This transaction was rolled back when ${titleOf(scope)} ended.`,
      );
    }
    const index = history.frames.findIndex(({ scope }) => scope!.state !== 'open');
    if (index < 0) return;
    const frame = history.frames[index];
    const rewind = history.countersFrom(index);
    history.cut(history.entries.lastIndexOf(frame));
    for (const transaction of history.open) transaction.needsMark = true;
    this.owed = rewind ?? this.owed;
    if (!this.held) return;
    await (index === 0 ? engine.end('ROLLBACK', rewind) : engine.rollBackTo(frame.name, rewind));
    this.owed = undefined;
  }

  /** Gives up a connection that failed. What outer scopes wrote is made again on the next one. */
  async lose(scope: Scope, error: TransactionLostError): Promise<void> {
    if (scope.state === 'open') this.broken.set(scope, error);
    for (const transaction of this.history.open) transaction.doom ??= error;
    await this.drop();
  }

  /** Runs SQL between two outer transactions, if the first holds nothing. */
  readonly outsideTransaction = async (sql: string): Promise<boolean> => {
    if (this.history.hasWrites) return false;
    await this.engine.end('ROLLBACK');
    await this.engine.select(sql).finally(() => this.rebuild());
    return true;
  };

  /** Hands the connection back. The history stays, and is made again when next needed. */
  async putDown(): Promise<unknown> {
    const { engine, held, history, knowledge } = this;
    this.knowledge = undefined;
    if (!held) return knowledge;
    try {
      if (history.entries.length > 0) await engine.end('ROLLBACK', history.countersFrom(0));
      if (!history.hasWrites && history.open.size === 0) history.cut(0);
      const closed = await engine.close();
      this.held = undefined;
      await held.source.pool[closed.isSpoilt ? 'destroy' : 'release'](held.connection);
      return closed.knowledge;
    } catch {
      return this.drop();
    }
  }

  /** Really commits what the history holds, for real connections to see. */
  async commit(source: ConnectionSource): Promise<void> {
    if (!this.held) await this.connect(source);
    await this.engine.end('COMMIT');
    this.history.cut(0);
  }

  async drop(): Promise<void> {
    const { held } = this;
    this.held = undefined;
    await held?.source.pool.destroy(held.connection);
  }

  private async connect(source: ConnectionSource): Promise<void> {
    const { engine, history } = this;
    const connection = await source.take();
    this.held = { connection, source };
    this.lastSource = source;
    const { knowledge } = this;
    this.knowledge = undefined;
    try {
      await engine.open(connection as never, knowledge as never);
      await engine.rewind(history.countersFrom(0));
      await this.rebuild();
      await engine.rewind(this.owed);
      this.owed = undefined;
    } catch (error) {
      const innermost = history.frames.at(-1)?.scope;
      if (innermost && !(error instanceof TransactionLostError)) this.broken.set(innermost, error);
      await this.drop();
      throw error;
    }
  }

  private async rebuild(): Promise<void> {
    const { entries } = this.history;
    if (entries.length === 0) return;
    await this.engine.begin();
    await replay(
      this.engine,
      entries.slice(1),
      'Earlier writes had to be made again on a new connection',
    );
  }
}
