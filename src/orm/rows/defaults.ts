// What a row would get from its ORM or its table, for records that reach neither.
import { evaluate, isKnown } from '../../database/catalogue/check/evaluate';
import { UNKNOWN } from '../../database/catalogue/check/expression';
import { parseExpression } from '../../database/catalogue/check/parse';
import { findNamed, type TableColumn } from '../../database/catalogue/catalogue';
import { columnType } from '../../derive/column-type';
import type { Field, RowModel } from './row-model';

const NO_ROW = { valueOf: () => UNKNOWN, caseless: false, caselessLike: false };

export const columnOf = ({ table }: RowModel, field: Field): TableColumn | undefined =>
  findNamed(table.columns, field.column);

function asOrmHas(field: Field, value: unknown): unknown {
  return field.choices?.get(String(value)) ?? (field.convert ? field.convert(value) : value);
}

/** The default, where that is the same for every row. */
export function constantDefault(model: RowModel, field: Field): unknown {
  const column = columnOf(model, field);
  if (field.default !== undefined || field.isFilled) return field.default;
  if (column?.default === undefined || column.filledBy) return undefined;
  const { kind } = columnType(column.type);
  const value = evaluate(parseExpression(column.default, model.database.catalogue.grammar), NO_ROW);
  if (!isKnown(value) || value === null || Object(value) === value) return undefined;
  if (kind === 'boolean') return asOrmHas(field, /^(1|t|true)$/.test(String(value)));
  if (kind === 'number') return asOrmHas(field, Number(value));
  return kind === 'text' || kind === 'choice' ? asOrmHas(field, String(value)) : undefined;
}

/** A key of the column's type, for a stub. */
export function stubKey(model: RowModel, field: Field, id: number): unknown {
  const day = new Date(Date.UTC(2000, 0, id));
  const byKind: Record<string, unknown> = {
    uuid: `00000000-0000-4000-8000-${String(id).padStart(12, '0')}`,
    text: String(id),
    binary: Buffer.from(String(id)),
    timestamp: day,
    day: day.toISOString().slice(0, 10),
  };
  return asOrmHas(field, byKind[columnType(columnOf(model, field)?.type ?? 'INT').kind] ?? id);
}

/** What a stub has in a field that was not set: the default, the time of a timestamp, or null. */
export function stubValue(model: RowModel, field: Field): unknown {
  const column = columnOf(model, field);
  const isSupplied = field.isFilled || column?.default !== undefined || column?.filledBy;
  if (!column || !isSupplied) return column?.nullable ? null : undefined;
  const isTime = columnType(column.type).kind === 'timestamp';
  return constantDefault(model, field) ?? (isTime ? asOrmHas(field, new Date()) : undefined);
}
