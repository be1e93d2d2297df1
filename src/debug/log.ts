// FACTORY_JEST_LOG. Workers write side by side, so each line is one write and names its test.
import { inspect } from 'node:util';
import { onStatement } from '../database/statements';
import { addRunListener, type FactoryRunEvent } from '../factory/evaluation/events';
import { currentScope } from '../scope/stack';
import { comparable, isRecord, keyOf, storedModelOf } from '../factory/records';
import { realmState } from '../support/realm-state';
import { nameWithin } from './scope-name';
import { abridged, oneLine, startOf, withoutTexts, type Statement } from './sql-text';

const LONGEST = 1000;
const SECRET_WORD = 'pass|pwd|secret|token|credential|api_?key|hash|salt|identified';
/** A password with a bare slash is looked for only so far, which keeps the search linear. */
const URL_WITH_PASSWORD = String.raw`://[^/\s:]*:(?:[^/\s]*|\S{0,200})@`;
const SECRET = new RegExp(`${SECRET_WORD}|${URL_WITH_PASSWORD}`, 'i');

function printRecord(record: object): string {
  const key = Object.values(keyOf(record) ?? {});
  return `${storedModelOf(record).name} ${key.map(comparable).join()}`;
}

function printValue(value: unknown): string {
  if (isRecord(value)) return printRecord(value);
  if (typeof value === 'function') return '[function]';
  const text = inspect(value, {
    depth: 2,
    breakLength: Infinity,
    compact: true,
    maxArrayLength: 5,
  });
  return SECRET.test(text) ? '?' : oneLine(text);
}

/** `create('user', 'admin', { name: 'Ada' })`, indented under the record that asked for it. */
function printCall({ strategy, factory, traits, overrides, parent }: FactoryRunEvent): string {
  const entries = Object.entries(overrides).map(
    ([name, value]) => `${name}: ${SECRET.test(name) ? '?' : printValue(value)}`,
  );
  const args = [factory, ...traits].map((name) => `'${name}'`);
  if (entries.length > 0) args.push(`{ ${entries.join(', ')} }`);
  let indent = '';
  for (let above = parent; above; above = above.parent) indent += '  ';
  return `${indent}${strategy}(${args.join(', ')})`;
}

/** Which text is the password cannot be told, so a statement that may hold one shows none. */
export function printStatement(statement: Statement): string {
  const start = startOf(statement);
  const line = abridged(start.sql);
  const mayHoldSecret = SECRET.test(line) || SECRET.test(statement.sql.slice(start.sql.length));
  return mayHoldSecret ? abridged(withoutTexts(start)) : line;
}

function placeOf(root: string): string {
  let scope = currentScope();
  while (scope?.kind === 'probe') scope = scope.parent;
  let file = scope;
  while (file?.parent && file.kind !== 'file') file = file.parent;
  const names = [file, scope].flatMap((one) => (one ? nameWithin(root, one) : []));
  return oneLine([...new Set(names)].join(' > '));
}

export function startLog(root: string): void {
  realmState('log', () => {
    // Taken now, because a test may replace it with a spy.
    const write = process.stderr.write.bind(process.stderr);
    const log = (text: string): void => {
      const line = text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text;
      write(`[${placeOf(root)}] ${line}\n`);
    };
    addRunListener((event) => event.phase === 'start' && log(printCall(event)));
    return onStatement((statement) => log(printStatement(statement)));
  });
}
