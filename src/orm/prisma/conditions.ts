// Prisma's `where`: telling one from values to compare, and making one of those.
import type { Values } from '../../factory/adapter';
import { rowFacts } from '../../factory/rows';
import { isPlainObject } from '../../factory/values';
import type { RowFilter } from '../rows/row-model';
import { isJsonNull, jsonNull } from './internals';
import type { Member } from './read-schema';

type Members = ReadonlyMap<string, Member>;

const JSON_FILTER = /^(equals|not|path|mode|[lg]te?|(string|array)_(contains|(starts|ends)_with))$/;

/**
 * Whether one entry of a matcher's `where` is Prisma's own. `keyAt` gives the primary key of the
 * model that a relation leads to, and nothing for a column.
 */
export function isOwnEntry(
  members: Members,
  keyAt: (member: Member) => readonly string[] | undefined,
  [name, value]: [string, unknown],
): boolean {
  const member = members.get(name);
  if (!member) return ['AND', 'OR', 'NOT'].includes(name);
  if (isJsonNull(value)) return true;
  if (!isPlainObject(value) || rowFacts.has(value)) return false;
  const keys = Object.keys(value);
  if (member.type === 'Json') return keys.length > 0 && keys.every((key) => JSON_FILTER.test(key));
  // A row that the application has read stands for itself.
  return !keyAt(member)?.every((key) => key in value && !isPlainObject(value[key]));
}

/** A `Json` field takes no bare value, and has two nulls, which both read as `null`. */
function equalTo(member: Member | undefined, value: unknown): unknown {
  if (member?.type === 'Json' && !member.isList) return { equals: value ?? jsonNull('AnyNull') };
  return member?.isList ? { equals: value } : value;
}

export function whereOf(members: Members, { where, filled = [], condition }: RowFilter): Values {
  const equal = Object.entries(where).map(([name, value]) => {
    const member = members.get(name);
    // Prisma refuses to look for a null where there can be none.
    const isVain = value === null && member && !member.isOptional && !member.isList;
    return isVain && member.type !== 'Json' ? [name, { in: [] }] : [name, equalTo(member, value)];
  });
  const own = Object.entries(condition ?? {}).map(([name, value]) => ({
    [name]: isJsonNull(value) ? { equals: value } : value,
  }));
  const present = filled
    .filter((name) => members.get(name)?.isOptional)
    .map((name) => ({ NOT: { [name]: equalTo(members.get(name), null) } }));
  const more = [...own, ...present];
  return { ...Object.fromEntries(equal), ...(more.length > 0 && { AND: more }) };
}
