import { isDeepStrictEqual } from 'node:util';
import type Big from 'big.js';
import { keyOf, storedModelOf, storedRow } from '../src/factory/records';
import { attributesOf } from './support/attributes';
import { verdict, type MatcherContext, type MatcherResult } from './support/matcher';
import { MatcherError } from './support/matcher-error';
import { exactly } from './support/numbers';
import { printRecord, printValue } from './support/print';
import { asAction, asFindable, asName, asOptions, asRecord, wrongKind } from './support/subjects';

const MATCHER = 'toChangeAttribute';

/** A getter may mask a column's value and a virtual attribute has only its getter: so both. */
interface Reading {
  read: unknown;
  stored: unknown;
  /** The stored value as a decimal, where it is a number or its column holds numbers. */
  number: Big | undefined;
}

/** The digits of a whole number that the driver has rounded, as some do past 2^53. */
async function storedDigits(row: object, attribute: string): Promise<string> {
  const model = storedModelOf(row);
  const [{ digits }] = await model.records.select((sql) => {
    const column = (name: string): string => sql.name(attributesOf(model)[name].column!);
    const key = Object.entries(keyOf(row)!).map(
      ([name, value]) => `${column(name)} = ${sql.value(name, value)}`,
    );
    return `SELECT CAST(${column(attribute)} AS CHAR(80)) AS digits FROM ${sql.table} WHERE ${key.join(' AND ')}`;
  });
  return String(digits).trim();
}

async function numberIn(row: object, attribute: string, stored: unknown): Promise<Big | undefined> {
  const model = storedModelOf(row);
  const { type } = attributesOf(model)[attribute];
  const isColumn = model.get(row, attribute) !== undefined;
  if (type.kind !== 'number' || !isColumn) {
    return typeof stored === 'number' || typeof stored === 'bigint' ? exactly(stored) : undefined;
  }
  if (type.scale === undefined) return exactly(stored);
  if (typeof stored === 'number' && Math.abs(stored) > Number.MAX_SAFE_INTEGER)
    return exactly(await storedDigits(row, attribute));
  // SQLite keeps a DECIMAL as a float, in which 0.1 + 0.2 has more digits than the column.
  return type.scale > 0 ? exactly(stored)?.round(type.scale) : exactly(stored);
}

async function readingOf(record: object, attribute: string, when: string): Promise<Reading> {
  const row = await storedRow(record);
  if (!row) throw new MatcherError(`${MATCHER}: ${printRecord(record)} has no row ${when}.`);
  const model = storedModelOf(row);
  const read = model.records.read(row, attribute);
  const column = model.get(row, attribute);
  const stored = column === undefined ? read : column;
  return { read, stored, number: await numberIn(row, attribute, stored) };
}

function asChange(options: unknown): { from?: unknown; to?: unknown; by?: unknown } {
  const change = asOptions(MATCHER, options, ['from', 'to', 'by']);
  for (const [word, value] of Object.entries(change)) {
    if (value === undefined) throw wrongKind(MATCHER, `a value as \`${word}\`, or null`, value);
    if (word === 'by' && !exactly(value)) throw wrongKind(MATCHER, 'a number as `by`', value);
  }
  return change;
}

function isChangedBy(before: Reading, after: Reading, by: Big, attribute: string): boolean {
  if (!before.number || !after.number) {
    const { stored } = before.number ? after : before;
    throw new MatcherError(
      `${MATCHER} cannot tell by how much ${attribute} changed: ${printValue(stored)} is no number. ` +
        'Use `from` and `to`.',
    );
  }
  const [first, last] = [exactly(before.read), exactly(after.read)];
  const isMasked = !isDeepStrictEqual([before.read, after.read], [before.stored, after.stored]);
  if (isMasked && first && last?.minus(first).eq(by)) return true;
  return after.number.minus(before.number).eq(by);
}

export async function toChangeAttribute(
  this: MatcherContext,
  subject: unknown,
  argument: unknown,
  name: unknown,
  options?: unknown,
): Promise<MatcherResult> {
  const action = asAction(MATCHER, subject);
  const record = asFindable(MATCHER, asRecord(MATCHER, argument, 'to watch'));
  const model = storedModelOf(record);
  const known = Object.keys(attributesOf(model));
  const attribute = asName(MATCHER, name, { model, kind: 'attribute', known });
  const { from, to, by } = asChange(options);

  const before = await readingOf(record, attribute, 'to begin with');
  await action();
  const after = await readingOf(record, attribute, 'after the function ran');
  if (before.stored === undefined && after.stored === undefined) {
    throw new MatcherError(
      `${MATCHER} cannot tell: ${attribute} is virtual, and a row that is loaded has no value for it.`,
    );
  }

  const fits = ({ read, stored, number }: Reading, expected: unknown): boolean => {
    if (expected === undefined || (read !== stored && this.equals(read, expected))) return true;
    const wanted = number && exactly(expected);
    return wanted ? number.eq(wanted) : this.equals(stored, expected);
  };
  const changed =
    before.number && after.number
      ? !before.number.eq(after.number)
      : !isDeepStrictEqual(before.stored, after.stored);
  const moved = by === undefined ? changed : isChangedBy(before, after, exactly(by)!, attribute);
  const bounds = Object.entries({ from, to, by })
    .filter(([, value]) => value !== undefined)
    .map(([word, value]) => ` ${word} ${printValue(value)}`);
  return verdict(
    moved && fits(before, from) && fits(after, to),
    'the function',
    `change ${attribute} of ${printRecord(record)}${bounds.join('')}`,
    () =>
      changed
        ? `It changed from ${printValue(before.stored)} to ${printValue(after.stored)}.`
        : `It stayed ${printValue(before.stored)} in the database.`,
  );
}
