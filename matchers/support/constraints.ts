// Asks the database about a table's constraints one by one. A save stops at the first that fails.
import type { Check, TableColumn } from '../../src/database/catalogue/catalogue';
import { columnsIn } from '../../src/database/catalogue/expressions';
import { columnType } from '../../src/derive/column-type';
import { descriptionOf, type ModelDescription } from '../../src/derive/description';
import { checksOf } from '../../src/derive/table/conditions';
import type { SqlWriter } from '../../src/factory/model-records';
import { isRecord, keyOf, storedModelOf, type StoredModel } from '../../src/factory/records';
import { parentsOf } from './attributes';
import { exactly } from './numbers';
import { isDataException, isOutage, wordsIn } from './objections';

export function checkNames(model: StoredModel): string[] {
  return checksOf(descriptionOf(model.model)).map(({ check }) => check.name);
}

/** The constraints of a table, as they bear on one record. */
export class Constraints {
  private readonly model: StoredModel;
  private readonly description: ModelDescription;

  constructor(private readonly record: object) {
    this.model = storedModelOf(record);
    this.description = descriptionOf(this.model.model);
  }

  /** The checks that have this name, or read the attribute of this name. */
  checksOn(name: string): Check[] {
    return checksOf(this.description)
      .filter(({ check, attributes }) => check.name === name || attributes.includes(name))
      .map(({ check }) => check);
  }

  /** Nothing where the check reads a value that only a successful save would bring. */
  async fails(check: Check): Promise<boolean | undefined> {
    const columns = this.columnsReadBy(check);
    if (columns.length === 0 || columns.some((column) => this.isPending(column))) return undefined;
    // A domain's check calls its column VALUE.
    return this.holds(`NOT (${check.sql})`, columns, check.column && 'value');
  }

  /** Whether another row has the record's values in a unique index that covers the attribute. */
  async isDuplicate(attribute: string): Promise<boolean> {
    const { attributes } = this.description;
    for (const key of await this.model.records.uniqueKeys()) {
      const covers = key.attributes.some(
        (one) => attributes[one].column === attributes[attribute].column,
      );
      if (covers && (await this.isTaken(key.index, key.attributes))) return true;
    }
    return false;
  }

  /** Whether a foreign key that covers the attribute points at no row. */
  async isDangling(attribute: string): Promise<boolean> {
    const { table } = this.description;
    for (const { columns, parent } of table?.table.foreignKeys ?? []) {
      const names = table!.attributesOf(columns) ?? [];
      if (!names.includes(attribute) || names.some((name) => this.get(name) == null)) continue;
      const exists = await this.findsRow((sql) => {
        const from = [parent.schema ?? [], parent.table].flat().map((part) => sql.name(part));
        const matches = names.map(
          (name, at) =>
            `${sql.name(parent.columns[at])} = ${this.valueIn(sql, table!.columnOf(name)!)}`,
        );
        return `SELECT 1 FROM ${from.join('.')} WHERE ${matches.join(' AND ')}`;
      });
      if (!exists) return true;
    }
    return false;
  }

  /** Why the attribute's own column refuses its value: it is null, too long or not of its type. */
  async misfit(attribute: string): Promise<string | undefined> {
    const column = this.description.table?.columnOf(attribute);
    if (!column || this.isPending(column)) return undefined;
    const { managedAs, default: fallback, type: ownType } = this.description.attributes[attribute];
    const value = this.get(attribute);
    const isFilled =
      column.default !== undefined || fallback !== undefined || managedAs === 'timestamp';
    const isNull = value === null || (value === undefined && !isFilled);
    if (isNull && !column.nullable) return `${column.name} cannot be null`;
    if (value == null || column.unenforced) return undefined;
    const type = columnType(column.type);
    if (type.kind === 'text' && typeof value === 'string') {
      // A database counts characters, of which some take two of a string's units.
      const isTooLong =
        value.length > type.maxLength &&
        [...value.trimEnd().slice(0, 2 * type.maxLength + 2)].length > type.maxLength;
      if (isTooLong) return `${column.name} is too long for ${column.type}`;
    }
    const number = Number(exactly(value));
    if (type.kind === 'number' && (number < type.min || number > type.max)) {
      return `${column.name} is out of range for ${column.type}`;
    }
    if (ownType.kind === 'choice' && /^enum/i.test(column.type)) {
      const listed = ownType.values.map((each) => String(each).toLowerCase());
      if (!listed.includes(String(value).toLowerCase()))
        return `${column.name} is not in ${column.type}`;
    }
    // PostgreSQL names no column when it cannot read a value as its type.
    return this.holds('1 = 1', [column]).then(
      () => undefined,
      (error: unknown) => {
        if (isOutage(error)) throw error;
        return isDataException(error) ? wordsIn(error) : undefined;
      },
    );
  }

  private get(attribute: string): unknown {
    return this.model.get(this.record, attribute);
  }

  private async findsRow(write: (sql: SqlWriter) => string): Promise<boolean> {
    return (await this.model.records.select(write)).length > 0;
  }

  /** What the record's row would hold in a column, as SQL. */
  private valueIn(sql: SqlWriter, column: TableColumn): string {
    const name = this.description.table!.attributeOf(column.name);
    const value = name === undefined ? undefined : this.get(name);
    if (value === undefined) return column.default ?? 'NULL';
    // In quotes, SQLite and MySQL would compare a decimal as text.
    const number = columnType(column.type).kind === 'number' ? exactly(value) : undefined;
    return number?.toFixed() ?? sql.value(name!, value);
  }

  /** Whether a condition over these columns is true of the record's row. */
  private holds(condition: string, columns: TableColumn[], as?: string): Promise<boolean> {
    return this.findsRow((sql) => {
      const names = columns.map(({ name }) => `${sql.name(name)} AS ${sql.name(as ?? name)}`);
      const values = columns.map((column) => this.valueIn(sql, column));
      // The half that has no rows lends the values their columns' types.
      const row = `SELECT ${names} FROM ${sql.table} WHERE 1 = 0 UNION ALL SELECT ${values}`;
      return `SELECT 1 FROM (${row}) ${sql.name(this.description.tableName)} WHERE ${condition}`;
    });
  }

  private columnsReadBy({ sql, column }: Pick<Check, 'sql' | 'column'>): TableColumn[] {
    const { table, catalogue } = this.description.table!;
    const names = column ? [column] : columnsIn(sql, table, catalogue.grammar);
    return table.columns.filter(({ name }) => names.includes(name));
  }

  /** Whether the database, the ORM or the save of a parent has yet to give the column its value. */
  private isPending(column: TableColumn): boolean {
    const { model, record } = this;
    const name = this.description.table!.attributeOf(column.name);
    if (name === undefined) return column.filledBy !== undefined;
    if (this.get(name) != null) return false;
    const isLeftToOrm =
      this.get(name) === undefined && this.description.attributes[name].default !== undefined;
    const awaitsParent = parentsOf(model).some(
      (parent) =>
        model.records.keysOf(parent.name).some(([own]) => own === name) &&
        isRecord(model.attached(record, parent.name)),
    );
    return column.filledBy !== undefined || isLeftToOrm || awaitsParent;
  }

  private async isTaken(index: string, names: string[]): Promise<boolean> {
    if (names.some((name) => this.get(name) == null)) return false;
    const { attributes, table } = this.description;
    const partial = table?.table.uniqueIndexes.find(({ name }) => name === index)?.where;
    if (partial && !(await this.holds(partial, this.columnsReadBy({ sql: partial })))) return false;
    const ownKey = this.model.stateOf(this.record) === 'saved' && keyOf(this.record);
    return this.findsRow((sql) => {
      const equal = (all: string[]): string =>
        all
          .map(
            (name) => `${sql.name(attributes[name].column!)} = ${sql.value(name, this.get(name))}`,
          )
          .join(' AND ');
      const same = equal(names);
      const other = ownKey ? ` AND NOT (${equal(Object.keys(ownKey))})` : '';
      return `SELECT 1 FROM ${sql.table} WHERE ${same}${other}${partial ? ` AND (${partial})` : ''} LIMIT 1`;
    });
  }
}
