import type { Scope } from '../../scope/scope';
import type { PlainSql } from '../commit/plain-sql';
import type { Syntax } from '../sql/mask';
import type { Result, Statement } from './statement';
import type { Level, Holder, Transaction } from './simulation/transaction';

export type Row = Record<string, unknown>;

export interface Context {
  readonly scope: Scope;
  readonly holder: Holder;
  /** Whether another transaction of the application has uncommitted writes. */
  readonly crowded: boolean;
  /** Runs SQL that has no effect inside a transaction. False if rows would be lost for it. */
  outsideTransaction(sql: string): Promise<boolean>;
  /** Sends a read on another connection, where all but the outer transaction is committed. */
  readonly readCommitted?: (statement: Statement) => Promise<Result>;
}

/** How one table's rows can depend on another's. */
export interface Dependency {
  kind: 'key' | 'view' | 'trigger';
  name: string;
  /** The table that a foreign key points at. */
  parent?: string;
}

/** The settings that an instance gives its sessions, by name. */
export type SessionSettings = Record<string, string>;

/** Where a database's transactions depart from the others'. */
export interface TransactionRules {
  /** `READ UNCOMMITTED` means what it says. */
  readonly allowsDirtyReads?: boolean;
  /** A second `BEGIN` commits the first. */
  readonly beginCommits?: boolean;
  /** After an error, nothing but a rollback is taken. */
  readonly errorAborts?: boolean;
  /** A write to a row that changed after the snapshot is refused. */
  readonly failsToSerialize?: boolean;
  /** `SET TRANSACTION` comes before the transaction that it is about. */
  readonly modesComeFirst?: boolean;
  /** A savepoint outside a transaction opens one, and its release commits. */
  readonly savepointBegins?: boolean;
  readonly savepointNeedsTransaction?: boolean;
  readonly savepointReplacesNamesake?: boolean;
  /** Matches the reads that find committed rows only, even their own transaction's. */
  readonly seesOnlyCommits?: RegExp;
  /** Under `SERIALIZABLE`, every read takes a shared lock. */
  readonly serializableReadsLock?: boolean;
  /** A rollback undoes a `SET`. */
  readonly undoesSettings?: boolean;
  /** Writes and locking reads see the latest commit, whatever the snapshot. */
  readonly writesSeeLatest?: boolean;
}

/** Lends a connection from outside the pool, which may have none to spare. */
export type Lender = (work: (connection: never) => Promise<unknown>) => Promise<void>;

/** Puts id counters back. It is plain SQL, so that it outlives the connection. */
export type Rewind = string | undefined;

/**
 * One dialect's way of working on the pinned connection. Calls never overlap. Any of them throws
 * `TransactionLostError` when the connection or the outer transaction is gone.
 */
export interface Engine {
  readonly syntax: Syntax;
  readonly rules: TransactionRules;
  readonly plain: PlainSql;
  readonly defaultLevel: Level;
  /** What a transaction locks: rows, the database once it reads or once it writes, or nothing. */
  readonly locking: 'rows' | 'readers' | 'writers' | 'none';

  /** Starts to work on a new connection. `knowledge` is from `close`, if nothing has changed since. */
  open(connection: never, knowledge: never): Promise<void>;
  settingsOf(connection: never): Promise<SessionSettings>;
  applySettings(profile: SessionSettings): Promise<void>;

  begin(): Promise<void>;
  /** Ends the outer transaction. */
  end(outcome: 'COMMIT' | 'ROLLBACK', rewind?: Rewind): Promise<void>;
  mark(name: string): Promise<void>;
  /** Undoes all since the savepoint, and removes it. */
  rollBackTo(name: string, rewind?: Rewind): Promise<void>;
  release(name: string): Promise<void>;
  /** Notes the id counters that a rollback leaves as they are. */
  noteCounters(): Promise<Rewind>;
  rewind(rewind: Rewind): Promise<void>;

  /** Whether `adapt` would surely give the statement as it is. */
  fitsAsItIs(statement: Statement): boolean;
  /** The statement that has the same effect inside our transaction; undefined if it has none. */
  adapt(statement: Statement, context: Context): Promise<Statement | undefined>;
  /** Runs a statement, as if it committed unless its session has a transaction. A failure leaves no trace. */
  run(statement: Statement, context: Context): Promise<Result>;
  /** Runs a write again, so that its rows get the ids in `result`, if there is one. */
  replay(statement: Statement, result?: Result): Promise<Result>;
  /** Does what a real commit would do first. Throws the database's error if that would fail. */
  commit(transaction: Transaction, crowded: boolean): Promise<void>;
  /** Makes the database raise its own error for a statement that the transaction may not run. */
  refuse(reason: 'aborted' | 'readOnly' | 'nested' | 'noTransaction', verb: string): Promise<void>;

  /** The driver's answer to a statement that returns nothing. */
  emptyResult(verb: string): Result;
  /** The rows that a write returned, and how many it changed. */
  summarize(result: Result): { rows: Row[]; count: unknown };
  select(sql: string): Promise<Row[]>;
  dependencies(): Promise<Dependency[]>;
  /** Runs SQL of ours on any connection of this driver. */
  execOn(connection: object, sql: string): Promise<unknown>;
  /** Stops the statement that runs on a connection. `aside` lends another. */
  cancel(connection: object, aside: Lender): Promise<void>;
  /** Leaves the connection as the pool gave it, unless it is spoilt. The outer transaction has ended. */
  close(): Promise<{ knowledge?: unknown; isSpoilt?: boolean }>;
}
