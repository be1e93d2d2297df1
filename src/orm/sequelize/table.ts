// A model's table, as the catalogue has it, joined to the model by column.
import {
  findNamed,
  findTable,
  type Catalogue,
  type Table,
  type TableColumn,
} from '../../database/catalogue/catalogue';
import { parentAt } from './associations';
import { catalogueOf, catalogues } from './connection/catalogue';
import { storedColumns, type AnyModel } from './internals';

export function catalogueTableOf(model: AnyModel, catalogue: Catalogue): Table | undefined {
  const name = model.getTableName();
  if (typeof name === 'string') return findTable(catalogue, name);
  const { tableName, schema, delimiter = '.' } = name;
  // Where there are no schemas, Sequelize puts the schema's name into the table's.
  return (
    findTable(catalogue, tableName, schema) ?? findTable(catalogue, schema + delimiter + tableName)
  );
}

export class ModelTable {
  private readonly columns = new Map<string, TableColumn>();
  private readonly attributes = new Map<TableColumn, string>();

  constructor(
    readonly model: AnyModel,
    readonly table: Table,
    readonly catalogue: Catalogue,
  ) {
    for (const [name, { field }] of Object.entries(storedColumns(model))) {
      const column = findNamed(table.columns, field);
      if (!column) continue;
      this.columns.set(name, column);
      const twin = this.attributes.get(column);
      // Of two attributes on one column, an association's stands for both.
      if (twin === undefined || parentAt(model, name)) this.attributes.set(column, name);
    }
  }

  columnOf(attribute: string): TableColumn | undefined {
    return this.columns.get(attribute);
  }

  attributeOf(columnName: string): string | undefined {
    const column = findNamed(this.table.columns, columnName);
    return column && this.attributes.get(column);
  }

  /** Nothing if the model lacks one of the columns. */
  attributesOf(columns: readonly string[]): string[] | undefined {
    const names = columns.map((column) => this.attributeOf(column));
    return names.includes(undefined) ? undefined : (names as string[]);
  }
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
  return table && new ModelTable(model, table, catalogue);
});
