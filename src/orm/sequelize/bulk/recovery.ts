import type { Model, WhereOptions } from 'sequelize';
import type { Values } from '../../../factory/adapter';
import { dataOf, generatorOf } from '../internals';
import { tableOf } from '../associations';
import type { Table } from './table';

export async function askLastSpent(
  { model, sequelize, counter }: Table,
  sql: string,
): Promise<unknown> {
  const table = generatorOf(model).quoteTable(model.getTableName());
  const bind = [table, model.rawAttributes[counter!].field];
  return ((await sequelize.query(sql, { bind, plain: true })) as Values).id;
}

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
