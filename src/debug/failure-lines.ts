// The lines below a failed test's message: twelve at most, with the blank one that sets them off.
import type { Scope } from '../scope/scope';
import { isRecord, keyOf } from '../factory/records';
import { seedInUse } from './faker';
import { historyOf, type History } from './history';
import { undoneLines } from './undone-rows';
import { replayLine } from './variables';
import { oneLine, startOf, withoutTexts, type Statement } from './sql-text';

const WIDTH = 100;

const cut = (line: string): string =>
  line.length > WIDTH ? `${line.slice(0, WIDTH - 1).trimEnd()}…` : line;

function printKey(record: object): string[] {
  const key = isRecord(record) ? keyOf(record) : undefined;
  const values = Object.values(key ?? {});
  // Only a generated key is no value of the test's, and a UUID is told by its start.
  if (values.length !== 1 || !/^(\d+|[\da-f]{8}-[\da-f-]{27})$/.test(String(values[0]))) return [];
  return [`#${String(values[0]).replace(/-.*/, '…')}`];
}

/** `user #1, 20 × post #1 #2 #3 …` */
function recordsLine(label: string, histories: History[]): string[] {
  const groups = histories.flatMap(({ records }) =>
    [...records].map(([factory, { first, count }]) => {
      const keys = first.flatMap(printKey);
      const name = count > 1 && count > keys.length ? `${count} × ${factory}` : factory;
      return [name, ...keys, ...(keys.length > 0 && count > keys.length ? ['…'] : [])].join(' ');
    }),
  );
  return groups.length > 0 ? [`${label}: ${groups.join(', ')}`] : [];
}

/** Where the line is too long, the names of the columns go first. */
export function printStatement(statement: Statement): string {
  const line = `  ${oneLine(withoutTexts(startOf(statement)))}`;
  if (line.length <= WIDTH) return line;
  return line
    .replace(/^( {2}SELECT) .*? FROM /, '$1 … FROM ')
    .replace(/^( {2}INSERT INTO \S+) \([^()]*\)/, '$1 (…)');
}

function statementLines(history: History | undefined, when: string): string[] {
  if (!history) return [];
  const { lastStatements, statementCount } = history;
  const all = lastStatements.length === statementCount;
  const head = all ? 'Statements' : `Last ${lastStatements.length} of ${statementCount} statements`;
  return [`${head}${when}:`, ...lastStatements.map(printStatement)];
}

function historyLines(scope: Scope): string[] {
  const own = historyOf(scope);
  const outer: History[] = [];
  for (let above = scope.parent; above; above = above.parent) {
    const history = historyOf(above);
    if (history) outer.unshift(history);
  }
  // A test that a failed `beforeAll` kept from running has none of its own.
  const statements = own?.statementCount
    ? statementLines(own, '')
    : statementLines(
        outer.findLast(({ statementCount }) => statementCount > 0),
        ' beforehand',
      );
  return [
    ...recordsLine('Records made beforehand', outer),
    ...recordsLine('Records made', own ? [own] : []),
    ...statements,
  ];
}

/** The text to put after the failure of this test or block. It is empty when there is nothing to say. */
export function failureLines(scope: Scope, errors: readonly unknown[] = []): string {
  const seed = seedInUse();
  const history = historyOf(scope);
  const undone = undoneLines(scope, {
    statements: history?.texts ?? [],
    usesFactories: Boolean(history?.records.size),
    errors: errors.map((error) => `${Object(error).name}: ${Object(error).message}`),
  });
  const lines = [...historyLines(scope).map(cut), ...undone, ...(seed ? [replayLine(seed)] : [])];
  return lines.length > 0 ? `\n\n${lines.join('\n')}` : '';
}
