import { isDeepStrictEqual, types } from 'node:util';
import type { Model, WhereOptions } from 'sequelize';
import type { Values } from '../factory/adapter';
import { dataOf, storedColumns, timestampsOf, type AnyModel } from './internals';

function asData(value: unknown): unknown {
  return JSON.parse(JSON.stringify(value ?? null));
}

/** The first row, by primary key, that holds these values as the model's setters store them. */
export async function findRecord(model: AnyModel, values: Values): Promise<Model | undefined> {
  const columns = storedColumns(model);
  const stored = dataOf(model.build(values));
  const where: Values = {};
  // In a `where`, an object or an array would be read as a condition.
  const structured: string[] = [];
  for (const column of Object.keys(values).filter((key) => Object.hasOwn(columns, key))) {
    const value = stored[column] ?? null;
    const isJson = /JSON/.test((columns[column].type as { key?: string }).key ?? '');
    const isScalar = typeof value !== 'object' || types.isDate(value) || Buffer.isBuffer(value);
    if (value === null || (isScalar && !isJson)) where[column] = value;
    else structured.push(column);
  }
  const { deletedAt = '' } = timestampsOf(model);
  const rows = await model.unscoped().findAll({
    where: where as WhereOptions,
    order: model.primaryKeyAttributes.map((column) => [column, 'ASC']),
    paranoid: !Object.hasOwn(values, deletedAt),
    limit: structured.length === 0 ? 1 : undefined,
  });
  const found = rows.find((row) =>
    structured.every((key) => isDeepStrictEqual(asData(dataOf(row)[key]), asData(stored[key]))),
  );
  // `unscoped()` made a subclass, whose instances would not equal created ones.
  return found && (Object.setPrototypeOf(found, model.prototype) as Model);
}
