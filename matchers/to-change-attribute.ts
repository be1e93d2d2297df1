import { isDeepStrictEqual } from 'node:util';
import type { Model } from 'sequelize';
import { modelOf } from '../src/sequelize/records/identity';
import { storedRow } from '../src/sequelize/records/rows';
import { verdict, type MatcherContext, type MatcherResult } from './support/matcher';
import { MatcherError } from './support/matcher-error';
import { printRecord, printValue } from './support/print';
import { asAction, asFindable, asName, asOptions, asRecord } from './support/subjects';

const MATCHER = 'toChangeAttribute';

/** A getter may mask a column's value and a virtual attribute has only its getter: so both. */
async function storedValue(record: Model, attribute: string, when: string) {
  const row = await storedRow(record);
  if (!row) throw new MatcherError(`${MATCHER}: ${printRecord(record)} has no row ${when}.`);
  const read: unknown = row.get(attribute);
  const column: unknown = row.getDataValue(attribute);
  return { read, stored: column === undefined ? read : column };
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
  const model = modelOf(record);
  const known = Object.keys(model.rawAttributes);
  const attribute = asName(MATCHER, name, { model, kind: 'attribute', known });
  const { from, to } = asOptions(MATCHER, options, ['from', 'to']);

  const before = await storedValue(record, attribute, 'to begin with');
  await action();
  const after = await storedValue(record, attribute, 'after the function ran');

  const fits = ({ read, stored }: typeof before, expected: unknown) =>
    expected === undefined || this.equals(read, expected) || this.equals(stored, expected);
  const changed = !isDeepStrictEqual(before.stored, after.stored);
  const bounds = Object.entries({ from, to })
    .filter(([, value]) => value !== undefined)
    .map(([word, value]) => ` ${word} ${printValue(value)}`);
  return verdict(
    changed && fits(before, from) && fits(after, to),
    'the function',
    `change ${attribute} of ${printRecord(record)}${bounds.join('')}`,
    changed
      ? `It changed from ${printValue(before.stored)} to ${printValue(after.stored)}.`
      : `It stayed ${printValue(before.stored)} in the database.`,
  );
}
