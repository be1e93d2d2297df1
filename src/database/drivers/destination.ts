// What a connection that no ORM manages is told of the copy that it is sent to, and of the test.
import type { Answer } from './kept-connection';
import type { Scope } from '../../scope/scope';
import type { ServerAccess } from '../store/store';
import type { DialectName } from '../store/types';

/** An open outside connection. */
export interface OutsideConnection {
  /** Closes it, to open again at its next use if it can. With `silently` its driver never hears of that. */
  close(silently: boolean): void | Promise<void>;
  /** Rolls back what a test left open, where putting the copy back cannot. */
  abandonWork?(): void | Promise<void>;
  /** Gives the first value of a query's answer, unless it is at work or the query fails. */
  askIfIdle?(sql: string): Promise<string | undefined>;
  /** Hears that the copy may be put back before its next statement. */
  noteRestore?(): void;
  /** Whether it may have a statement running or a transaction open, which it cannot itself end. */
  readonly isAtWork?: boolean;
  /** Whether its statements cannot wait. */
  readonly isSynchronous?: boolean;
}

/** Where the connections to one database of the project go. */
export interface Destination {
  /** The copy's name or path, at once. A copy on a server may not exist yet. */
  locate(): string;
  /** Makes sure of the copy, and gives its name. */
  open(): Promise<string>;
  /**
   * Gives nothing if the statement may be sent now. The promise rejects if it may not be sent. What
   * it can have written is put back. For a server its text is in Latin-1, as it was on the socket.
   */
  admit(sql: string): Promise<void> | undefined;
  /** The same, for a statement that cannot wait. It throws. */
  admitNow(sql: string): void;
  /** Hears of a statement that was admitted, for which its scope's end has to wait. */
  noteRunning?(answered: Promise<unknown>, sql: string, origin?: Scope): void;
  /** The ORM's driver and login, to ask its server's identity, or to open a session again. */
  access?(): Promise<ServerAccess>;
  /** Sends a statement of a factory's or a matcher's. A child process has none. */
  query?(sql: string, values?: unknown[]): Promise<Answer>;
  /** Set in a child, which learns that its sessions have to end only from the server. */
  readonly isEvictedUnwarned?: boolean;
  /** Returns the step to take when the connection has closed. */
  track(connection: OutsideConnection): () => void;
  /** Hears that a statement named a table which the copy lacks. */
  noteMissingTable(message: string): void;
  /** Under `database: 'configured'`, hears that the server refused a write. Gives the reason. */
  noteWrite?(): Error;
}

/**
 * The test file's scopes, for code that may live outside its realm. A child has none. In a block
 * that keeps rows between its tests, each is that block.
 */
export interface TestWork {
  /** The scope whose code started the running flow. */
  origin(): Scope | undefined;
  /** The innermost scope that is open. */
  current(): Scope | undefined;
  /** Tells the matchers, the log and the profiler of one execution of a statement. */
  report(sql: string, dialect: DialectName): void;
  /** Has the profiler time one execution, which lasts until `run`'s result has settled. */
  time<Result>(sql: string, dialect: DialectName, run: () => Result): Result;
}

export const MISSING_TABLE_ADVICE =
  "factory-jest sent this connection to the tests' copy of the database, which has only the " +
  'tables that the `schema` and `seed` steps made. If a library keeps a table of its own, create ' +
  'it there or in a migration: one that a test creates is dropped when that test ends.';
