import type { Scope } from '../../scope/scope';
import { currentScope, originScope } from '../../scope/stack';
import { Control } from './control';
import { IsolationError, TransactionLostError, unfaithful } from './errors';
import { execute } from './execute';
import { enclosingTransactions, isManaged } from './flow';
import { Frames } from './frames';
import { hasEnded, openScope, refuseLeftover, warnOfLeftover } from './leftovers';
import { Queue } from './queue';
import { settlesWithin } from './real-timers';
import type { Source } from './source';
import type { Result, Statement } from './statement';
import type { Session } from './transaction';
import { Turns, type Turn } from './turns';

const lockedOut =
  'This statement needs a lock that another open transaction holds, and that transaction did not ' +
  'end. In production it would wait, be turned away or deadlock. If the statement belongs to ' +
  'that transaction, pass { transaction }.';

/** The one connection that all instances on one database share while tests are rolled back. */
export class Pin {
  readonly frames = new Frames();
  private readonly turns = new Turns(isManaged);
  private readonly watched = new WeakSet<Scope>();
  private readonly queue = new Queue((turn) => {
    const { held, history } = this.frames;
    return held && history.open.size > 0 ? this.turns.judge(turn, history.open, held.engine) : 'go';
  });

  /** Runs our own work between two statements. */
  exclusively<Answer>(work: () => Promise<Answer>): Promise<Answer> {
    return this.queue.add(undefined, work);
  }

  /** Has the connection ready, so that a failure to connect surfaces where Sequelize expects it. */
  connect(scope: Scope, source: Source): Promise<object> {
    const origin = originScope();
    this.watch(scope);
    return this.exclusively(async () => {
      const place = this.place(scope);
      this.watch(place);
      await this.guard(place, () => this.frames.prepare(place, source));
      return this.frames.held!.connection;
    }).catch((error: unknown) =>
      hasEnded(origin) ? refuseLeftover(origin) : Promise.reject(error),
    );
  }

  submit(session: Session, statement: Statement, source: Source): Promise<Result> {
    const origin = originScope();
    const sentIn = currentScope();
    if (hasEnded(origin) || !sentIn) {
      // What it asks for has been done, and Sequelize would print a warning if it failed.
      if (statement.shape.kind === 'rollback' && this.frames.held) {
        return Promise.resolve(this.frames.held.engine.emptyResult('rollback'));
      }
      return refuseLeftover(origin, statement.shape.sql);
    }
    const turn = { session, statement, within: enclosingTransactions() };
    this.watch(sentIn);
    const answer = this.queue.add(turn, (locked) =>
      hasEnded(origin) ? Promise.reject() : this.run(turn, this.place(sentIn), source, locked),
    );
    return answer.catch((error: unknown) => {
      if (hasEnded(origin)) return refuseLeftover(origin, statement.shape.sql);
      throw error;
    });
  }

  /** Rolls back what a connection had begun, as closing it would. */
  abandon(session: Session): Promise<void> {
    return this.exclusively(async () => {
      const { held, history } = this.frames;
      const { transaction } = session;
      if (!transaction || !history.open.has(transaction)) return;
      if (!held) return void history.open.delete(transaction);
      await this.guard(transaction.scope, () =>
        new Control(held.engine, history).rollBack(transaction),
      );
    }).catch(() => undefined);
  }

  /** The scope that a statement lands in: the one it was sent in, unless the stack has moved on. */
  private place(sentIn: Scope): Scope {
    const innermost = this.frames.history.frames.at(-1)?.scope;
    if (innermost === sentIn && sentIn.state === 'open') return sentIn;
    for (let scope = innermost; scope; scope = scope.parent) {
      if (scope === sentIn) return openScope(innermost) ?? sentIn;
    }
    return openScope(sentIn) ?? sentIn;
  }

  private async run(turn: Turn, scope: Scope, source: Source, locked: boolean): Promise<Result> {
    const { frames } = this;
    const { session, statement } = turn;
    try {
      if (locked) throw unfaithful(lockedOut, statement.shape.sql);
      if (!frames.isReady(scope)) {
        this.watch(scope);
        await frames.prepare(scope, source);
      }
      const { history } = frames;
      let crowded = false;
      for (const other of history.open) crowded ||= other.wrote && other !== session.transaction;
      return await execute({ engine: frames.held!.engine, history }, statement, {
        scope,
        session,
        crowded,
        outsideTransaction: (sql) => frames.outsideTransaction(sql),
      });
    } catch (error) {
      await this.notice(scope, error);
      throw error;
    }
  }

  private async guard(scope: Scope, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      await this.notice(scope, error);
      throw error;
    }
  }

  private async notice(scope: Scope, error: unknown): Promise<void> {
    if (error instanceof TransactionLostError) await this.frames.lose(scope, error);
    if (error instanceof IsolationError) scope.fail(error);
  }

  private watch(scope: Scope): void {
    if (this.watched.has(scope) || scope.state === 'left') return;
    this.watched.add(scope);
    scope.onLeave(async () => {
      const { running } = this.queue;
      const unwound = this.exclusively(() => this.guard(scope, () => this.frames.unwind()));
      unwound.catch(() => undefined);
      if (running?.turn) await this.stop(scope, running.done);
      await unwound;
    });
  }

  /** A statement that outlasts its test would hold up the rollback, and every test after it. */
  private async stop(scope: Scope, statement: Promise<unknown>): Promise<void> {
    if (await settlesWithin(statement, 250)) return;
    warnOfLeftover(scope, 'ended while a statement was running. It was cancelled.');
    const { held } = this.frames;
    await held?.engine.interrupt(held.aside).catch(() => undefined);
  }
}
