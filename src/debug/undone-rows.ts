// In a suite that shared one database, a test may lean on the rows of an earlier one, and a hook on
// what a test has changed. Its failure should say that those were undone.
import { mentions, plainName } from '../database/sql/mask';
import { parseSql } from '../database/sql/parse';
import type { Scope } from '../scope/scope';
import { isBehindRefusedKey } from '../orm/refused-keys';
import { realmState } from '../support/realm-state';
import type { Statement } from './sql-text';

/** Enough of a statement to hold the table that it writes. */
const HEAD = 4000;

interface Write {
  /** As the statement has it. */
  table: string;
  scope: Scope;
}

/** By table, in lower case: its last two writers, since the last may be the one that fails. */
const writes = realmState('writes', () => new Map<string, Write[]>());

export function noteWrites(scope: Scope, { sql, dialect }: Statement): void {
  for (const table of parseSql(sql.slice(0, HEAD), dialect.syntax).tables ?? []) {
    const key = plainName(table);
    const last = writes.get(key)?.at(-1);
    if (last?.scope !== scope) writes.set(key, [...(last ? [last] : []), { table, scope }]);
  }
}

const fileOf = (scope: Scope): Scope =>
  scope.kind === 'file' || !scope.parent ? scope : fileOf(scope.parent);

function wasUndoneBefore(writer: Scope, failed: Scope): boolean {
  const { undoneWith } = writer;
  if (undoneWith === failed || undoneWith.state !== 'left' || failed.isInside(undoneWith))
    return false;
  const isEarlierTry = writer.parent === failed.parent && writer.name === failed.name;
  return !isEarlierTry && fileOf(writer) === fileOf(failed);
}

/** What to tell a test or a hook that has failed after sending these statements. */
export function undoneLines(failed: Scope, sent: Iterable<string>): string[] {
  // There the rows are kept already.
  if (failed.undoneWith !== failed) return [];
  const text = [...sent].join('\n');
  const write = [...writes]
    .filter(([table]) => mentions(text, table) || isBehindRefusedKey(failed, table))
    .flatMap(([, last]) => last)
    .findLast(({ scope }) => wasUndoneBefore(scope, failed));
  if (!write) return [];
  const { table, scope } = write;
  const fact = `What the ${scope.kind} "${scope.name}" wrote to ${table} was undone when it ended.`;
  return scope.isInside(failed)
    ? [
        fact,
        'An afterAll that only cleans up can go. If it needs that, call keepRowsBetweenTests().',
      ]
    : [fact, 'If this needs those rows, make them in a beforeAll, or call keepRowsBetweenTests().'];
}
