import type { PlainSql } from './plain-sql';
import type { Statement } from './statement';

export type Row = Record<string, unknown>;

/** Lends a connection from outside the pool, which may have none to spare. */
export type Lender = (work: (connection: object) => Promise<unknown>) => Promise<void>;

export interface EngineSettings {
  /** Whether it works on the configured database itself. */
  readonly isShared: boolean;
  /** Whether counters run on after a rollback, rather than go back. */
  readonly keepsIds: boolean;
}

/** The answer for a statement that was taken for a read, and that the server kept from writing. */
export const WOULD_WRITE = Symbol('would write');

/**
 * One dialect's way of rolling tests back on the pinned connection. Calls never overlap. They throw
 * `TransactionLostError` when the connection, or the transaction on it, is gone.
 */
export interface Engine {
  readonly plain: PlainSql;
  /** Whether a rollback also undoes what a statement has left on the session, such as a `SET`. */
  readonly undoesSettings: boolean;
  /** SQL that is due before any real statement, to put back the counters that rollbacks have moved. */
  readonly overdue: string[];
  /** Whether the connection carries something that rules out its further use. */
  readonly isSpoilt?: boolean;

  /** Starts to work on a connection. */
  open(connection: object): Promise<void>;
  /** Sends what is overdue, and leaves the connection as the pool gave it. */
  close(): Promise<void>;
  forgetSchema?(): void;
  /** Runs SQL of ours. */
  select(sql: string): Promise<Row[]>;

  /** Why a plain write has to go real all the same, as to get the ids of a real one. */
  objectionTo?(statement: Statement, isBesideTransaction: boolean): Promise<string | undefined>;
  /** Runs a read with no transaction, so that it holds no lock. It may give `WOULD_WRITE`. */
  runReadOnly(statement: Statement): Promise<unknown>;

  /** `state` stands for the committed state, and is the same object while that is the same. */
  begin(state?: object): Promise<void>;
  /** Runs a statement in the transaction. If it fails, what came before it stays. */
  run(statement: Statement): Promise<unknown>;
  /** The same for one inside a savepoint of the application's, which has to bear its failure. */
  runNested(statement: Statement): Promise<unknown>;
  rollBack(): Promise<void>;
  commit(): Promise<void>;

  /** Runs SQL on any connection of this driver. */
  query(connection: object, sql: string, values?: unknown): Promise<unknown>;
  /** Stops the statement that runs on any connection of this driver. */
  cancel(connection: object, aside: Lender): Promise<void>;
}
