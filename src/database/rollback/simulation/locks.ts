import { captures, namePattern, plainName } from '../../sql/mask';
import type { ParsedSql } from '../../sql/parse';

/** A lock that a statement would hold in production until its transaction ends. */
export interface Lock {
  readonly table: string;
  readonly shared?: boolean;
  /** Set when the statement picks its rows by one `column = value` alone. */
  readonly column?: string;
  readonly value?: string;
}

const sources = new RegExp(String.raw`\b(?:from|join|lock\s+table)\s+(${namePattern})`, 'dg');
const soleEquality = new RegExp(
  String.raw`\bwhere[\s(]+(?:${namePattern}\s+is\s+null\s+and\s+)?(${namePattern})\s*=\s*(\d+|'_*'|\$\d+|\?)` +
    String.raw`(?:\s+and\s+${namePattern}\s*(?:is\s+null|=\s*[\w$?']+))*[\s)]*(?:$|;|limit\b|for\b|returning\b|lock\b|order\b)`,
  'dg',
);
const lockingRead = /\bfor\s+(?:(?:no\s+key\s+)?update|(?:key\s+)?(share))\b|\block\s+in\s+(share)/;
const namedLock = /\b(?:pg_(?:try_)?advisory_(?:xact_)?lock(_shared)?|get_lock)\s*(\([^]*)/dg;

function keyOf(parsed: ParsedSql, values: unknown): Pick<Lock, 'column' | 'value'> {
  if (parsed.masked.split(/\bwhere\b/).length !== 2) return {};
  const [[column, value] = []] = captures(parsed, soleEquality);
  if (!column || !value) return {};
  if (!/^[$?]/.test(value)) return { column: plainName(column), value: value.replace(/'/g, '') };
  const before = parsed.masked.split(/\bwhere\b/)[0].split('?').length - 1;
  const bound = (values as unknown[] | undefined)?.[value === '?' ? before : +value.slice(1) - 1];
  return bound === undefined ? {} : { column: plainName(column), value: String(bound) };
}

/** `readsLock` is for MySQL's SERIALIZABLE, under which every read takes a shared lock. */
export function locksOf(parsed: ParsedSql, values: unknown, readsLock: boolean): Lock[] {
  const [[sharedName, name] = []] = captures(parsed, namedLock);
  if (name) {
    const value = JSON.stringify([name.slice(0, name.lastIndexOf(')')), values]);
    return [{ table: '(named lock)', shared: !!sharedName, column: 'name', value }];
  }
  if (parsed.tables) {
    const onlyAdds = parsed.verb === 'insert' && !/\b(?:do|key)\s+update\b/.test(parsed.masked);
    const key = onlyAdds ? {} : keyOf(parsed, values);
    return onlyAdds ? [] : parsed.tables.map((table) => ({ table: plainName(table), ...key }));
  }
  const clause = lockingRead.exec(parsed.masked);
  if (!clause && !readsLock && parsed.verb !== 'lock') return [];
  const shared = clause ? !!(clause[1] ?? clause[2]) : parsed.verb !== 'lock';
  const tables = captures(parsed, sources).map(([table]) => plainName(table!));
  const key = tables.length === 1 ? keyOf(parsed, values) : {};
  return tables.map((table) => ({ table, shared, ...key }));
}

/** Whether the two may be on the same rows. Only two different keys prove that they are not. */
export function clash(wanted: readonly Lock[], held: readonly Lock[]): boolean {
  return wanted.some((one) =>
    held.some(
      (other) =>
        one.table === other.table &&
        !(one.shared && other.shared) &&
        !(one.column && one.column === other.column && one.value !== other.value),
    ),
  );
}

/** Whether a statement answers at once, and differently, when it finds its lock taken. */
export function refusesToWait({ masked }: ParsedSql): boolean {
  return /\bnowait\b|\bpg_try_advisory|\bget_lock\s*\([^)]*,\s*0\s*\)/.test(masked);
}
