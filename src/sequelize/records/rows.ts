// These read what the database holds, so the application's default scope and find hooks, which
// may hide rows or need a request's context, are left out.
import type { Model, WhereOptions } from 'sequelize';
import { timestampsOf } from '../internals';
import { keyOf, modelOf, type AnyModel } from './identity';
import type { KeyedBelongsTo } from './parents';

/** Sequelize reads `hooks` in every finder, though its types list it for few. */
export const withoutHooks = { hooks: false } as object;

function findRow(model: AnyModel, where: object): Promise<Model | null> {
  return model
    .unscoped()
    .findOne({ where: where as WhereOptions, paranoid: false, ...withoutHooks });
}

/** The record's row as it is stored, even if soft-deleted. */
export async function storedRow(record: Model): Promise<Model | null> {
  const key = keyOf(record);
  return key ? findRow(modelOf(record), key) : null;
}

export async function storedParent(
  record: Model,
  belongsTo: KeyedBelongsTo,
): Promise<Model | null> {
  const key: unknown = record.getDataValue(belongsTo.foreignKey);
  return key == null ? null : findRow(belongsTo.target, { [belongsTo.targetKey]: key });
}

export function isSoftDeleted(row: Model): boolean {
  const name = timestampsOf(modelOf(row)).deletedAt;
  if (!name) return false;
  // A model may mark its live rows with a default other than null, to keep a unique key working.
  const live = modelOf(row).rawAttributes[name].defaultValue ?? null;
  const time = (value: unknown) => (value === null ? null : new Date(value as Date).getTime());
  return time(row.getDataValue(name) ?? null) !== time(live);
}

/** The rows that are not soft-deleted. A scope applies only when it was asked for by name. */
export function countRows(model: AnyModel): Promise<number> {
  const scoped = (model as { scoped?: boolean }).scoped;
  return (scoped ? model : model.unscoped()).count({ ...withoutHooks });
}
