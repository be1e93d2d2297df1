import type { Dialect } from '../dialect';
import { parseSql, type ParsedSql } from '../sql/parse';

const WRITES_FILE = /\b(\w+_version|application_id)\s*[=(]|\b(optimize|incremental_vacuum)\b/;

function isHarmlessPart({ kind, verb, masked }: ParsedSql): boolean {
  if (verb === 'pragma') return !WRITES_FILE.test(masked);
  // After a `USE`, the session is in a database that its login did not name.
  return verb === 'listen' || verb === 'unlisten' || (kind !== 'write' && verb !== 'use');
}

/** Whether the text of a statement shows that it changes no row and no table. */
export function changesNothing(parsed: ParsedSql): boolean {
  return (parsed.parts ?? [parsed]).every(isHarmlessPart);
}

export function isHarmless(sql: string, { syntax }: Dialect): boolean {
  return changesNothing(parseSql(sql, syntax));
}
