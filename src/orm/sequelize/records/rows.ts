// These read what the database holds, so the application's default scope and find hooks, which
// may hide rows or need a request's context, are left out. So is its `query: { raw: true }`.
import { inspect } from 'node:util';
import type { Model, WhereOptions } from 'sequelize';
import type { Filter, Search } from '../../../factory/model-records';
import { keyOf } from '../../../factory/records';
import { scopeOf, timestampsOf, type AnyModel, type KeyedAssociation } from '../internals';
import { subtypeOf } from '../subtypes';

// Sequelize's operators are registered symbols, so no copy of it has to be loaded for them.
export const AND: symbol = Symbol.for('and');

/** Sequelize reads `hooks` in every finder, though its types list it for few. */
const withoutHooks = { hooks: false } as object;

export function whereOf({ where, condition }: Filter): object[] {
  return [where, condition as object | undefined].filter((part) => part !== undefined);
}

export async function findRow(
  model: AnyModel,
  key: object,
  withHooks: boolean,
): Promise<Model | undefined> {
  const options = { where: key as WhereOptions, paranoid: false, raw: false };
  return (
    (await model.unscoped().findOne({ ...options, ...(!withHooks && withoutHooks) })) ?? undefined
  );
}

export function isSoftDeleted(row: Model): boolean {
  const model = row.constructor as AnyModel;
  const name = timestampsOf(model).deletedAt;
  if (!name) return false;
  // A model may mark its live rows with a default other than null, to keep a unique key working.
  const live = model.rawAttributes[name].defaultValue ?? null;
  const time = (value: unknown) => (value === null ? null : new Date(value as Date).getTime());
  return time(row.getDataValue(name) ?? null) !== time(live);
}

/** A scope applies only when it was asked for by name. */
function asAsked(model: AnyModel): AnyModel {
  return (model as { scoped?: boolean }).scoped ? model : model.unscoped();
}

/** Sequelize would let a key of `where` replace the same key of the scope's. */
function withinScope(model: AnyModel, filters: readonly Filter[]): WhereOptions {
  return { [AND]: [subtypeOf(model), scopeOf(model).where ?? {}, ...filters.flatMap(whereOf)] };
}

/** The rows of the model's own subtype that are not soft-deleted. */
export function countRows(subject: AnyModel, filters: readonly Filter[]): Promise<number> {
  const model = asAsked(subject);
  const [key, ...otherKeys] = model.primaryKeyAttributes;
  // A scope that includes children has a joined row for each of them.
  const once = scopeOf(model).include && key && otherKeys.length === 0;
  return model.count({
    where: withinScope(model, filters),
    ...(once ? { distinct: true, col: `${model.name}.${model.rawAttributes[key].field}` } : {}),
    ...withoutHooks,
  });
}

/** Some of the rows that `countRows` counts. */
export function findRows(
  subject: AnyModel,
  filters: readonly Filter[],
  { limit, isNewestFirst, withHidden }: Search,
): Promise<Model[]> {
  // A column of an included model exists only within the scope.
  const joins = inspect(filters.flatMap(whereOf), { depth: 8 }).includes('$');
  const model = withHidden && !joins ? subject.unscoped() : asAsked(subject);
  return model.findAll({
    where: withinScope(model, filters),
    order: model.primaryKeyAttributes.map((name) => [name, isNewestFirst ? 'DESC' : 'ASC']),
    subQuery: false,
    raw: false,
    limit,
    ...(withHidden && { paranoid: false }),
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
