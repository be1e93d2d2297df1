import type { Dialect } from '../dialect';
import { parseSql } from '../sql/parse';

/** Whether the text of a statement shows that it changes no row and no table. */
export function isHarmless(sql: string, { syntax }: Dialect): boolean {
  const parsed = parseSql(sql, syntax);
  return (parsed.parts ?? [parsed]).every(
    ({ kind, verb }) => kind !== 'write' || verb === 'pragma',
  );
}
