// Asks the database about a table's constraints one by one. A save stops at the first that fails.
import type { Model, QueryTypes, WhereOptions } from 'sequelize';
import type { Check, TableColumn } from '../../../database/catalogue/catalogue';
import { columnsIn } from '../../../database/catalogue/expressions';
import { columnType } from '../../../derive/column-type';
import { descriptionOf } from '../../../derive/description';
import { checksOf } from '../../../derive/table/conditions';
import { storedColumns, timestampsOf, type AnyModel } from '../internals';
import { isStub } from '../stub';
import { modelTableOf } from '../table';
import { modelOf, rowIdentity } from './identity';
import { pendingParents } from './parents';
import { withoutHooks } from './rows';

interface Index {
  name: string;
  unique: boolean;
  fields: { attribute: string }[];
}

interface Quoting {
  quoteTable(table: unknown): string;
  quoteIdentifier(name: string): string;
  escape(value: unknown, attribute?: object): string;
}

function quotingOf(model: AnyModel): Quoting {
  return model.sequelize!.getQueryInterface().queryGenerator as Quoting;
}

async function findsRow(model: AnyModel, sql: string): Promise<boolean> {
  return (await model.sequelize!.query(sql, { type: 'SELECT' as QueryTypes.SELECT })).length > 0;
}

/** What the record's row would hold in a column, as SQL. */
function valueIn(record: Model, column: TableColumn): string {
  const model = modelOf(record);
  const name = modelTableOf(model)!.attributeOf(column.name);
  const value: unknown = name === undefined ? undefined : record.getDataValue(name);
  if (value === undefined) return column.default ?? 'NULL';
  // In quotes, SQLite and MySQL would compare a decimal as text.
  const isNumber = columnType(column.type).kind === 'number';
  if (isNumber && typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value)) return value;
  return quotingOf(model).escape(value, storedColumns(model)[name!]);
}

/** Whether a condition over these attributes is true of the record's row. */
function holds(record: Model, condition: string, columns: TableColumn[], as?: string) {
  const model = modelOf(record);
  const quoting = quotingOf(model);
  const quoted = (name: string): string => quoting.quoteIdentifier(name);
  const names = columns.map(({ name }) => `${quoted(name)} AS ${quoted(as ?? name)}`);
  const values = columns.map((column) => valueIn(record, column));
  // The half that has no rows lends the values their columns' types.
  const row = `SELECT ${names} FROM ${quoting.quoteTable(model.getTableName())} WHERE 1 = 0 UNION ALL SELECT ${values}`;
  return findsRow(model, `SELECT 1 FROM (${row}) ${quoted(model.tableName)} WHERE ${condition}`);
}

function columnsReadBy(model: AnyModel, { sql, column }: Pick<Check, 'sql' | 'column'>) {
  const { table, catalogue } = modelTableOf(model)!;
  const names = column ? [column] : columnsIn(sql, table, catalogue.grammar);
  return table.columns.filter(({ name }) => names.includes(name));
}

/** Whether the database, or the save of a parent, has yet to give the column its value. */
function isPending(record: Model, column: TableColumn): boolean {
  const name = modelTableOf(modelOf(record))!.attributeOf(column.name);
  if (column.filledBy && (name === undefined || record.getDataValue(name) == null)) return true;
  return pendingParents(record).some(({ foreignKey }) => foreignKey === name);
}

export function checkNames(model: AnyModel): string[] {
  return checksOf(descriptionOf(model)).map(({ check }) => check.name);
}

/** The checks that have this name, or read the attribute of this name. */
export function checksOn(model: AnyModel, name: string): Check[] {
  return checksOf(descriptionOf(model))
    .filter(({ check, attributes }) => check.name === name || attributes.includes(name))
    .map(({ check }) => check);
}

/** Nothing where the check reads a value that only a successful save would bring. */
export async function failsCheck(record: Model, check: Check): Promise<boolean | undefined> {
  const columns = columnsReadBy(modelOf(record), check);
  if (columns.length === 0 || columns.some((column) => isPending(record, column))) return undefined;
  // A domain's check calls its column VALUE.
  return holds(record, `NOT (${check.sql})`, columns, check.column && 'value');
}

async function isTaken(record: Model, { name: indexName, fields }: Index): Promise<boolean> {
  const model = modelOf(record);
  const columns = Object.entries(storedColumns(model));
  const conditions: object[] = [];
  for (const field of fields) {
    const [name] = columns.find(([, column]) => column.field === field?.attribute) ?? [];
    if (name === undefined || record.getDataValue(name) == null) return false;
    conditions.push({ [name]: record.getDataValue(name) });
  }
  const indexes = modelTableOf(model)?.table.uniqueIndexes ?? [];
  const partial = indexes.find(({ name }) => name === indexName)?.where;
  if (partial) {
    if (!(await holds(record, partial, columnsReadBy(model, { sql: partial })))) return false;
    conditions.push(model.sequelize!.literal(`(${partial})`));
  }
  const where = { [Symbol.for('and')]: conditions } as WhereOptions;
  const rows = await model
    .unscoped()
    .findAll({ where, paranoid: false, limit: 2, raw: false, ...withoutHooks });
  return rows.some(
    (row) => record.isNewRecord || isStub(record) || rowIdentity(row) !== rowIdentity(record),
  );
}

/** Whether another row has the record's values in a unique index that covers the attribute. */
export async function isDuplicate(record: Model, attribute: string): Promise<boolean> {
  const model = modelOf(record);
  const { field } = storedColumns(model)[attribute];
  const indexes = await model.sequelize!.getQueryInterface().showIndex(model.getTableName());
  for (const index of indexes as Index[]) {
    const covers = index.unique && index.fields.some((each) => each?.attribute === field);
    if (covers && (await isTaken(record, index))) return true;
  }
  return false;
}

/** Whether a foreign key that covers the attribute points at no row. */
export async function isDangling(record: Model, attribute: string): Promise<boolean> {
  const model = modelOf(record);
  const table = modelTableOf(model);
  const quoting = quotingOf(model);
  for (const { columns, parent } of table?.table.foreignKeys ?? []) {
    const names = table?.attributesOf(columns) ?? [];
    if (!names.includes(attribute) || names.some((name) => record.getDataValue(name) == null))
      continue;
    const from = [parent.schema ?? [], parent.table]
      .flat()
      .map((part) => quoting.quoteIdentifier(part));
    const matches = names.map(
      (name, at) =>
        `${quoting.quoteIdentifier(parent.columns[at])} = ${valueIn(record, table!.columnOf(name)!)}`,
    );
    const sql = `SELECT 1 FROM ${from.join('.')} WHERE ${matches.join(' AND ')}`;
    if (!(await findsRow(model, sql))) return true;
  }
  return false;
}

/** Why the attribute's own column refuses its value: it is null, or too long. */
export function misfitInColumn(record: Model, attribute: string): string | undefined {
  const column = modelTableOf(modelOf(record))?.columnOf(attribute);
  if (!column || isPending(record, column)) return undefined;
  const value: unknown = record.getDataValue(attribute);
  const isStamp = Object.values(timestampsOf(modelOf(record))).includes(attribute);
  const isNull =
    value === null || (value === undefined && column.default === undefined && !isStamp);
  if (isNull && !column.nullable) return `${column.name} cannot be null`;
  const type = columnType(column.type);
  if (type.kind !== 'text' || typeof value !== 'string' || column.unenforced) return undefined;
  // A database counts characters, of which some take two of a string's units.
  const isTooLong =
    value.length > type.maxLength &&
    [...value.trimEnd().slice(0, 2 * type.maxLength + 2)].length > type.maxLength;
  return isTooLong ? `${column.name} is too long for ${column.type}` : undefined;
}
