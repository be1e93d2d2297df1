import { isDeepStrictEqual, types } from 'node:util';
import type { Model, WhereOptions } from 'sequelize';
import type { Values } from '../../factory/adapter';
import { dataOf, storedColumns, timestampsOf, type AnyModel } from './internals';
import { subtypeOf } from './subtypes';

function asData(value: unknown): unknown {
  return JSON.parse(JSON.stringify(value ?? null));
}

/** The model's first row, by primary key, that stores these values, and some value in each of `filled`. */
export async function findRecord(
  model: AnyModel,
  values: Values,
  filled: readonly string[] = [],
): Promise<Model | undefined> {
  const columns = storedColumns(model);
  const where = subtypeOf(model);
  for (const column of filled.filter((key) => Object.hasOwn(columns, key))) {
    where[column] = { [Symbol.for('ne')]: null };
  }
  // In a `where`, an object or an array would be read as a condition.
  const structured: string[] = [];
  for (const column of Object.keys(values).filter((key) => Object.hasOwn(columns, key))) {
    const value = values[column] ?? null;
    const isJson = /JSON/.test((columns[column].type as { key?: string }).key ?? '');
    const isScalar = typeof value !== 'object' || types.isDate(value) || Buffer.isBuffer(value);
    if (value === null || (isScalar && !isJson)) where[column] = value;
    else structured.push(column);
  }
  const { deletedAt = '' } = timestampsOf(model);
  const rows = await model.unscoped().findAll({
    where: where as WhereOptions,
    order: model.primaryKeyAttributes.map((column) => [column, 'ASC']),
    paranoid: !Object.hasOwn(where, deletedAt),
    limit: structured.length === 0 ? 1 : undefined,
  });
  const found = rows.find((row) =>
    structured.every((key) => isDeepStrictEqual(asData(dataOf(row)[key]), asData(values[key]))),
  );
  // `unscoped()` made a subclass, whose instances would not equal created ones.
  return found && (Object.setPrototypeOf(found, model.prototype) as Model);
}
