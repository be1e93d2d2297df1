// "Outside" connections are those that no ORM of ours manages: a session store's pool, a query
// builder's, a child process's. The hooks on sockets and addons find them, and ask a Redirector
// where they go. A test file has one, and so has each child that it starts.
import type { Destination, TestWork } from '../drivers/destination';
import type { Target } from '../store/types';

/** What a socket connects to. */
export type Address = { path: string } | { host: string; port: number };

/** A database of the project. Plain JSON, with no password. */
export interface ProjectDatabase {
  target: Target;
  /** The name of the copy, or the path of its file, once it has one. */
  copy?: string;
  /** Set under `database: 'configured'`, where there is no copy and nothing may be written. */
  isShared?: boolean;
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
  undecided?: Undecided['during'];
  /** A module whose `start(data, redirector)` each Node process calls before its own code. */
  companion?: { file: string; data: unknown };
}

export interface Redirector {
  databases(): ProjectDatabase[];
  destination(target: Target): Destination;
  readonly work?: TestWork;
  /** Resolves once each of the ORM's instances knows which database it logs in to. */
  settle?(): Promise<unknown> | undefined;
  /** Set while any database may prove to be the project's. */
  undecided?(): Undecided | undefined;
  /** Whether the running flow is this package's own, as when it puts a copy back. */
  isOwnWork?(): boolean;
  /** In a child, throws if it may not use that database, which is not the project's. */
  checkOther?(dialect: string, database: string): void;
  /** In a child, why the running flow may not write, if it may not. */
  whyNoWrite?(): string | undefined;
  /** Runs a socket's callbacks so that they do not count as the work of the test that opened it. */
  detached<Result>(callbacks: () => Result): Result;
  /** Starts a child. `blocks` says that this thread will wait for its end. */
  startChild<Result>(blocks: boolean, start: (inheritance?: Inheritance) => Result): Result;
  /** See `CopyDestination.locateForProgram`. */
  copyForProgram?(target: Target, isClient: boolean): string | undefined;
  /** Hears that a program has failed which was denied a database, and whether it surely wanted one. */
  noteFailedProgram?(program: string, isDenied: boolean): void;
}

export interface Undecided {
  /** While the models load for the first time, or in tests for as long as no database is known. */
  readonly during: 'loading' | 'tests';
  /** Waits that long at most for `isKnown` to hold, or for the question to close. */
  wait(isKnown: () => boolean, milliseconds: number): Promise<void>;
  /** Where throwaway files go. */
  folder(): string;
}
