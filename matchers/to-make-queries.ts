import { onStatement } from '../src/database/statements';
import { abridged } from '../src/debug/sql-text';
import { verdict, type MatcherResult } from './support/matcher';
import { plural, printList, shorten } from './support/print';
import { asAction, asOptions, wrongKind } from './support/subjects';

function asLimit(expected: unknown): { count: number; exact: boolean } {
  const exact = typeof expected !== 'object' || expected === null;
  const count = exact ? expected : asOptions('toMakeQueries', expected, ['atMost']).atMost;
  if (typeof count === 'number' && Number.isInteger(count) && count >= 0) return { count, exact };
  throw wrongKind('toMakeQueries', 'a whole number from 0, or { atMost: number }', expected);
}

export async function toMakeQueries(subject: unknown, expected: unknown): Promise<MatcherResult> {
  const action = asAction('toMakeQueries', subject);
  const { count, exact } = asLimit(expected);

  const statements: string[] = [];
  const stop = onStatement(({ sql }) => statements.push(sql));
  try {
    await action();
  } finally {
    stop();
  }

  const made = statements.length;
  const lines = printList(
    [...statements.entries()],
    ([index, sql]) => `${index + 1}. ${shorten(abridged(sql), 200)}`,
    20,
  );
  return verdict(
    exact ? made === count : made <= count,
    'the function',
    `make ${exact ? '' : 'at most '}${plural(count, 'query', 'queries')}`,
    [made === 0 ? 'It made none.' : `It made ${made}:`, ...lines],
  );
}
