// The tables of a batch, for plain rows.
import type { BulkWriter, ModelAdapter, Values } from '../../factory/adapter';
import { adapterOf } from '../../factory/definition/find-model';
import { rowFacts } from '../../factory/rows';
import { batchWriter, type BatchTable } from '../batch-writer';
import { columnOf } from './defaults';
import { quoteTable } from './database';
import type { RowModel } from './row-model';

/** What a batch needs of a `RowAdapter`. */
interface Inserter extends ModelAdapter {
  readonly model: RowModel;
  valuesToInsert(record: object): Values;
  becomeRow(record: object, row: object): void;
  whereOf(record: object): Values;
}

function batchTable(adapter: Inserter, all: readonly Inserter[]): BatchTable {
  const { model } = adapter;
  const { database, table, fields } = model;
  const { inserts } = database.dialect;
  const counter = fields.find((field) => columnOf(model, field)?.filledBy === 'counter');
  const within = adapter.parents.filter(({ target }) => all.some((each) => each.includes(target)));
  return {
    model,
    inserts,
    names: fields.map(({ name }) => name),
    counter: counter?.name,
    valuesOf: (record) => record as Values,
    isNew: (record) => adapter.stateOf(record) === 'new',
    // A bare key might point at a row that comes later in the list, which only a batch would take.
    accepts: ({ record }) =>
      (!counter || adapter.get(record, counter.name) == null) &&
      within.every(
        ({ name, foreignKey }) =>
          adapter.get(record, foreignKey) == null || adapter.attached(record, name),
      ),
    async insertChunk(records) {
      const rows = await model.insertMany!(
        records.map((each) => adapter.valuesToInsert(each)),
        records,
      );
      records.forEach((record, index) => adapter.becomeRow(record, rows[index]));
    },
    saveAlone: async (record) => adapter.save(record),
    async askLastSpent(sql) {
      const { rows } = await database.query(sql, [quoteTable(database, table), counter!.column]);
      return rows[0].id;
    },
    async takeBack(records) {
      for (const record of records) await model.remove(adapter.whereOf(record));
      if (!counter || !inserts.setLastId) return;
      const lastId = Number(adapter.get(records[0], counter.name)) - 1;
      const sql = inserts.setLastId.replace(/\$(\d)/g, (_, at) => database.placeholder(at));
      // A database with no AUTOINCREMENT table has no such counters, and reuses ids anyway.
      await database.query(sql, [lastId, table.name]).catch(() => undefined);
    },
  };
}

/** Whether nothing in the ORM or the table could tell a batch from single inserts. */
async function mayBatch(model: RowModel): Promise<boolean> {
  if (!model.insertMany) return false;
  const { database, table } = model;
  const parts = database.dialect.inserts.obstacles.split(':table');
  const sql = parts.reduce((text, part, at) => text + database.placeholder(at) + part);
  const { rows } = await database.query(sql, parts.slice(1).fill(table.name));
  return Number(rows[0].obstacles) === 0;
}

export async function openRowWriter(samples: readonly object[]): Promise<BulkWriter | undefined> {
  const models = [...new Set(samples.map((record) => rowFacts.get(record)?.model as RowModel))];
  // Two models on one table take ids in turn.
  if (!models.every(Boolean) || new Set(models.map(({ table }) => table)).size < models.length) {
    return undefined;
  }
  for (const model of models) if (!(await mayBatch(model))) return undefined;
  const adapters = models.map((model) => adapterOf(model) as Inserter);
  return batchWriter(
    adapters.map((adapter) => batchTable(adapter, adapters)),
    samples,
  );
}
