// A model's table, as the catalogue has it, joined to the model by column.
import { findTable, type Catalogue, type Table } from '../../database/catalogue/catalogue';
import { ModelTable } from '../../derive/table/model-table';
import { parentAt } from './associations';
import { catalogueOf, catalogues } from './connection/catalogue';
import { storedColumns, type AnyModel } from './internals';
import { twinsOf } from './twins';

export function catalogueTableOf(model: AnyModel, catalogue: Catalogue): Table | undefined {
  const name = model.getTableName();
  if (typeof name === 'string') return findTable(catalogue, name);
  const { tableName, schema, delimiter = '.' } = name;
  // Where there are no schemas, Sequelize puts the schema's name into the table's.
  return (
    findTable(catalogue, tableName, schema) ?? findTable(catalogue, schema + delimiter + tableName)
  );
}

/** Remembers what was worked out for a model, until it or its catalogue changes. */
export function perModel<Result>(work: (model: AnyModel) => Result): (model: AnyModel) => Result {
  const known = new WeakMap<object, { revision: number; result: Result }>();
  return (model) => {
    let entry = known.get(storedColumns(model));
    if (entry?.revision !== catalogues.revision) {
      entry = { revision: catalogues.revision, result: work(model) };
      known.set(storedColumns(model), entry);
    }
    return entry.result;
  };
}

/** Nothing where no catalogue was read, or for a model that has a view or no table at all. */
export const modelTableOf = perModel((model): ModelTable | undefined => {
  const catalogue = model.sequelize && catalogueOf(model.sequelize);
  const table = catalogue && catalogueTableOf(model, catalogue);
  if (!table) return undefined;
  const stored = Object.entries(storedColumns(model)).map(
    ([name, { field }]) => [name, field] as const,
  );
  // Of two attributes on one column, an association's stands for both.
  const twins = twinsOf(model).flat();
  const keys = stored.filter(([name]) => twins.includes(name) && parentAt(model, name));
  return new ModelTable(table, catalogue, [...keys.toReversed(), ...stored]);
});
