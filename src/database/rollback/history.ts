import type { Scope } from '../../scope/scope';
import type { Engine, Rewind } from './engine';
import type { Result, Statement } from './statement';
import type { Transaction } from './simulation/transaction';

/** A savepoint of ours. One with a scope is where that scope's rollback goes. */
export interface Mark {
  readonly name: string;
  readonly scope?: Scope;
  /** Noted before the scope's first write. */
  counters?: { rewind: Rewind };
}

export interface Write {
  readonly statement: Statement;
  readonly result: Result;
  readonly at: number;
  /** The transaction that made it, and the clock when it became visible to others. */
  readonly owner: Transaction | undefined;
  committedAt: number | undefined;
}

export type Entry = Mark | Write;

/** The pinned connection, and what has been done on it. */
export interface Place {
  readonly engine: Engine;
  readonly history: History;
}

export const isMark = (entry: Entry): entry is Mark => 'name' in entry;
export const isWrite = (entry: Entry): entry is Write => 'statement' in entry;

/** Everything that stands in the outer transaction, in order. The first entry is its `BEGIN`. */
export class History {
  entries: Entry[] = [];
  /** The marks of scopes, outermost first. */
  readonly frames: Mark[] = [];
  readonly open = new Set<Transaction>();
  clock = 0;
  lastCommitAt = 0;
  private hadTransaction = false;

  get hasWrites(): boolean {
    return this.entries.some(isWrite);
  }

  /** Whether a simulated transaction is open, or has left writes. */
  get hasTransactions(): boolean {
    return (
      this.open.size > 0 ||
      (this.hadTransaction &&= this.entries.some((entry) => isWrite(entry) && !!entry.owner))
    );
  }

  /** The counters as they were before the frame at `index`, or one inside it, first wrote. */
  countersFrom(index: number): Rewind {
    return this.frames.slice(index).find(({ counters }) => counters)?.counters?.rewind;
  }

  /** Names differ by position, so no two that stand at once are alike. */
  async mark(engine: Engine, scope?: Scope): Promise<void> {
    const last = this.entries.findLast(isMark);
    const mark = { name: `factory_jest_${last ? Number(last.name.slice(13)) + 1 : 0}`, scope };
    await (last ? engine.mark(mark.name) : engine.begin());
    this.entries.push(mark);
    if (scope) this.frames.push(mark);
  }

  record(statement: Statement, result: Result, owner: Transaction | undefined): void {
    const at = ++this.clock;
    if (owner) this.hadTransaction = true;
    else this.lastCommitAt = at;
    this.entries.push({ statement, result, at, owner, committedAt: owner ? undefined : at });
  }

  /** Removes the entry at `index` and all after it, and returns them. */
  cut(index: number): Entry[] {
    const removed = this.entries.splice(index);
    while (this.frames.length > 0 && removed.includes(this.frames.at(-1)!)) this.frames.pop();
    return removed;
  }

  /** The position of the last mark before the entry at `index`. */
  markBefore(index: number): number {
    while (!isMark(this.entries[index])) index -= 1;
    return index;
  }

  /** The writes that a statement would not see in production, though they are on this connection. */
  hiddenFrom(reader: Transaction | undefined, fromSnapshot: boolean): Write[] {
    const horizon = (fromSnapshot ? reader?.snapshotAt : undefined) ?? Infinity;
    const isAlone = this.open.size === (reader ? 1 : 0) && this.lastCommitAt <= horizon;
    if (isAlone) return [];
    return this.entries.filter(
      (entry): entry is Write =>
        isWrite(entry) &&
        (!reader || entry.owner !== reader) &&
        (entry.committedAt === undefined ||
          (entry.committedAt > horizon && entry.statement.parsed.kind === 'write')),
    );
  }

  /** Drops the savepoints that only the application's transactions needed, once all have ended. */
  async releaseMarks(engine: Engine): Promise<void> {
    if (this.open.size > 0) return;
    let first = -1;
    for (let index = this.entries.length - 1; index >= 0; index -= 1) {
      const entry = this.entries[index];
      if (isMark(entry) && entry.scope) break;
      if (isMark(entry)) first = index;
    }
    if (first < 0) return;
    await engine.release((this.entries[first] as Mark).name);
    this.entries = this.entries.filter((entry, index) => index < first || isWrite(entry));
  }
}
