import type { ParsedSql } from '../sql/parse';

/** A state that the copy was in, and what it was sent since, unless some of that went unseen. */
export interface Since<Snapshot> {
  snapshot: Snapshot;
  statements: ParsedSql[] | undefined;
}

/**
 * The costliest thing that a restore had to do: write back the `rows` of the tables that statements
 * lead to, send DDL for the sake of their `ids`, make a `comparison` of everything, or `clone`.
 */
export type Way = 'rows' | 'ids' | 'comparison' | 'clone';

/** How one database notes and restores the committed state of a copy. */
export interface Snapshots<Snapshot = unknown> {
  /** Describes the template, whatever has happened to the copy. */
  ofTemplate(template: string): Promise<Snapshot>;
  /** Told that the copy is still in its last known state, and about to be committed to. */
  begin?(): Promise<void>;
  take(since: Since<Snapshot> | undefined): Promise<Snapshot>;
  /** Ends what is still at work on the copy, and leaves idle connections open where it can. */
  restore(goal: Snapshot, since: Since<Snapshot> | undefined): Promise<Way>;
  /** Frees a snapshot that will not be asked for again. */
  discard?(snapshot: Snapshot): void;
  close(): Promise<void>;
}

/** What snapshots may ask of the copy that they serve. */
export interface CopyAccess {
  name: string;
  /** Whether a restore leaves counters as they are, unless they are behind the noted ones. */
  keepsIds: boolean;
  /** A name for another database, which goes when the run ends. */
  spareName(): string;
  /** The same, but one name for all copies of the template. */
  referenceName: string;
  /** The application's open connections, where the database is a file and cannot list them. */
  connections(): object[];
  /**
   * Sends a query on the application's connections, to those of the server's sessions that they
   * lead to. The sessions must be idle. It gives the first value of each answer.
   */
  askIdle(sessions: string[], sql: string): Promise<(string | undefined)[]>;
  /** Closes the application's connections. It opens new ones when it needs them. */
  disconnect(): Promise<void>;
  /** Describes the template once for all files and runs. The description must survive JSON. */
  describeOnce<Description>(describe: () => Promise<Description>): Promise<Description>;
}
