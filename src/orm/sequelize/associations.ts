import type { ModelAssociation, Values } from '../../factory/adapter';
import { isPlainObject } from '../../factory/values';
import {
  associationsOf,
  modelsOf,
  storedColumns,
  type AnyModel,
  type KeyedAssociation,
} from './internals';

/** The model itself, for one that `scope()` or `schema()` returned. */
export function baseOf(model: AnyModel): AnyModel {
  let base = model;
  while (base && !Object.hasOwn(base, 'rawAttributes')) base = Object.getPrototypeOf(base);
  return base ?? model;
}

/** The values that a scope fixes. A condition such as `{ [Op.gt]: 3 }` fixes none. */
function fixedValues(scope: Values = {}): Values {
  return Object.fromEntries(
    Object.entries(scope).filter(([, value]) => !isPlainObject(value) && !Array.isArray(value)),
  );
}

function pointsBack(association: KeyedAssociation, model: AnyModel, column: string): boolean {
  const { associationType, foreignKey, target } = association;
  const isHas = associationType === 'HasMany' || associationType === 'HasOne';
  return isHas && foreignKey === column && baseOf(target) === baseOf(model);
}

/** A polymorphic belongs-to has its type column only in the scope of its other side. */
function typeColumns({ source, target, foreignKey }: KeyedAssociation): Values {
  if (storedColumns(source)[foreignKey]?.references) return {};
  const [first = {}, ...others] = associationsOf(target)
    .filter((other) => pointsBack(other, source, foreignKey))
    .map(({ scope }) => fixedValues(scope));
  return Object.fromEntries(
    Object.entries(first).filter(([key, value]) => others.every((scope) => scope[key] === value)),
  );
}

export function parentAssociation(
  target: AnyModel,
  foreignKey: string,
  key?: string,
  scope: Values = {},
): ModelAssociation {
  const referencedKey = key ?? target.primaryKeyAttribute;
  return {
    name: foreignKey,
    kind: 'parent',
    target: baseOf(target),
    foreignKey,
    referencedKey,
    scope,
  };
}

export function describeAssociation(association: KeyedAssociation): ModelAssociation {
  const {
    as: name,
    associationType,
    source,
    target,
    foreignKey,
    sourceKey,
    targetKey,
  } = association;
  if (associationType === 'BelongsTo') {
    return { ...parentAssociation(target, foreignKey, targetKey, typeColumns(association)), name };
  }
  const { through, otherKey = '' } = association;
  return {
    name,
    kind: associationType === 'HasOne' ? 'child' : 'children',
    target: baseOf(target),
    foreignKey,
    referencedKey: sourceKey ?? source.primaryKeyAttribute,
    scope: fixedValues(association.scope),
    through: through && {
      model: baseOf(through.model),
      name: through.model.name,
      toOwner: parentAssociation(source, foreignKey, sourceKey, fixedValues(through.scope)),
      toTarget: parentAssociation(target, otherKey, targetKey),
    },
  };
}

/** The name of a table, from any of the forms that Sequelize takes. */
export function tableOf(table: unknown): string {
  if (typeof table === 'function') return tableOf((table as AnyModel).getTableName());
  return typeof table === 'string' ? table : (table as { tableName: string }).tableName;
}

/** The table and column that a column's `references` names. */
export function referenceOf(
  model: AnyModel,
  column: string,
): { table: string; key?: string } | undefined {
  const references = storedColumns(model)[column]?.references;
  if (!references) return undefined;
  if (typeof references === 'string') return { table: references };
  return (
    (references.model && { table: tableOf(references.model), key: references.key }) || undefined
  );
}

/** The parent that a column points at: by a belongs-to, by the other side, or by `references`. */
export function parentAt(model: AnyModel, column: string): ModelAssociation | undefined {
  const own = associationsOf(model).find(
    ({ associationType, foreignKey }) => associationType === 'BelongsTo' && foreignKey === column,
  );
  if (own) return describeAssociation(own);
  const models = model.sequelize ? modelsOf(model.sequelize) : [];
  const other = models.flatMap(associationsOf).find((each) => pointsBack(each, model, column));
  if (other) return parentAssociation(other.source, column, other.sourceKey);
  const reference = referenceOf(model, column);
  const target = reference && models.find((each) => tableOf(each) === reference.table);
  if (!target) return undefined;
  const key = Object.entries(storedColumns(target)).find(
    ([, { field }]) => field === reference.key,
  );
  return parentAssociation(target, column, key?.[0]);
}
