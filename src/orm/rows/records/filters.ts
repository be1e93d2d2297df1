// Divides what rows have to meet between the model's own search and tests in this process.
import { types } from 'node:util';
import type { Values } from '../../../factory/adapter';
import type { Filter } from '../../../factory/model-records';
import { put } from '../../../factory/values';
import type { RowFilter, RowModel } from '../row-model';
import { isSameValue, isStructured } from '../same-value';

export interface Divided extends RowFilter {
  tests: ((row: Values) => boolean)[];
}

/** SQLite has no type for times: applications store text in UTC, or seconds or milliseconds. */
function isSameTime({ database }: RowModel, stored: unknown, wanted: Date): boolean {
  if (typeof stored === 'number' || typeof stored === 'bigint') {
    return [+wanted, +wanted / 1000].includes(Number(stored));
  }
  const isUtc = !database.dialect.hasServer && /^[\d-]+[ T][\d:.]+$/.test(String(stored));
  return stored != null && +new Date(isUtc ? `${stored}Z` : (stored as Date)) === +wanted;
}

/** A server keeps microseconds that a `Date` has lost, so that its own row would not equal it. */
function isTime(
  { database, fields, table }: RowModel,
  name: string,
  value: unknown,
): value is Date {
  if (!types.isDate(value)) return false;
  const { column } = fields.find((field) => field.name === name)!;
  const isDay = table.columns.some((each) => each.name === column && /^date$/i.test(each.type));
  return !isDay || !database.dialect.hasServer;
}

export function divide(model: RowModel, filters: readonly Filter[]): Divided {
  const where: Values = {};
  const tests: Divided['tests'] = [];
  for (const [name, value] of filters.flatMap((filter) => Object.entries(filter.where ?? {}))) {
    const read = model.places?.get(name)?.get ?? ((row: object) => (row as Values)[name]);
    if (isTime(model, name, value)) tests.push((row) => isSameTime(model, read(row), value));
    else if (!Object.hasOwn(where, name) && !isStructured(value)) put(where, name, value);
    else tests.push((row) => isSameValue(read(row), value));
  }
  // Several are the entries of one object.
  const conditions = filters.flatMap(({ condition }) =>
    condition === undefined ? [] : [condition],
  );
  const condition: unknown =
    conditions.length > 1 ? Object.assign({}, ...conditions) : conditions[0];
  return { where, condition, tests };
}
