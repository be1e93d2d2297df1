import type { Scope } from '../../scope/scope';
import { currentScope, originScope } from '../../scope/stack';
import { Control } from './simulation/control';
import type { Context, Engine } from './engine';
import { IsolationError, TransactionLostError, unfaithful } from '../errors';
import { execute } from './simulation/execute';
import { enclosingTransactions, isManaged, runAsOurs } from '../work/flow';
import { OuterTransaction } from './outer-transaction';
import { withOwnSettings } from './simulation/session-settings';
import { hasEnded, openScope, refuseLeftover, warnOfLeftover } from '../work/leftovers';
import { LoadingWork } from '../work/loading-work';
import { Queue } from './queue';
import { settlesWithin } from '../work/real-timers';
import type { ConnectionSource } from '../connection/source';
import type { Result, Statement } from './statement';
import type { Holder } from './simulation/transaction';
import { Turns, type Turn } from './simulation/turns';

const lockedOut =
  'This statement needs a lock that another open transaction holds, and that transaction did not ' +
  'end. In production it would wait, be turned away or deadlock. If the statement belongs to ' +
  'that transaction, pass { transaction }.';

/** A statement whose turn on the pinned connection has come. */
export interface Sending {
  readonly scope: Scope;
  readonly holder: Holder;
  readonly statement: Statement;
  readonly source: ConnectionSource;
  /** Runs it inside the outer transaction. */
  rolledBack(readCommitted?: Context['readCommitted']): Promise<Result>;
}

/** Decides whether, and how, a statement runs on the pinned connection. */
export interface Detour {
  run(sending: Sending): Promise<Result>;
}

/** The one connection that all instances on one database share while tests are rolled back. */
export class PinnedConnection {
  readonly outer: OuterTransaction;
  readonly loading = new LoadingWork();
  private readonly turns = new Turns(isManaged);
  private readonly watched = new WeakSet<Scope>();
  private readonly queue = new Queue((turn) => {
    const { open } = this.outer.history;
    return open.size > 0 ? this.turns.judge(turn, open, this.engine) : 'go';
  });

  constructor(readonly engine: Engine) {
    this.outer = new OuterTransaction(engine);
  }

  /** Runs our own work between two statements. */
  exclusively<Answer>(work: () => Promise<Answer>): Promise<Answer> {
    return this.queue.add(undefined, work);
  }

  /** Has the connection ready, so that a failure to connect surfaces where the ORM expects it. */
  connect(sentIn: Scope, source: ConnectionSource): Promise<object> {
    const origin = originScope();
    this.watch(sentIn);
    return this.exclusively(async () => {
      const scope = this.place(sentIn);
      this.watch(scope);
      await this.outer
        .connectFor(scope, source)
        .catch((error: unknown) => this.notice(scope, error));
      return this.outer.held!.connection;
    }).catch((error: unknown) =>
      hasEnded(origin) ? refuseLeftover(origin) : Promise.reject(error),
    );
  }

  submit(
    holder: Holder,
    statement: Statement,
    source: ConnectionSource,
    detour: Detour,
  ): Promise<Result> {
    const { kind, sql } = statement.parsed;
    const origin = originScope();
    const file = this.loading.scope();
    const sentIn = file ?? currentScope();
    if (hasEnded(origin) || !sentIn) {
      // What it asks for has been done, and the ORM would print a warning if it failed.
      if (kind === 'rollback') return Promise.resolve(this.engine.emptyResult(kind));
      return refuseLeftover(origin, sql);
    }
    const turn = { holder, statement, within: enclosingTransactions() };
    this.watch(sentIn);
    const answer = this.queue
      .add(turn, (locked) =>
        hasEnded(origin) ? Promise.reject() : this.run(turn, sentIn, source, detour, locked),
      )
      .catch((error: unknown) =>
        hasEnded(origin) ? refuseLeftover(origin, sql) : Promise.reject(error),
      );
    return file ? this.loading.track(file, answer, kind === 'write') : answer;
  }

  /** Rolls back what a connection had begun, as closing it would. */
  abandon(holder: Holder): Promise<void> {
    return this.exclusively(async () => {
      const { held, history } = this.outer;
      const { transaction } = holder;
      if (!transaction || !history.open.has(transaction)) return;
      if (!held) return void history.open.delete(transaction);
      await new Control(this.engine, history)
        .rollBack(transaction)
        .catch((error: unknown) => this.notice(transaction.scope, error));
    }).catch(() => undefined);
  }

  /** Cancels the running statement, unless it ends soon. */
  stopRunning(scope: Scope): void {
    const { running } = this.queue;
    if (running?.turn) void this.stop(scope, running.done);
  }

  /** The scope that a statement lands in: the one it was sent in, unless the stack has moved on. */
  private place(sentIn: Scope): Scope {
    const innermost = this.outer.history.frames.at(-1)?.scope;
    for (let scope = innermost; scope; scope = scope.parent) {
      if (scope === sentIn) return openScope(innermost) ?? sentIn;
    }
    return openScope(sentIn) ?? sentIn;
  }

  private async run(
    { holder, statement }: Turn,
    sentIn: Scope,
    source: ConnectionSource,
    detour: Detour,
    locked: boolean,
  ): Promise<Result> {
    const { engine, outer } = this;
    const scope = this.place(sentIn);
    const rolledBack: Sending['rolledBack'] = (readCommitted) =>
      outer.isReady(scope)
        ? inOuter(readCommitted)
        : outer.prepare(scope, source).then(() => inOuter(readCommitted));
    const inOuter: Sending['rolledBack'] = (readCommitted) => {
      const host = outer.held!.source;
      const adapted =
        host === source
          ? statement
          : withOwnSettings(engine, statement, source.settings!, host.settings!);
      let crowded = false;
      for (const other of outer.history.open)
        crowded ||= other.wrote && other !== holder.transaction;
      const { outsideTransaction } = outer;
      return execute(outer, adapted, { scope, holder, crowded, outsideTransaction, readCommitted });
    };
    try {
      if (locked) throw unfaithful(lockedOut, statement.parsed.sql);
      this.watch(scope);
      return await detour.run({ scope, holder, statement, source, rolledBack });
    } catch (error) {
      return this.notice(scope, error);
    }
  }

  /** Fails the scope for an error of ours, and throws the error on. */
  private async notice(scope: Scope, error: unknown): Promise<never> {
    if (error instanceof TransactionLostError) await this.outer.lose(scope, error);
    // A statement that we cancelled may well end the transaction, and that is not the test's fault.
    if (error instanceof IsolationError && scope.state === 'open') scope.fail(error);
    throw error;
  }

  private watch(scope: Scope): void {
    if (this.watched.has(scope) || scope.state === 'left') return;
    this.watched.add(scope);
    scope.onLeave(() => {
      this.stopRunning(scope);
      return this.exclusively(() =>
        this.outer.unwind().catch((error: unknown) => this.notice(scope, error)),
      );
    });
  }

  /** A statement that outlasts its test would hold up the rollback, and every test after it. */
  private async stop(scope: Scope, statement: Promise<unknown>): Promise<void> {
    if (await settlesWithin(statement, 250)) return;
    warnOfLeftover(scope, 'ended while a statement was running. It was cancelled.');
    const { connection, source } = this.outer.held ?? {};
    source?.engine
      .cancel(connection!, (work) => runAsOurs(() => source.pool.aside(work)))
      .catch(() => undefined);
    if (!(await settlesWithin(statement, 2000))) await this.outer.drop();
  }
}
