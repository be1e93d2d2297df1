import type { Scope } from '../../scope/scope';
import type { Engine, Rewind } from './engines/engine';
import { LeftoverWorkError, TransactionLostError } from './errors';
import { History } from './history';
import { titleOf, warnOfLeftover } from './leftovers';
import { replay } from './replay';
import type { Source } from './source';

/** The pinned connection and the outer transaction on it, with a savepoint for each busy scope. */
export class Frames {
  readonly history = new History();
  held: Awaited<ReturnType<Source['take']>> | undefined;
  /** Scopes whose rows are gone or unsound. Their statements get the error until they end. */
  private readonly broken = new Map<Scope, unknown>();
  /** Counters that could not be put back, for want of a connection. */
  private owed: Rewind;

  /** Whether a statement of `scope` can run with no more ado. */
  isReady(scope: Scope): boolean {
    return this.history.frames.at(-1)?.scope === scope && !!this.held && this.broken.size === 0;
  }

  async prepare(scope: Scope, source: Source): Promise<void> {
    await this.unwind();
    for (const error of this.broken.values()) throw error;
    const { history } = this;
    if (history.frames.at(-1)?.scope === scope && this.held) return;
    // It died while no test was using it, so nobody need notice.
    if (this.held && !this.held.isAlive()) await this.drop();
    const { engine } = this.held ?? (await this.connect(source));
    if (history.frames.at(-1)?.scope === scope) return;
    // Outer scopes that only read have nothing to keep, and a new transaction has a new now().
    if (history.entries.length > 0 && history.open.size === 0 && !history.hasWrites) {
      await engine.end('ROLLBACK', history.frames[0].counters?.rewind);
      history.cut(0);
    }
    await history.mark(engine, scope);
  }

  /** Rolls back every scope that has ended. */
  async unwind(): Promise<void> {
    const { history } = this;
    for (const scope of this.broken.keys()) if (scope.state !== 'open') this.broken.delete(scope);
    for (const transaction of history.open) {
      const { scope } = transaction;
      if (scope.state === 'open') continue;
      history.open.delete(transaction);
      transaction.doom = new LeftoverWorkError(
        `This transaction was rolled back when ${titleOf(scope)} ended.`,
      );
      warnOfLeftover(scope, 'left a transaction open. It was rolled back.');
    }
    const index = history.frames.findIndex(({ scope }) => scope!.state !== 'open');
    if (index < 0) return;
    const frame = history.frames[index];
    const rewind = history.frames.slice(index).find(({ counters }) => counters)?.counters?.rewind;
    history.cut(history.entries.lastIndexOf(frame));
    for (const transaction of history.open) transaction.needsMark = true;
    const engine = this.held?.engine;
    this.owed = rewind ?? this.owed;
    if (!engine) return;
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
  async outsideTransaction(sql: string): Promise<boolean> {
    const { history } = this;
    if (history.hasWrites) return false;
    const { engine } = this.held!;
    await engine.end('ROLLBACK');
    await engine.select(sql).finally(() => this.rebuild(engine, 'Savepoints were made again'));
    return true;
  }

  /** Hands the connection back. The history stays, and is made again when next needed. */
  async putDown(): Promise<void> {
    const { held, history } = this;
    if (!held) return;
    try {
      const rewind = history.frames.find(({ counters }) => counters)?.counters?.rewind;
      if (history.entries.length > 0) await held.engine.end('ROLLBACK', rewind);
      if (!history.hasWrites && history.open.size === 0) history.cut(0);
      await held.engine.close();
      this.held = undefined;
      held.release();
    } catch {
      await this.drop();
    }
  }

  /** Really commits what the history holds, for real connections to see. */
  async commit(source: Source): Promise<void> {
    const { engine } = this.held ?? (await this.connect(source));
    await engine.end('COMMIT');
    this.history.cut(0);
  }

  private async drop(): Promise<void> {
    const { held } = this;
    this.held = undefined;
    await held?.destroy();
  }

  private async connect(source: Source): Promise<{ engine: Engine }> {
    const held = await source.take();
    this.held = held;
    const { frames } = this.history;
    try {
      await held.engine.rewind(frames.find(({ counters }) => counters)?.counters?.rewind);
      await this.rebuild(held.engine, 'Earlier writes had to be made again on a new connection');
      await held.engine.rewind(this.owed);
      this.owed = undefined;
    } catch (error) {
      const innermost = frames.at(-1)?.scope;
      if (innermost && !(error instanceof TransactionLostError)) this.broken.set(innermost, error);
      await this.drop();
      throw error;
    }
    return held;
  }

  private async rebuild(engine: Engine, purpose: string): Promise<void> {
    const { entries } = this.history;
    if (entries.length === 0) return;
    await engine.begin();
    await replay(engine, entries.slice(1), purpose);
  }
}
