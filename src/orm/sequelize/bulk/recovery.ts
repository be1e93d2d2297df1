import type { Model, WhereOptions } from 'sequelize';
import type { Values } from '../../../factory/adapter';
import { dataOf, generatorOf } from '../internals';
import { tableOf } from '../associations';
import { saveRecord } from '../adapter/save';
import type { Table } from './table';

/** The highest id that a failed statement may have used up. */
export async function lastSpentId({ model, sequelize, inserts, counter }: Table): Promise<number> {
  const { spendsIds } = inserts;
  if (!counter || !spendsIds) return -Infinity;
  if (spendsIds === true) return Infinity;
  const table = generatorOf(model).quoteTable(model.getTableName());
  const found = await sequelize.query(spendsIds.lastSpent, {
    bind: [table, model.rawAttributes[counter].field],
    plain: true,
  });
  return Number((found as Values).id ?? -Infinity);
}

/** Saves a row of a failed statement alone, under the id that it would have got the first time. */
export async function saveAgain(table: Table, record: Model, spent: number): Promise<void> {
  const id = table.lastId + 1;
  if (table.counter && id <= spent) {
    dataOf(record)[table.counter] = id;
    // If it fails, the plain save below gives the very error that the caller expects.
    await saveRecord(record).catch(() => (dataOf(record)[table.counter as string] = null));
  }
  if (record.isNewRecord) await saveRecord(record);
  table.noteInserted(record);
}

/** Deletes the parents of rows that come after a failure, and so would never have been made. */
export async function takeBack(table: Table, records: readonly Model[]): Promise<void> {
  const { model, sequelize, counter, inserts } = table;
  const key = counter ?? model.primaryKeyAttribute;
  const keys = records.map((record) => dataOf(record)[key]);
  const where = { [model.rawAttributes[key].field as string]: keys } as WhereOptions;
  await sequelize.getQueryInterface().bulkDelete(model.getTableName(), where, {}, model as never);
  if (!counter || !inserts.setLastId) return;
  await sequelize
    .query(inserts.setLastId, {
      bind: [Number(keys[0]) - 1, tableOf(model)],
    })
    // A database with no AUTOINCREMENT table has no such counters, and reuses ids anyway.
    .catch(() => undefined);
}
