import { types } from 'node:util';
import type { Model, QueryTypes } from 'sequelize';
import type { Values } from '../../../factory/adapter';
import { dataOf, generatorOf, markSaved, type Column } from '../internals';
import type { Table } from './table';

/** The columns that `save` would name: those with a value, so that the rest get their defaults. */
function columnsOf(table: Table, record: Model): [string, Column][] {
  const data = dataOf(record);
  return table.columns.filter(([name]) => data[name] !== undefined && name !== table.counter);
}

/** Binds each value just as `save` does. `bulkCreate` would write them into the SQL instead. */
function statementOf(table: Table, records: readonly Model[]): { query: string; bind: unknown[] } {
  const generator = generatorOf(table.model);
  const bind: unknown[] = [];
  const toBind = (value: unknown): string => `$${bind.push(value)}`;
  const columns = columnsOf(table, records[0]);
  const options = { context: 'INSERT' };
  // Formatting a date is slow, and most rows have the timestamps of the row before.
  const lastDates = columns.map(() => ({ time: NaN, sql: '' }));
  const cell = (value: unknown, index: number): string => {
    const time = typeof value === 'object' && types.isDate(value) ? value.getTime() : NaN;
    if (time === lastDates[index].time) return lastDates[index].sql;
    const sql = generator.format(value, columns[index][1], options, toBind);
    if (!Number.isNaN(time)) lastDates[index] = { time, sql };
    return sql;
  };
  const tuples = records.map((record) => {
    const data = dataOf(record);
    return `(${columns.map(([name], index) => cell(data[name], index)).join(',')})`;
  });
  const fields = (list: [string, Column][]): string =>
    list.map(([, { field }]) => generator.quoteIdentifier(field)).join(',');
  const into = `${generator.quoteTable(table.model.getTableName())} (${fields(columns)})`;
  const returning = table.inserts.reports === 'rows' ? ` RETURNING ${fields(table.columns)}` : '';
  return { query: `INSERT INTO ${into} VALUES ${tuples.join(',')}${returning};`, bind };
}

/** Inserts the records with one statement, and leaves each as `save` would. */
export async function insertChunk(table: Table, records: readonly Model[]): Promise<void> {
  const { query, bind } = statementOf(table, records);
  const [result] = await table.sequelize.query(query, {
    bind,
    type: 'INSERT' as QueryTypes.INSERT,
  });
  const names = Object.keys(table.model.rawAttributes);
  const firstId = Number(result) - (table.inserts.reports === 'lastId' ? records.length - 1 : 0);
  records.forEach((record, index) => {
    const data = dataOf(record);
    if (table.inserts.reports === 'rows') {
      const row = (result as unknown as Values[])[index];
      for (const [name, { field }] of table.columns) data[name] = row[field];
    } else if (table.counter) data[table.counter] = firstId + index;
    // With no auto-increment column, `save` puts the id under the key "null".
    else (record as unknown as Values).null = firstId ? firstId + index : undefined;
    markSaved(record, names);
  });
}
