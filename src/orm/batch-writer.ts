// Writes a list's rows with few statements, to the same effect as one by one, also when one fails.
import type { Inserts } from '../database/dialect';
import type { BulkWriter, PendingRow, Values } from '../factory/adapter';
import { LAST_NUMBER, MOST_RECORDS } from '../factory/limits';
import { rowFacts } from '../factory/rows';

const MOST_BYTES = 500_000;

/** One table of a batch, as its ORM writes it. */
export interface BatchTable<Row extends object = object> {
  readonly model: object;
  readonly inserts: Inserts;
  /** The attributes that columns hold. */
  readonly names: readonly string[];
  /** The auto-increment attribute. */
  readonly counter: string | undefined;
  /** The stored values, to read and to change. */
  valuesOf(record: Row): Values;
  isNew(record: Row): boolean;
  /** Whether the row is surely plain. Any other is left for a single save to take or refuse. */
  accepts(row: PendingRow): boolean | Promise<boolean>;
  /** Inserts records that set the same attributes with one statement. */
  insertChunk(records: readonly Row[]): Promise<void>;
  saveAlone(record: Row): Promise<unknown>;
  /** Runs `Inserts.spendsIds.lastSpent`. */
  askLastSpent(sql: string): Promise<unknown>;
  /** Deletes the parents of rows that come after a failure, and so would never have been made. */
  takeBack(records: readonly Row[]): Promise<void>;
}

interface Held {
  row: PendingRow;
  /** Its turn, had the rows been saved one by one. */
  turn: number;
}

interface Failure extends Held {
  error: unknown;
}

const modelOf = (record: object): object => rowFacts.get(record)?.model ?? record.constructor;

class Queue {
  readonly held: Held[] = [];
  /** The id of the last row inserted. */
  lastId = NaN;

  constructor(
    readonly table: BatchTable,
    readonly rank: number,
  ) {}

  noteInserted(record: object): void {
    const { counter } = this.table;
    if (counter) this.lastId = Number(this.table.valuesOf(record)[counter]);
  }

  /** Inserts the rows, up to the first that the database refuses. */
  async write(held: readonly Held[]): Promise<Failure | undefined> {
    const records = held.map(({ row }) => row.record);
    for (let start = 0, end: number; start < records.length; start = end) {
      end = this.endOfChunk(records, start);
      let spent = -Infinity;
      if (end - start > 1) {
        try {
          await this.table.insertChunk(records.slice(start, end));
          this.noteInserted(records[end - 1]);
          continue;
        } catch (error) {
          // Within a transaction that the user began by hand, PostgreSQL answers nothing more.
          spent = await this.lastSpentId().catch(() => Promise.reject(error));
        }
      }
      for (let at = start; at < end; at++) {
        try {
          await this.saveAgain(records[at], spent);
        } catch (error) {
          return { ...held[at], error };
        }
      }
    }
    return undefined;
  }

  /** Where the records that go into one statement end. */
  private endOfChunk(records: readonly object[], start: number): number {
    const { table } = this;
    const first = table.valuesOf(records[start]);
    const width = table.names.filter((name) => name !== table.counter && first[name] !== undefined);
    const most = width.length === 0 ? 1 : Math.ceil(table.inserts.mostParameters / width.length);
    const end = Math.min(records.length, start + most);
    let bytes = 0;
    for (let at = start + 1; at < end; at++) {
      const values = table.valuesOf(records[at]);
      for (const name of table.names) {
        const value = values[name];
        if ((value === undefined) !== (first[name] === undefined)) return at;
        if (typeof value === 'string' || Buffer.isBuffer(value)) bytes += value.length;
      }
      if (bytes > MOST_BYTES) return at;
    }
    return end;
  }

  /** The highest id that a failed statement may have used up. */
  private async lastSpentId(): Promise<number> {
    const { spendsIds } = this.table.inserts;
    if (!this.table.counter || !spendsIds) return -Infinity;
    if (spendsIds === true) return Infinity;
    return Number((await this.table.askLastSpent(spendsIds.lastSpent)) ?? -Infinity);
  }

  /** Saves a row of a failed statement alone, under the id that it would have got the first time. */
  private async saveAgain(record: object, spent: number): Promise<void> {
    const { table } = this;
    const [values, id] = [table.valuesOf(record), this.lastId + 1];
    if (table.counter && id <= spent) {
      const unset = values[table.counter];
      values[table.counter] = id;
      // If it fails, the plain save below gives the very error that the caller expects.
      await table.saveAlone(record).catch(() => (values[table.counter!] = unset));
    }
    if (table.isNew(record)) await table.saveAlone(record);
    this.noteInserted(record);
  }
}

class Writer implements BulkWriter {
  private turn = 0;

  /** Parents' tables come first. */
  constructor(private readonly queues: ReadonlyMap<object, Queue>) {}

  add(row: PendingRow): boolean | Promise<boolean> {
    const queue = this.queues.get(modelOf(row.record));
    if (!queue) return false;
    for (const [, parent] of row.parents) {
      const other = this.queues.get(modelOf(parent));
      if (other?.table.isNew(parent) && other.rank >= queue.rank) return false;
    }
    const take = (accepted: boolean): boolean => {
      if (accepted) queue.held.push({ row, turn: this.turn++ });
      return accepted;
    };
    const verdict = queue.table.accepts(row);
    return typeof verdict === 'boolean' ? take(verdict) : verdict.then(take);
  }

  async flush(): Promise<Failure | undefined> {
    const queues = [...this.queues.values()].map((queue) => ({
      queue,
      held: queue.held.splice(0),
    }));
    let failure: Failure | undefined;
    for (const { queue, held } of queues) {
      const earlier = held.filter(({ turn }) => turn < (failure?.turn ?? Infinity));
      for (const { row } of earlier) this.takeKeys(queue.table, row);
      failure = (await queue.write(earlier)) ?? failure;
    }
    if (!failure) return undefined;
    for (const { queue, held } of queues.reverse()) {
      const later = held.filter(({ turn }) => turn > failure.turn).map(({ row }) => row.record);
      const surplus = later.filter((record) => !queue.table.isNew(record));
      if (surplus.length > 0) await queue.table.takeBack(surplus);
    }
    return failure;
  }

  private takeKeys(table: BatchTable, { record, parents }: PendingRow): void {
    for (const [{ foreignKey, referencedKey }, parent] of parents) {
      const key = this.queues.get(modelOf(parent))?.table.valuesOf(parent)[referencedKey];
      if (key !== undefined && key !== null) table.valuesOf(record)[foreignKey] = key;
    }
  }
}

/** A writer for more records like `samples`, which are in the order in which they were saved. */
export function batchWriter(
  tables: readonly BatchTable[],
  samples: readonly object[],
): BulkWriter | undefined {
  const queues = new Map(tables.map((table, rank) => [table.model, new Queue(table, rank)]));
  for (const record of samples) queues.get(modelOf(record))!.noteInserted(record);
  // A batch counts its ids on from one of them, which takes numbers that are exact.
  const isTooLarge = [...queues.values()].some(({ lastId }) => lastId + MOST_RECORDS > LAST_NUMBER);
  return isTooLarge ? undefined : new Writer(queues);
}
