import type { Context, Engine } from '../engine';
import { IsolationError, unfaithful } from '../../errors';
import { isMark, isWrite, type History, type Mark } from '../history';
import { real } from '../../work/real-timers';
import { captures, plainName } from '../../sql/mask';
import type { Result, Statement } from '../statement';
import { Transaction } from './transaction';

const savepointName = /("_*"|'_*'|[\w$]+)[\s;]*$/dg;

/** Turns the application's transaction statements into savepoints inside our transaction. */
export class Control {
  constructor(
    private readonly engine: Engine,
    private readonly history: History,
  ) {}

  async run(statement: Statement, context: Context): Promise<Result> {
    const { engine } = this;
    const { kind, masked, verb } = statement.parsed;
    const { holder } = context;
    const { transaction } = holder;
    if (kind === 'begin') {
      await this.begin(masked, context);
    } else if (kind === 'modes') {
      if (transaction) transaction.setModes(masked);
      else if (engine.rules.modesComeFirst)
        holder.nextModes = `${holder.nextModes ?? ''} ${masked}`;
    } else if (kind !== 'commit' && kind !== 'rollback') {
      return this.savepoint(statement, context);
    } else if (!transaction) {
      await engine.refuse('noTransaction', verb);
    } else {
      await (kind === 'commit' ? this.commit(transaction, context) : this.rollBack(transaction));
      if (/\band\s+chain\b/.test(masked)) this.open(context).level = transaction.level;
    }
    return engine.emptyResult(verb);
  }

  async rollBack(transaction: Transaction): Promise<void> {
    try {
      await this.undo(transaction, 0);
    } finally {
      await this.close(transaction);
    }
  }

  private open({ holder, scope }: Context, bySavepoint = false): Transaction {
    const transaction = new Transaction(holder, scope, this.engine.defaultLevel, bySavepoint);
    transaction.setModes(holder.nextModes ?? '');
    holder.nextModes = undefined;
    holder.transaction = transaction;
    this.history.open.add(transaction);
    return transaction;
  }

  private async close(transaction: Transaction): Promise<void> {
    transaction.holder.transaction = undefined;
    this.history.open.delete(transaction);
    await this.history.releaseMarks(this.engine);
  }

  private async begin(masked: string, context: Context): Promise<void> {
    const running = context.holder.transaction;
    if (running && !this.engine.rules.beginCommits) return this.engine.refuse('nested', 'begin');
    if (running) await this.commit(running, context);
    const transaction = this.open(context);
    transaction.setModes(masked);
    if (/\b(?:immediate|exclusive|consistent)\b/.test(masked)) {
      transaction.wrote = this.engine.locking !== 'rows';
      transaction.snapshotAt = this.history.clock;
      transaction.holdingSince = transaction.activeAt = real.now();
    }
  }

  private async commit(transaction: Transaction, { crowded }: Context): Promise<void> {
    if (transaction.aborted) return this.rollBack(transaction);
    try {
      await this.engine.commit(transaction, crowded);
    } catch (error) {
      await this.rollBack(transaction);
      throw error;
    }
    const at = (this.history.lastCommitAt = ++this.history.clock);
    this.history.entries = this.history.entries.filter((entry) => {
      if (!isWrite(entry) || entry.owner !== transaction) return true;
      entry.committedAt = at;
      return !entry.statement.endsWithTransaction;
    });
    await this.close(transaction);
  }

  private async savepoint(statement: Statement, context: Context): Promise<Result> {
    const { kind, verb } = statement.parsed;
    const name = plainName(captures(statement.parsed, savepointName)[0]?.[0] ?? '');
    let { transaction } = context.holder;
    if (!transaction && kind === 'savepoint' && this.engine.rules.savepointBegins) {
      transaction = this.open(context, true);
    }
    if (!transaction) {
      if (kind === 'savepoint' || this.engine.rules.savepointNeedsTransaction) {
        await this.engine.refuse('noTransaction', 'savepoint');
        return this.engine.emptyResult(verb);
      }
      return this.engine.run(statement, context);
    }

    const { savepoints } = transaction;
    const index = savepoints.findLastIndex((savepoint) => savepoint.name === name);
    if (kind === 'savepoint') {
      if (index >= 0 && this.engine.rules.savepointReplacesNamesake) savepoints.splice(index, 1);
      savepoints.push({ name, at: this.history.clock });
      transaction.needsMark = true;
    } else if (index < 0) {
      // The database does not know the name either, and says so in its own words.
      return this.engine.run(statement, context);
    } else if (kind === 'rollbackTo') {
      savepoints.length = index + 1;
      transaction.aborted = false;
      await this.undo(transaction, savepoints[index].at);
    } else {
      savepoints.length = index;
      if (index === 0 && transaction.openedBySavepoint) await this.commit(transaction, context);
    }
    return this.engine.emptyResult(verb);
  }

  /** Undoes the transaction's writes after that reading of the clock. */
  private async undo(transaction: Transaction, since: number): Promise<void> {
    const { engine, history } = this;
    transaction.needsMark = true;
    const first = history.entries.findIndex(
      (entry) => isWrite(entry) && entry.owner === transaction && entry.at > since,
    );
    if (first < 0) return;
    const start = history.markBefore(first);
    await engine.rollBackTo((history.entries[start] as Mark).name);

    let loss: IsolationError | undefined;
    for (const entry of history.cut(start)) {
      if (isMark(entry)) {
        if (!entry.scope) continue;
        await engine.mark(entry.name);
        history.entries.push(entry);
        history.frames.push(entry);
      } else if (entry.owner === transaction) {
        continue;
      } else if (entry.statement.parsed.kind === 'setting') {
        await history.mark(engine);
        await engine.replay(entry.statement);
        history.entries.push(entry);
      } else {
        const error = unfaithful(
          'A transaction was rolled back after this write was made outside it, and took the write ' +
            'with it; in production the write would stay. If it belongs to that transaction, ' +
            'pass { transaction }.',
          entry.statement.parsed.sql,
        );
        // A transaction that is rolled back as well has lost nothing.
        if (entry.owner && entry.committedAt === undefined) entry.owner.doom ??= error;
        else loss ??= error;
      }
    }
    // The rollback itself worked. Rejecting it would only make Sequelize blame the connection.
    if (loss) (history.frames.at(-1)?.scope ?? transaction.scope).fail(loss);
  }
}
