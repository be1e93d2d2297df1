// These read what the database holds, so the application's default scope and find hooks, which
// may hide rows or need a request's context, are left out.
import type { Model, WhereOptions } from 'sequelize';
import { keyOf, modelOf, type AnyModel } from './identity';

/** Sequelize reads `hooks` in every finder, though its types list it for few. */
export const withoutHooks = { hooks: false } as object;

/** The record's row as it is stored, even if soft-deleted. */
export async function storedRow(record: Model): Promise<Model | null> {
  const where = keyOf(record) as WhereOptions | undefined;
  if (!where) return null;
  return modelOf(record)
    .unscoped()
    .findOne({ where, paranoid: false, ...withoutHooks });
}

export function isSoftDeleted(row: Model): boolean {
  const { options, rawAttributes } = modelOf(row);
  if (!options.paranoid || options.timestamps === false || options.deletedAt === false)
    return false;
  const name = typeof options.deletedAt === 'string' ? options.deletedAt : 'deletedAt';
  // A model may mark its live rows with a default other than null, to keep a unique key working.
  const live = rawAttributes[name].defaultValue ?? null;
  const time = (value: unknown) => (value === null ? null : new Date(value as Date).getTime());
  return time(row.getDataValue(name) ?? null) !== time(live);
}

/** The rows that are not soft-deleted. A scope applies only when it was asked for by name. */
export function countRows(model: AnyModel): Promise<number> {
  const scoped = (model as { scoped?: boolean }).scoped;
  return (scoped ? model : model.unscoped()).count({ ...withoutHooks });
}
