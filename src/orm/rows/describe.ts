// A model with plain rows as derivation sees it. All that it demands comes from its table.
import { findTable, type TableColumn } from '../../database/catalogue/catalogue';
import { SOME } from '../../database/catalogue/check/expression';
import { columnType, type ColumnType } from '../../derive/column-type';
import type { AttributeDescription, ModelDescription } from '../../derive/description';
import { Rules } from '../../derive/rules';
import { ModelTable } from '../../derive/table/model-table';
import { literalType } from '../../derive/values/literals';
import type { ModelAdapter } from '../../factory/adapter';
import type { Field, RowModel } from './row-model';

function typeOf({ database }: RowModel, field: Field, column: TableColumn): ColumnType {
  const { choices, derivedAs: type = column.type } = field;
  const stored = literalType(type, database.dialect.name) ?? columnType(type);
  if (choices) {
    const choice: ColumnType = { kind: 'choice', values: [...choices.keys()] };
    return stored.kind === 'array' ? { kind: 'array', of: choice } : choice;
  }
  // This is what MySQL makes of BOOLEAN.
  return /^tinyint\(1\)$/i.test(type) ? { kind: 'boolean' } : stored;
}

function describeField(model: RowModel, field: Field, column: TableColumn): AttributeDescription {
  const { choices } = field;
  // SQLite would store a null in a primary key.
  const isKey = model.table.uniqueIndexes.some(
    ({ primary, columns }) => primary && columns.includes(column.name),
  );
  const chosen = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(chosen) : (choices?.get(value as string) ?? value);
  return {
    column: column.name,
    type: typeOf(model, field, column),
    typeText: column.type,
    rules: new Rules(),
    isMandatory:
      field.isRequired ||
      ((!column.nullable || isKey) && column.default === undefined && !column.filledBy),
    managedAs: column.filledBy === 'trigger' ? undefined : column.filledBy,
    default: field.isFilled ? (field.default ?? SOME) : field.default,
    convert: choices ? chosen : field.convert?.bind(field),
  };
}

/** The columns of the table that a required key of one column points at. */
function neededColumns({ table, catalogue }: ModelTable): string[] {
  return catalogue.tables.flatMap((child) =>
    child.foreignKeys
      .filter(({ columns: [own, ...more], parent }) => {
        if (more.length > 0 || parent.table !== table.name) return false;
        const isRequired = child.columns.some(({ name, nullable }) => name === own && !nullable);
        return isRequired && findTable(catalogue, parent.table, parent.schema) === table;
      })
      .flatMap(({ parent }) => parent.columns),
  );
}

export function describeRows(
  model: RowModel,
  adapter: Pick<ModelAdapter, 'parentAt'>,
): ModelDescription {
  const stored = model.fields.map(({ name, column }) => [name, column] as const);
  const table = new ModelTable(model.table, model.database.catalogue, stored);
  const attributes = model.fields.map((field) => {
    // A column that the table lacks is lint's to report.
    const column = table.columnOf(field.name) ?? { name: field.column, type: '', nullable: true };
    return [field.name, describeField(model, field, column)] as const;
  });
  const uniqueKeys = model.table.uniqueIndexes.flatMap(({ columns, where }) => {
    const names = table.attributesOf(columns);
    return names?.length ? [{ attributes: names, partial: where !== undefined }] : [];
  });
  return {
    ...{ model, name: model.name, tableName: model.table.name, table, uniqueKeys },
    isPlainTable: model.isPlainTable,
    attributes: Object.fromEntries(attributes),
    twins: [],
    declaredParentAt: (name) => adapter.parentAt(name),
    parentAt: (name) => adapter.parentAt(name),
    // An ORM's own client sends its statements on other connections.
    inTransaction: model.isPlainTable ? model.database.inTransaction : undefined,
    neededByChildren: () => neededColumns(table).flatMap((name) => table.attributeOf(name) ?? []),
  };
}
