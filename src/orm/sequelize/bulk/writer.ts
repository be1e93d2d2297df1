import type { Model } from 'sequelize';
import type { BulkWriter } from '../../../factory/adapter';
import { batchWriter, type BatchTable } from '../../batch-writer';
import { saveRecord } from '../adapter/save';
import { tableOf } from '../associations';
import { dataOf, stampNew, type AnyModel } from '../internals';
import { mayBatch } from './eligibility';
import { insertChunk } from './insert';
import { askLastSpent, takeBack } from './recovery';
import { Table } from './table';

function batchTable(table: Table): BatchTable<Model> {
  const { model, inserts, counter, columns } = table;
  return {
    ...{ model, inserts, counter, names: columns.map(([name]) => name) },
    valuesOf: dataOf,
    isNew: (record) => record.isNewRecord,
    accepts(row) {
      stampNew(row.record as Model, model);
      return table.accepts(row);
    },
    insertChunk: (records) => insertChunk(table, records),
    saveAlone: saveRecord,
    askLastSpent: (sql) => askLastSpent(table, sql),
    takeBack: (records) => takeBack(table, records),
  };
}

/** A writer for more records like `samples`, which are in the order in which they were saved. */
export async function openBulkWriter(samples: readonly Model[]): Promise<BulkWriter | undefined> {
  if (!samples.every(dataOf)) return undefined;
  const models = [...new Set(samples.map((record) => record.constructor as AnyModel))];
  // Two models on one table take ids in turn. A parent must be deletable by one column.
  if (new Set(models.map(tableOf)).size < models.length) return undefined;
  if (models.slice(0, -1).some((model) => model.primaryKeyAttributes.length !== 1))
    return undefined;
  for (const model of models) if (!(await mayBatch(model, models))) return undefined;
  const tables = models.map((model) => batchTable(new Table(model, models)));
  return batchWriter(tables, samples);
}
