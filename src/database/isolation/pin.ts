import type { Scope } from '../../scope/scope';
import { currentScope, originScope } from '../../scope/stack';
import { Control } from './control';
import type { Engine } from './engines/engine';
import { IsolationError, TransactionLostError, unfaithful } from './errors';
import { execute } from './execute';
import { enclosingTransactions, isManaged, runAsOurs } from './flow';
import { Frames } from './frames';
import { asGuest } from './guests';
import { hasEnded, openScope, refuseLeftover, warnOfLeftover } from './leftovers';
import { LoadingWork } from './loading-work';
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
  readonly frames: Frames;
  readonly loading = new LoadingWork();
  private readonly turns = new Turns(isManaged);
  private readonly watched = new WeakSet<Scope>();
  private readonly queue = new Queue((turn) => {
    const { open } = this.frames.history;
    return open.size > 0 ? this.turns.judge(turn, open, this.engine) : 'go';
  });

  constructor(readonly engine: Engine) {
    this.frames = new Frames(engine);
  }

  /** Runs our own work between two statements. */
  exclusively<Answer>(work: () => Promise<Answer>): Promise<Answer> {
    return this.queue.add(undefined, work);
  }

  /** Has the connection ready, so that a failure to connect surfaces where Sequelize expects it. */
  connect(sentIn: Scope, source: Source): Promise<object> {
    const origin = originScope();
    this.watch(sentIn);
    return this.exclusively(async () => {
      const scope = this.place(sentIn);
      this.watch(scope);
      await this.frames.prepare(scope, source).catch((error: unknown) => this.notice(scope, error));
      return this.frames.held!.connection;
    }).catch((error: unknown) =>
      hasEnded(origin) ? refuseLeftover(origin) : Promise.reject(error),
    );
  }

  submit(session: Session, statement: Statement, source: Source): Promise<Result> {
    const { kind, sql } = statement.shape;
    const origin = originScope();
    const file = this.loading.scope();
    const sentIn = file ?? currentScope();
    if (hasEnded(origin) || !sentIn) {
      // What it asks for has been done, and Sequelize would print a warning if it failed.
      if (kind === 'rollback') return Promise.resolve(this.engine.emptyResult(kind));
      return refuseLeftover(origin, sql);
    }
    const turn = { session, statement, within: enclosingTransactions() };
    this.watch(sentIn);
    const answer = this.queue
      .add(turn, (locked) =>
        hasEnded(origin) ? Promise.reject() : this.run(turn, sentIn, source, locked),
      )
      .catch((error: unknown) =>
        hasEnded(origin) ? refuseLeftover(origin, sql) : Promise.reject(error),
      );
    return file ? this.loading.track(file, answer, kind === 'write') : answer;
  }

  /** Rolls back what a connection had begun, as closing it would. */
  abandon(session: Session): Promise<void> {
    return this.exclusively(async () => {
      const { held, history } = this.frames;
      const { transaction } = session;
      if (!transaction || !history.open.has(transaction)) return;
      if (!held) return void history.open.delete(transaction);
      await new Control(this.engine, history)
        .rollBack(transaction)
        .catch((error: unknown) => this.notice(transaction.scope, error));
    }).catch(() => undefined);
  }

  /** The scope that a statement lands in: the one it was sent in, unless the stack has moved on. */
  private place(sentIn: Scope): Scope {
    const innermost = this.frames.history.frames.at(-1)?.scope;
    for (let scope = innermost; scope; scope = scope.parent) {
      if (scope === sentIn) return openScope(innermost) ?? sentIn;
    }
    return openScope(sentIn) ?? sentIn;
  }

  private async run(turn: Turn, sentIn: Scope, source: Source, locked: boolean): Promise<Result> {
    const { engine, frames } = this;
    const { session } = turn;
    const scope = this.place(sentIn);
    try {
      if (locked) throw unfaithful(lockedOut, turn.statement.shape.sql);
      if (!frames.isReady(scope)) {
        this.watch(scope);
        await frames.prepare(scope, source);
      }
      const host = frames.held!.source;
      const statement =
        host === source
          ? turn.statement
          : asGuest(engine, turn.statement, source.profile!, host.profile!);
      let crowded = false;
      for (const other of frames.history.open)
        crowded ||= other.wrote && other !== session.transaction;
      const { outsideTransaction } = frames;
      return await execute(frames, statement, { scope, session, crowded, outsideTransaction });
    } catch (error) {
      return this.notice(scope, error);
    }
  }

  /** Fails the scope for an error of ours, and throws the error on. */
  private async notice(scope: Scope, error: unknown): Promise<never> {
    if (error instanceof TransactionLostError) await this.frames.lose(scope, error);
    // A statement that we cancelled may well end the transaction, and that is not the test's fault.
    if (error instanceof IsolationError && scope.state === 'open') scope.fail(error);
    throw error;
  }

  private watch(scope: Scope): void {
    if (this.watched.has(scope) || scope.state === 'left') return;
    this.watched.add(scope);
    scope.onLeave(() => {
      const { running } = this.queue;
      if (running?.turn) void this.stop(scope, running.done);
      return this.exclusively(() =>
        this.frames.unwind().catch((error: unknown) => this.notice(scope, error)),
      );
    });
  }

  /** A statement that outlasts its test would hold up the rollback, and every test after it. */
  private async stop(scope: Scope, statement: Promise<unknown>): Promise<void> {
    if (await settlesWithin(statement, 250)) return;
    warnOfLeftover(scope, 'ended while a statement was running. It was cancelled.');
    const pool = this.frames.held?.source.pool;
    if (pool)
      this.engine.interrupt((work) => runAsOurs(() => pool.aside(work))).catch(() => undefined);
    if (!(await settlesWithin(statement, 2000))) await this.frames.drop();
  }
}
