import type { Model } from 'sequelize';
import type { BulkWriter, PendingRow } from '../../../factory/adapter';
import { LAST_NUMBER, MOST_RECORDS } from '../../../factory/limits';
import { dataOf, stampNew, type AnyModel } from '../internals';
import { tableOf } from '../associations';
import { mayBatch } from './eligibility';
import { chunkLength, insertChunk } from './insert';
import { lastSpentId, saveAgain, takeBack } from './recovery';
import { Table } from './table';

interface Held {
  row: PendingRow;
  /** Its turn, had the rows been saved one by one. */
  turn: number;
}

interface Failure extends Held {
  error: unknown;
}

function withKeys({ row: { record, parents } }: Held): Model {
  for (const [{ foreignKey, referencedKey }, parent] of parents) {
    dataOf(record)[foreignKey] = dataOf(parent)[referencedKey] ?? dataOf(record)[foreignKey];
  }
  return record as Model;
}

/** Inserts one table's rows, up to the first that the database refuses. */
async function write(table: Table, held: readonly Held[]): Promise<Failure | undefined> {
  const records = held.map(withKeys);
  for (let start = 0, end: number; start < records.length; start = end) {
    end = start + chunkLength(table, records, start);
    let spent = -Infinity;
    if (end - start > 1) {
      try {
        await insertChunk(table, records.slice(start, end));
        continue;
      } catch (error) {
        // Within a transaction that the user began by hand, PostgreSQL answers nothing more.
        spent = await lastSpentId(table).catch(() => Promise.reject(error));
      }
    }
    for (let at = start; at < end; at++) {
      try {
        await saveAgain(table, records[at], spent);
      } catch (error) {
        return { ...held[at], error };
      }
    }
  }
  return undefined;
}

class Writer implements BulkWriter {
  /** Parents' tables come first. */
  private readonly queues: Map<unknown, { table: Table; rank: number; held: Held[] }>;
  private turn = 0;

  constructor(tables: readonly Table[]) {
    this.queues = new Map(tables.map((table, rank) => [table.model, { table, rank, held: [] }]));
  }

  add(row: PendingRow): boolean | Promise<boolean> {
    const queue = this.queues.get(row.record.constructor);
    if (!queue) return false;
    for (const [, parent] of row.parents) {
      const rank = this.queues.get(parent.constructor)?.rank ?? Infinity;
      if ((parent as Model).isNewRecord && rank >= queue.rank) return false;
    }
    const take = (accepted: boolean): boolean => {
      if (accepted) queue.held.push({ row, turn: this.turn++ });
      return accepted;
    };
    stampNew(row.record as Model, queue.table.model);
    const verdict = queue.table.accepts(row);
    return typeof verdict === 'boolean' ? take(verdict) : verdict.then(take);
  }

  async flush(): Promise<Failure | undefined> {
    const queues = [...this.queues.values()].map(({ table, held }) => ({
      table,
      held: held.splice(0),
    }));
    let failure: Failure | undefined;
    for (const { table, held } of queues) {
      const limit = failure?.turn ?? Infinity;
      failure =
        (await write(
          table,
          held.filter(({ turn }) => turn < limit),
        )) ?? failure;
    }
    if (!failure) return undefined;
    const { turn } = failure;
    for (const { table, held } of queues.reverse()) {
      const later = held.filter((each) => each.turn > turn).map((each) => each.row.record as Model);
      const surplus = later.filter((record) => !record.isNewRecord);
      if (surplus.length > 0) await takeBack(table, surplus);
    }
    return failure;
  }
}

/** A writer for more records like `samples`, which are in the order in which they were saved. */
export async function openBulkWriter(samples: readonly Model[]): Promise<BulkWriter | undefined> {
  const models = [...new Set(samples.map((record) => record.constructor as AnyModel))];
  // Two models on one table take ids in turn. A parent must be deletable by one column.
  if (new Set(models.map(tableOf)).size < models.length) return undefined;
  if (models.slice(0, -1).some((model) => model.primaryKeyAttributes.length !== 1))
    return undefined;
  for (const model of models) if (!(await mayBatch(model, models))) return undefined;
  const tables = models.map((model) => new Table(model, models));
  for (const record of samples) {
    tables[models.indexOf(record.constructor as AnyModel)].noteInserted(record);
  }
  // A batch counts its ids on from one of them, which takes numbers that are exact.
  const isTooLarge = tables.some(({ lastId }) => lastId + MOST_RECORDS > LAST_NUMBER);
  return isTooLarge ? undefined : new Writer(tables);
}
