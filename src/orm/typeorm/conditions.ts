// A matcher's `where` in TypeORM's own form.
import type { EntityMetadata } from 'typeorm';
import type { Values } from '../../factory/adapter';
import { isPlainData } from '../../factory/values';
import { requirePackage } from '../project-packages';
import { isOperator } from './internals';
import type { Shape } from './shape';

export function isCondition(metadata: EntityMetadata, where: unknown): boolean {
  if (Array.isArray(where)) return where.length > 0 && where.every(isPlainData);
  if (!isPlainData(where)) return isOperator(where);
  return Object.entries(where).some(([key, value]) => {
    if (!isPlainData(value)) return isOperator(value);
    if (metadata.hasEmbeddedWithPropertyPath(key)) return true;
    // With a whole key, it is a row that the application has read.
    const keys = metadata.findRelationWithPropertyPath(key)?.inverseEntityMetadata.primaryColumns;
    const isGiven = (part: unknown): boolean => part != null && !isOperator(part);
    return keys?.every((column) => isGiven(column.getEntityValue(value))) === false;
  });
}

/** TypeORM 0.3 drops a null from the condition, and later versions refuse one. */
function withNulls(where: unknown): unknown {
  if (where === null) {
    type Module = typeof import('typeorm/find-options/operator/IsNull');
    return requirePackage<Module>('typeorm/find-options/operator/IsNull').IsNull();
  }
  if (Array.isArray(where)) return where.map(withNulls);
  if (!isPlainData(where)) return where;
  return Object.fromEntries(Object.entries(where).map(([key, part]) => [key, withNulls(part)]));
}

/** A key that has no property is reached through its relation, and a dotted one by its parts. */
export function findWhere(shape: Shape, where: unknown): Values | Values[] {
  if (Array.isArray(where)) return where.map((each) => findWhere(shape, each) as Values);
  const found: Values = {};
  for (const [key, value] of Object.entries(withNulls(where) as Values)) {
    const column = shape.fields.find(({ name }) => name === key)?.metadata;
    const path = (column?.propertyPath ?? key).split('.');
    const holder = path.slice(0, -1).reduce((at, name) => (at[name] ??= {}) as Values, found);
    holder[path.at(-1)!] = value;
  }
  return found;
}
