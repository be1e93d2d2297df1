// "Outside" connections are those that no ORM of ours manages: a session store's pool, a query
// builder's, a child process's. The hooks on sockets and addons find them, and ask a Redirector
// where they go. A test file has one, and so has each child that it starts.
import type { Access } from '../template/store';
import type { Target } from '../template/types';

/** What a socket connects to. */
export type Address = { path: string } | { host: string; port: number };

/** A database of the project. Plain JSON, with no password. */
export interface ProjectDatabase {
  target: Target;
  /** The name of the copy, or the path of its file, once it has one. */
  copy?: string;
  /** The path of the server's socket, where it does not follow from the port. */
  socket?: string;
}

/** An open outside connection. */
export interface OutsideConnection {
  /** Closes it, to open again at its next use if it can. With `silently` its driver never hears of that. */
  close(silently: boolean): void | Promise<void>;
  /** Rolls back what a test left open, where putting the copy back cannot. */
  abandonWork?(): void | Promise<void>;
  /** Hears that the copy may be put back before its next statement. */
  noteRestore?(): void;
  /** Whether its statements cannot wait. */
  readonly isSynchronous?: boolean;
}

/** Where the connections to one database of the project go. */
export interface Destination {
  /** The copy's name or path, at once. A copy on a server may not exist yet. */
  locate(): string;
  /** Makes sure of the copy, and gives its name. */
  open(): Promise<string>;
  /** Gives nothing if the statement may be sent now. The promise rejects if it may not be sent. */
  admit(sql: string): Promise<void> | undefined;
  /** The same, for a statement that cannot wait. It throws. */
  admitNow(sql: string): void;
  /** A driver and a login, with which a session that had to be ended is opened again. */
  access?(): Promise<Omit<Access, 'folder'>>;
  /** Set in a child, which learns that its sessions have to end only from the server. */
  readonly isEvictedUnwarned?: boolean;
  /** Returns the step to take when the connection has closed. */
  track(connection: OutsideConnection): () => void;
  /** Hears that a statement named a table which the copy lacks. */
  noteMissingTable(message: string): void;
}

/** What a child process or a worker thread is told. */
export interface Inheritance {
  databases: ProjectDatabase[];
  /** The folder through which it talks to the test file. */
  mailbox: string;
  /** The test file's process. */
  pid: number;
  /** Opens the logins in the mailbox. */
  key?: string;
  /** Set if it was started before the project's databases were known. */
  isUndecided?: boolean;
}

export interface Redirector {
  /** False under `redirect: 'sequelize'`. */
  redirectsAll(): boolean;
  databases(): ProjectDatabase[];
  destination(target: Target): Destination;
  /** Set while the models load for the first time, when any database may prove to be theirs. */
  undecided?(): Undecided | undefined;
  /** Whether the running flow is this package's own, as when it puts a copy back. */
  isOwnWork?(): boolean;
  /** Opens a socket so that its callbacks do not count as the work of the running test. */
  detached<Result>(open: () => Result): Result;
  /** Starts a child. `blocks` says that this thread will wait for its end. */
  startChild<Result>(blocks: boolean, start: (inheritance?: Inheritance) => Result): Result;
}

export interface Undecided {
  /** Waits a while for `isKnown` to hold. Resolves to false if the question is still open. */
  wait(isKnown: () => Promise<boolean>, milliseconds: number): Promise<boolean>;
  /** Where throwaway files go. */
  folder(): string;
}

export const MISSING_TABLE_ADVICE =
  "factory-jest sent this connection to the tests' copy of the database, which has only the " +
  'tables that the `schema` and `seed` steps made. If a library keeps a table of its own, create ' +
  'it there or in a migration: one that a test creates is dropped when that test ends.';
