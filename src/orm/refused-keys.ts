// When a foreign key refuses a statement, the row that is missing, or in the way, is in a table
// that the statement does not name.
import type { Catalogue } from '../database/catalogue/catalogue';
import { mentions } from '../database/sql/mask';
import type { Scope } from '../scope/scope';
import { realmState } from '../support/realm-state';

const otherEnds = realmState('refused-keys', () => new WeakMap<Scope, Set<string>>());

export function noteRefusedKey(scope: Scope, catalogue: Catalogue | undefined, sql: string): void {
  // The table that is written comes first.
  const head = sql.slice(0, 200);
  const ends = otherEnds.get(scope) ?? new Set();
  otherEnds.set(scope, ends);
  for (const { name: child, foreignKeys } of catalogue?.tables ?? []) {
    for (const { parent } of foreignKeys) {
      if (mentions(head, child)) ends.add(parent.table.toLowerCase());
      if (mentions(head, parent.table)) ends.add(child.toLowerCase());
    }
  }
}

/** Whether the table, named in lower case, is at the other end of a key that refused this scope. */
export function isBehindRefusedKey(scope: Scope, table: string): boolean {
  return otherEnds.get(scope)?.has(table) ?? false;
}
