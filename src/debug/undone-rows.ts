// In a suite that shared one database, a test may lean on the rows of an earlier one, and a hook on
// what a test has changed. Its failure should say that those were undone.
import { mentions, plainName } from '../database/sql/mask';
import { parseSql } from '../database/sql/parse';
import { projectDatabases } from '../orm/databases';
import type { Scope } from '../scope/scope';
import { isBehindRefusedKey, noteRefusedKey } from '../orm/refused-keys';
import { realmState } from '../support/realm-state';
import type { Statement } from './sql-text';

/** Enough of a statement to hold the table that it writes. */
const HEAD = 4000;

/** Errors that no row would mend: ours, the code's own, a service's and the schema's. */
const HAS_OTHER_CAUSE =
  /^(Factory|Reference|Syntax|Unknown\w+)Error\b|\b(ECONNREFUSED|ENOTFOUND|EAI_AGAIN)\b|Cannot find module|is not a (function|constructor)|no such (table|column)|(relation|column|function) \S+ .*does not exist|Unknown column|Table \S+ doesn't exist|syntax error|error in your SQL syntax/;
const EMPTIES = /^\s*(truncate\b|drop\s+table\b|delete\s+from\s+\S+[\s;]*$)/i;

interface Write {
  /** As the statement has it. */
  table: string;
  scope: Scope;
  /** Whether its last write left no row in the table. */
  isEmptied: boolean;
}

/** What a test or a hook did before it failed. */
export interface Failed {
  statements: Iterable<string>;
  usesFactories: boolean;
  /** The name and message of each of its errors. */
  errors: string[];
}

/** By table, in lower case: its last two writers, since the last may be the one that fails. */
const writes = realmState('writes', () => new Map<string, Write[]>());

const failedScopes = realmState('failed-scopes', () => new WeakSet<Scope>());

const tablesOf = ({ sql, dialect }: Statement): readonly string[] =>
  parseSql(sql.slice(0, HEAD), dialect.syntax).tables ?? [];

export function noteWrites(scope: Scope, statement: Statement): void {
  for (const table of tablesOf(statement)) {
    const key = plainName(table);
    const earlier = writes
      .get(key)
      ?.findLast((write) => write.scope !== scope && !failedScopes.has(write.scope));
    const isEmptied = EMPTIES.test(statement.sql);
    writes.set(key, [...(earlier ? [earlier] : []), { table, scope, isEmptied }]);
  }
}

/** Only the error tells of a key that has refused another client than an ORM's of ours. */
function noteRefusedWrites(failed: Scope): void {
  for (const [table, last] of writes) {
    if (last.at(-1)?.scope !== failed) continue;
    for (const database of projectDatabases()) noteRefusedKey(failed, database.catalogue(), table);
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

/** The tables whose undone rows could have made it fail. */
function tablesLeanedOn(failed: Scope, { statements, usesFactories, errors }: Failed): string[] {
  const isBehindKey = (table: string): boolean => isBehindRefusedKey(failed, table);
  const tables = [...writes.keys()];
  const isRefused = errors.some((error) => /foreign key constraint/i.test(error));
  if (isRefused && !tables.some(isBehindKey)) noteRefusedWrites(failed);
  const behindKeys = tables.filter(isBehindKey);
  // A test that makes its records with factories was written to start with none.
  if (usesFactories) return behindKeys;
  const sent = [...statements];
  const isIn = (texts: string[]): ((table: string) => boolean) => {
    const text = texts.join('\n');
    return (table) => mentions(text, table);
  };
  const [isUsed, isEmptied] = [isIn(sent), isIn(sent.filter((sql) => EMPTIES.test(sql)))];
  // What it empties itself would have been gone anyway.
  return [...behindKeys, ...tables.filter((table) => isUsed(table) && !isEmptied(table))];
}

/** What to tell a test or a hook that has failed. */
export function undoneLines(failed: Scope, facts: Failed): string[] {
  // There the rows are kept already.
  if (failed.undoneWith !== failed) return [];
  failedScopes.add(failed);
  if (facts.errors.some((error) => HAS_OTHER_CAUSE.test(error))) return [];
  const write = tablesLeanedOn(failed, facts)
    .flatMap((table) => writes.get(table) ?? [])
    // A writer that failed may have written nothing, and one that cleaned up left nothing for a later test.
    .filter(
      ({ scope, isEmptied }) => !failedScopes.has(scope) && (!isEmptied || scope.isInside(failed)),
    )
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
