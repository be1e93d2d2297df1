// The checks of a model's table, over the model's attributes.
import { findNamed, type Check } from '../../database/catalogue/catalogue';
import { evaluate, isKnown, truth, type Row } from '../../database/catalogue/check/evaluate';
import { SOME, UNKNOWN, type Expression } from '../../database/catalogue/check/expression';
import { waysToMeet, type Ways } from '../../database/catalogue/check/hints';
import { parseExpression } from '../../database/catalogue/check/parse';
import { dateOf } from '../../database/catalogue/check/values';
import { columnsIn } from '../../database/catalogue/expressions';
import type { Values } from '../../factory';
import { isPlainObject } from '../../factory/values';
import { columnType, type ColumnType } from '../column-type';
import { NOW, perDescription, type ModelDescription } from '../description';
import type { ModelTable } from './model-table';

/** Whether it is an instance of some class that has no text of its own. */
function isOpaque(value: unknown): boolean {
  return (
    typeof value === 'object' &&
    !isPlainObject(value) &&
    `${value}` === '[object Object]' &&
    !Array.isArray(value)
  );
}

/** A value as the database compares it. */
export function asStored({ kind }: ColumnType, value: unknown): unknown {
  if (value === null || !isKnown(value)) return value;
  // Such as an ORM's object for SQL of the user's own.
  if (isOpaque(value)) return SOME;
  if (kind === 'number') return Number(value);
  if (kind === 'boolean') return /^(t|true|1)$/.test(String(value));
  if (kind === 'day') return dateOf(dateOf(value).toJSON()?.slice(0, 10));
  return kind === 'timestamp' ? dateOf(value) : value;
}

/** What a column holds in a row that was given no value for it. */
export function valueWhenUnset(model: ModelDescription, columnName: string): unknown {
  const table = model.table as ModelTable;
  const column = findNamed(table.table.columns, columnName);
  const name = table.attributeOf(columnName);
  const sent = name === undefined ? undefined : model.attributes[name].default;
  if (sent !== undefined) return sent === NOW ? new Date() : sent;
  if (column?.filledBy) return column.filledBy === 'expression' ? UNKNOWN : SOME;
  if (column?.default === undefined) return null;
  const noRow = { valueOf: () => UNKNOWN, caseless: false, caselessLike: false };
  const value = evaluate(parseExpression(column.default, table.catalogue.grammar), noRow);
  return isKnown(value) ? value : SOME;
}

/** The type that decides how a column's values compare. */
export function storedType(model: ModelDescription, columnName: string): ColumnType {
  const table = model.table as ModelTable;
  const column = findNamed(table.table.columns, columnName);
  const name = table.attributeOf(columnName);
  const isLabel = name !== undefined && column?.unenforced;
  return isLabel ? model.attributes[name].type : columnType(column?.type ?? '');
}

/** A check, or the condition of a partial index. */
export class Condition {
  /** The attributes that it reads. */
  readonly attributes: string[];
  private readonly table: ModelTable;
  private readonly expression: Expression;
  private readonly types: Map<string, ColumnType>;
  private readonly caseless: boolean;

  constructor(
    private readonly model: ModelDescription,
    readonly check: Check,
  ) {
    const table = (this.table = model.table as ModelTable);
    const { sql, column } = check;
    const { grammar } = table.catalogue;
    const all = table.table.columns;
    const columns = column ? [column] : columnsIn(sql, table.table, grammar);
    this.expression = parseExpression(sql, grammar, (name) =>
      column ? (name === 'VALUE' ? column : undefined) : findNamed(all, name)?.name,
    );
    this.types = new Map(columns.map((name) => [name, storedType(model, name)]));
    this.attributes = columns.flatMap((name) => table.attributeOf(name) ?? []);
    this.caseless =
      !/\b(binary|collate)\b|charset binary/i.test(sql) &&
      columns.some((name) => findNamed(all, name)?.caseless);
  }

  /** Certainly false. A check lets null pass. */
  fails(values: Values): boolean {
    return truth(this.expression, this.rowOf(values)) === false;
  }

  /** Certainly false or null. An index leaves such a row out. */
  excludes(values: Values): boolean {
    return !truth(this.expression, this.rowOf(values));
  }

  waysToMeet(attribute: string, values: Values): Ways {
    const column = this.table.columnOf(attribute)?.name as string;
    return waysToMeet(this.expression, column, this.rowOf(values));
  }

  private rowOf(values: Values): Row {
    const { model, table, types, caseless } = this;
    const valueOf = (column: string): unknown => {
      const name = table.attributeOf(column);
      const given = name === undefined ? undefined : values[name];
      const value = given === undefined ? valueWhenUnset(model, column) : given;
      return asStored(types.get(column) ?? storedType(model, column), value);
    };
    return { valueOf, caseless, caselessLike: caseless || Boolean(table.catalogue.caselessLike) };
  }
}

export const checksOf = perDescription((model): Condition[] => {
  const { checks = [], partitionBounds } = model.table?.table ?? {};
  const bounds = partitionBounds ? [{ name: 'partition bounds', sql: partitionBounds }] : [];
  return [...checks, ...bounds].map((check) => new Condition(model, check));
});
