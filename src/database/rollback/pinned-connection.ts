import { isDeepStrictEqual } from 'node:util';
import type { Scope } from '../../scope/scope';
import { TransactionLostError } from '../errors';
import { runAsOurs } from '../work/flow';
import { hasEnded, warnOfLeftover } from '../work/leftovers';
import { settlesWithin } from '../work/real-timers';
import type { Engine } from './engine';
import type { RealPool } from './pool';

/** In milliseconds: how long a leftover statement gets to end by itself, and then once cancelled. */
export const GRACE = 250;
export const CANCEL_PATIENCE = 2000;

/** The one connection, taken from an instance's pool, on which a database's tests are rolled back. */
export class PinnedConnection {
  connection: object | undefined;
  /** The pool that it came from, or that the last one did. */
  private pool: RealPool | undefined;
  private running: { origin: Scope | undefined; answer: Promise<unknown> } | undefined;

  constructor(readonly engine: Engine) {}

  /** Whether it would behave as a connection of that pool does. */
  suits(pool: RealPool, { despiteHooks = false } = {}): boolean {
    const own = this.pool;
    if (own === pool || !own || !this.connection) return true;
    if (!despiteHooks && (own.hasOwnSetup() || pool.hasOwnSetup())) return false;
    return isDeepStrictEqual(own.settings(), pool.settings());
  }

  /** Has a live connection that suits the pool. No transaction may be open. */
  async connect(pool: RealPool): Promise<void> {
    // One that died while no test was using it need be noticed by nobody.
    if (this.connection && !this.pool!.isAlive(this.connection)) await this.drop();
    if (!this.suits(pool)) await this.release();
    if (this.connection) return;
    this.connection = await runAsOurs(() => pool.acquireWriter());
    this.pool = pool;
    await this.orDrop(this.engine.open(this.connection));
  }

  /** Gives the connection back to its pool, with the counters as real statements expect them. */
  async release(): Promise<void> {
    const { engine, pool } = this;
    if (this.connection && !pool!.isAlive(this.connection)) await this.drop();
    if (!this.connection && engine.overdue.length > 0) await this.connect(pool!);
    if (!this.connection) return;
    await this.orDrop(engine.close());
    if (engine.isSpoilt) return this.drop();
    pool!.release(this.connection);
    this.connection = undefined;
  }

  /** Ends the transaction. If the connection is gone, so is the transaction. */
  async rollBack(): Promise<void> {
    if (this.connection) await this.engine.rollBack().catch(() => this.drop());
    if (this.engine.isSpoilt) await this.release();
  }

  commit(): Promise<void> {
    return this.orDrop(this.engine.commit());
  }

  /** Awaits a call of the engine for a statement of `origin`. */
  async follow<Answer>(origin: Scope | undefined, answer: Promise<Answer>): Promise<Answer> {
    this.running = { origin, answer };
    try {
      return await answer;
    } catch (error) {
      if (error instanceof TransactionLostError) await this.drop();
      throw error;
    } finally {
      this.running = undefined;
    }
  }

  /** A statement that outlasts its scope would hold up the rollback, and every test after it. */
  async stopLeftover(): Promise<void> {
    const { running, connection, pool } = this;
    if (!hasEnded(running?.origin) || (await settlesWithin(running.answer, GRACE))) return;
    warnOfLeftover(running.origin, 'ended while a statement was running. It was cancelled.');
    cancel(this.engine, connection!, pool!);
    if (!(await settlesWithin(running.answer, CANCEL_PATIENCE))) await this.drop();
  }

  async drop(): Promise<void> {
    const { connection } = this;
    this.connection = undefined;
    if (connection) await this.pool!.destroy(connection);
  }

  private orDrop(step: Promise<void>): Promise<void> {
    return step.catch(async (error: unknown) => {
      await this.drop();
      throw error;
    });
  }
}

/** Asks for the statement that runs on a connection to be stopped. */
export function cancel(engine: Engine, connection: object, pool: RealPool): void {
  engine.cancel(connection, (work) => runAsOurs(() => pool.aside(work))).catch(() => undefined);
}
