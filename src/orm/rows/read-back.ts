// MySQL has no RETURNING, so a new row is read by its key.
import type { Values } from '../../factory/adapter';
import { columnOf } from './defaults';
import type { Field, RowModel } from './row-model';

const primaryColumns = ({ table }: RowModel): string[] =>
  table.uniqueIndexes.find(({ primary }) => primary)?.columns ?? [];

/** The values, with what the table's default would give each column of the key, such as a UUID. */
export async function withKey(model: RowModel, values: Values): Promise<Values> {
  const keyed = { ...values };
  for (const field of model.fields.filter(({ column }) => primaryColumns(model).includes(column))) {
    const fallback = columnOf(model, field)?.default;
    if (values[field.name] !== undefined || field.isFilled || fallback === undefined) continue;
    keyed[field.name] = (await model.database.query(`SELECT (${fallback}) AS value`)).rows[0].value;
  }
  return keyed;
}

const counterOf = (model: RowModel): Field | undefined =>
  model.fields.find((field) => columnOf(model, field)?.filledBy === 'counter');

async function readOne(model: RowModel, values: Values, id: unknown): Promise<object> {
  const counter = counterOf(model);
  const known = { ...values, ...(counter && { [counter.name]: values[counter.name] || id }) };
  const key = model.fields.filter(({ column }) => primaryColumns(model).includes(column));
  const hasKey = key.length > 0 && key.every(({ name }) => known[name] !== undefined);
  // With no key, by the values that a column is sure to store as they were sent.
  const isExact = (value: unknown): boolean => value === null || Number.isInteger(value);
  const by = hasKey
    ? key
    : model.fields.filter(
        (field) =>
          isExact(known[field.name]) ||
          (typeof known[field.name] === 'string' &&
            /char|text|enum/i.test(columnOf(model, field)!.type)),
      );
  const where = Object.fromEntries(by.map(({ name }) => [name, known[name]]));
  return (await model.find({ where, withDeleted: true })).at(-1) ?? known;
}

/** The rows that one insert has made. Where a counter gave their ids, they follow on from `firstId`. */
export async function readBack(
  model: RowModel,
  rows: readonly Values[],
  firstId: unknown,
): Promise<object[]> {
  const counter = counterOf(model);
  if (rows.length === 1 || !counter)
    return Promise.all(rows.map((row) => readOne(model, row, firstId)));
  const newest = await model.find({ where: {}, isNewestFirst: true, limit: rows.length });
  const idAt = (index: number): number => Number(firstId) + index;
  const areThey = newest
    .reverse()
    .every((row, at) => Number((row as Values)[counter.name]) === idAt(at));
  return areThey ? newest : Promise.all(rows.map((row, at) => readOne(model, row, idAt(at))));
}
