import type { UniqueKey } from '../../../derive/description';
import type { AnyModel } from '../internals';
import { attributesOf } from './model-facts';

/** The columns in an index's field, which may be a name, an object or `fn('lower', col('email'))`. */
function columnsIn(field: unknown): string[] {
  if (typeof field === 'string') return [field];
  const { name, attribute, col, args, val } = Object(field);
  if (Array.isArray(args)) return args.flatMap(columnsIn);
  if (typeof val === 'string') return val.match(/\w+/g) ?? [];
  return [name ?? attribute ?? col].filter(Boolean);
}

/** Each set of attributes whose values no two rows may share, the primary key included. */
export function uniqueKeysOf(model: AnyModel): UniqueKey[] {
  const attributes = Object.entries(attributesOf(model));
  const toKey = (fields: readonly unknown[], partial = false): UniqueKey => {
    const columns = fields.flatMap(columnsIn);
    const found = attributes.filter(
      ([name, { field }]) => columns.includes(field) || columns.includes(name),
    );
    return { attributes: found.map(([name]) => name), partial };
  };

  const byName = new Map<unknown, string[]>();
  for (const [name, { unique }] of attributes) {
    if (!unique) continue;
    const group = typeof unique === 'string' ? unique : (Object(unique).name ?? Symbol());
    byName.set(group, [...(byName.get(group) ?? []), name]);
  }
  const { indexes = [], uniqueKeys = {} } = model.options as typeof model.options & {
    uniqueKeys?: Record<string, { fields: string[] }>;
  };
  return [
    toKey(model.primaryKeyAttributes),
    ...[...byName.values()].map((names) => toKey(names)),
    ...Object.values(uniqueKeys).map(({ fields }) => toKey(fields)),
    ...indexes
      .filter(({ unique, type }) => unique || String(type).toUpperCase() === 'UNIQUE')
      .map(({ fields = [], where }) => toKey(fields, where !== undefined)),
  ].filter((key) => key.attributes.length > 0);
}
