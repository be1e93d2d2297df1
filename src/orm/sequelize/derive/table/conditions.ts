// The checks of a model's table, over the model's attributes.
import { findNamed, type Check } from '../../../../database/catalogue/catalogue';
import { evaluate, isKnown, truth, type Row } from '../../../../database/catalogue/check/evaluate';
import { SOME, UNKNOWN, type Expression } from '../../../../database/catalogue/check/expression';
import { waysToMeet, type Ways } from '../../../../database/catalogue/check/hints';
import { parseExpression } from '../../../../database/catalogue/check/parse';
import { dateOf } from '../../../../database/catalogue/check/values';
import { columnsIn } from '../../../../database/catalogue/expressions';
import type { Values } from '../../../../factory';
import { isPlainObject } from '../../../../factory/values';
import { timestampsOf } from '../../internals';
import { modelTableOf, perModel, type ModelTable } from '../../table';
import { columnType, type ColumnType } from '../column-type';
import { attributesOf } from '../model-facts';

/** A value as the database compares it. */
export function asStored({ kind }: ColumnType, value: unknown): unknown {
  if (value === null || !isKnown(value)) return value;
  // Such as `sequelize.fn('now')`.
  if (/^(Fn|Literal|Cast|Col)$/.test(String(value?.constructor?.name))) return SOME;
  if (kind === 'number') return Number(value);
  if (kind === 'boolean') return /^(t|true|1)$/.test(String(value));
  if (kind === 'day') return dateOf(dateOf(value).toJSON()?.slice(0, 10));
  return kind === 'timestamp' ? dateOf(value) : value;
}

/** What a column holds in a row that was given no value for it. */
export function valueWhenUnset(table: ModelTable, columnName: string): unknown {
  const column = findNamed(table.table.columns, columnName);
  const name = table.attributeOf(columnName);
  const { createdAt, updatedAt } = timestampsOf(table.model);
  const { defaultValue } =
    name === undefined ? { defaultValue: undefined } : attributesOf(table.model)[name];
  if (name && ([createdAt, updatedAt].includes(name) || Object(defaultValue).key === 'NOW')) {
    return new Date();
  }
  if (defaultValue !== undefined) {
    const isData = Object(defaultValue) !== defaultValue || Array.isArray(defaultValue);
    return isData || isPlainObject(defaultValue) ? defaultValue : SOME;
  }
  if (column?.filledBy) return column.filledBy === 'expression' ? UNKNOWN : SOME;
  if (column?.default === undefined) return null;
  const noRow = { valueOf: () => UNKNOWN, caseless: false, caselessLike: false };
  const value = evaluate(parseExpression(column.default, table.catalogue.grammar), noRow);
  return isKnown(value) ? value : SOME;
}

/** The type that decides how a column's values compare. */
export function storedType(table: ModelTable, columnName: string): ColumnType {
  const column = findNamed(table.table.columns, columnName);
  const name = table.attributeOf(columnName);
  const isLabel = name !== undefined && column?.unenforced;
  return columnType(isLabel ? attributesOf(table.model)[name].type : (column?.type ?? ''));
}

/** A check, or the condition of a partial index. */
export class Condition {
  /** The attributes that it reads. */
  readonly attributes: string[];
  private readonly expression: Expression;
  private readonly types: Map<string, ColumnType>;
  private readonly caseless: boolean;

  constructor(
    private readonly table: ModelTable,
    readonly check: Check,
  ) {
    const { sql, column } = check;
    const { grammar } = table.catalogue;
    const all = table.table.columns;
    const columns = column ? [column] : columnsIn(sql, table.table, grammar);
    this.expression = parseExpression(sql, grammar, (name) =>
      column ? (name === 'VALUE' ? column : undefined) : findNamed(all, name)?.name,
    );
    this.types = new Map(columns.map((name) => [name, storedType(table, name)]));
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
    const { table, types, caseless } = this;
    const valueOf = (column: string): unknown => {
      const name = table.attributeOf(column);
      const given = name === undefined ? undefined : values[name];
      const value = given === undefined ? valueWhenUnset(table, column) : given;
      return asStored(types.get(column) ?? storedType(table, column), value);
    };
    return { valueOf, caseless, caselessLike: caseless || Boolean(table.catalogue.caselessLike) };
  }
}

export const checksOf = perModel((model): Condition[] => {
  const table = modelTableOf(model);
  return table?.table.checks.map((check) => new Condition(table, check)) ?? [];
});
