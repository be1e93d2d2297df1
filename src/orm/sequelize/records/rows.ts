// These read what the database holds, so the application's default scope and find hooks, which
// may hide rows or need a request's context, are left out. So is its `query: { raw: true }`.
import type { Model, WhereOptions } from 'sequelize';
import { scopeOf, storedColumns, timestampsOf, type KeyedAssociation } from '../internals';
import { subtypeOf } from '../subtypes';
import { keyOf, modelOf, type AnyModel } from './identity';
import { typeColumnsOf, type KeyedBelongsTo } from './parents';

/** Sequelize reads `hooks` in every finder, though its types list it for few. */
export const withoutHooks = { hooks: false } as object;

function findRow(model: AnyModel, where: object): Promise<Model | null> {
  return model
    .unscoped()
    .findOne({ where: where as WhereOptions, paranoid: false, raw: false, ...withoutHooks });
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
  const isOfType = Object.entries(typeColumnsOf(belongsTo)).every(
    ([column, value]) => record.getDataValue(column) === value,
  );
  if (key == null || !isOfType) return null;
  return findRow(belongsTo.target, { [belongsTo.targetKey]: key });
}

export function isSoftDeleted(row: Model): boolean {
  const name = timestampsOf(modelOf(row)).deletedAt;
  if (!name) return false;
  // A model may mark its live rows with a default other than null, to keep a unique key working.
  const live = modelOf(row).rawAttributes[name].defaultValue ?? null;
  const time = (value: unknown) => (value === null ? null : new Date(value as Date).getTime());
  return time(row.getDataValue(name) ?? null) !== time(live);
}

/** A scope applies only when it was asked for by name. */
function asAsked(model: AnyModel): AnyModel {
  return (model as { scoped?: boolean }).scoped ? model : model.unscoped();
}

/** Sequelize would let a key of `where` replace the same key of the scope's. */
function withinScope(model: AnyModel, where: object): WhereOptions {
  return { [Symbol.for('and')]: [subtypeOf(model), scopeOf(model).where ?? {}, where] };
}

/** The rows of the model's own subtype that are not soft-deleted. */
export function countRows(subject: AnyModel, where: object = {}): Promise<number> {
  const model = asAsked(subject);
  const [key, ...otherKeys] = model.primaryKeyAttributes;
  // A scope that includes children has a joined row for each of them.
  const once = scopeOf(model).include && key && otherKeys.length === 0;
  return model.count({
    where: withinScope(model, where),
    ...(once ? { distinct: true, col: `${model.name}.${model.rawAttributes[key].field}` } : {}),
    ...withoutHooks,
  });
}

/** Some of the rows that `countRows` counts. */
export function findRows(
  subject: AnyModel,
  where: object,
  { newest, ...options }: { limit: number; newest?: boolean; paranoid?: boolean },
): Promise<Model[]> {
  const model = asAsked(subject);
  return model.findAll({
    where: withinScope(model, where),
    order: model.primaryKeyAttributes.map((name) => [name, newest ? 'DESC' : 'ASC']),
    subQuery: false,
    raw: false,
    ...options,
    ...withoutHooks,
  });
}

/** The `key` of each row that has `record` at this association, or with none given, has any. */
export async function keysOfOwners(
  association: KeyedAssociation,
  key: string,
  record?: Model,
): Promise<unknown[]> {
  const { source, target, through } = association;
  const include = {
    association,
    model: target.unscoped(),
    attributes: [],
    required: true,
    where: { ...subtypeOf(target), ...(record && keyOf(record)) },
    ...(record && { paranoid: false }),
    ...(through && { through: { attributes: [] } }),
  };
  const owners = await source.unscoped().findAll({
    attributes: [key],
    include: [include],
    paranoid: false,
    raw: true,
    ...withoutHooks,
  });
  return owners.map((owner) => Reflect.get(owner, key));
}

/** The digits of a whole number that the driver has rounded, as SQLite's does past 2^53. */
export async function storedDigits(row: Model, attribute: string): Promise<unknown> {
  const model = modelOf(row);
  const sequelize = model.sequelize!;
  const text = /mysql|mariadb/.test(sequelize.getDialect()) ? 'CHAR' : 'TEXT';
  const column = sequelize.col(storedColumns(model)[attribute].field);
  const found = await model.unscoped().findOne({
    attributes: [[sequelize.cast(column, text), 'digits']],
    where: keyOf(row) as WhereOptions,
    paranoid: false,
    raw: true,
    ...withoutHooks,
  });
  return Reflect.get(found ?? {}, 'digits');
}
