import type { Scope } from '../../../scope/scope';
import type { Lock } from './locks';

export type Level = 'read uncommitted' | 'read committed' | 'repeatable read' | 'serializable';

/** The application's side of one connection that it believes to be its own. */
export interface Holder {
  /** The ORM's id of the transaction that the connection was taken for. */
  readonly id: string | undefined;
  transaction?: Transaction;
  /** MySQL's `SET TRANSACTION` comes before the transaction that it is about. */
  nextModes?: string;
}

/** A transaction of the application. The database knows it as a savepoint at most. */
export class Transaction {
  readOnly = false;
  /** PostgreSQL takes nothing but a rollback after an error. */
  aborted = false;
  /** Set once it cannot go on: anything but a full rollback gets this error. */
  doom?: Error;
  /** The application's savepoints, each with the history's clock when it was made. */
  savepoints: { name: string; at: number }[] = [];
  /** Whether its next write is the first since a point that it may roll back to. */
  needsMark = true;
  wrote = false;
  locks: Lock[] = [];
  /** The history's clock at its first statement, if it reads from a snapshot. */
  snapshotAt?: number;
  /** When it first made others wait, and when it last sent something, in real milliseconds. */
  holdingSince?: number;
  activeAt = 0;
  /** Others waited in vain for it to end, so it is probably waiting for them. */
  overtaken = false;
  /** PostgreSQL's `now()`, once asked for. */
  timestamp?: string;
  /** SQL that ends what a real commit would end: local settings, cursors, temporary tables. */
  readonly endings: string[] = [];

  constructor(
    readonly holder: Holder,
    readonly scope: Scope,
    public level: Level,
    /** SQLite lets a savepoint open a transaction, and its release commits. */
    readonly openedBySavepoint = false,
  ) {}

  get readsSnapshot(): boolean {
    return this.level === 'repeatable read' || this.level === 'serializable';
  }

  /** Takes the isolation level and access mode from a masked `BEGIN` or `SET TRANSACTION`. */
  setModes(masked: string): void {
    const level = /isolation\s+level\s+(serializable|\w+\s+\w+)/.exec(masked)?.[1];
    if (level) this.level = level.replace(/\s+/, ' ') as Level;
    const access = /\bread\s+(only|write)\b/.exec(masked)?.[1];
    if (access) this.readOnly = access === 'only';
  }
}
