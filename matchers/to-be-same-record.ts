import { keyOf, rowIdentity } from '../src/factory/records';
import { Comparing } from './support/comparing';
import { verdict, type MatcherResult } from './support/matcher';
import { printNamedRecord } from './support/print';

export function toBeSameRecord(subject: unknown, argument: unknown): MatcherResult {
  const comparing = new Comparing('toBeSameRecord', [subject, argument]);
  const record = comparing.record(subject);
  const other = comparing.record(argument, 'to compare with');
  const pass = rowIdentity(record) === rowIdentity(other);
  if (!pass) comparing.refuseKeyless([record, other]);
  const keyless = !pass && !(keyOf(record) && keyOf(other));
  return verdict(
    pass,
    printNamedRecord(record),
    `be the same record as ${printNamedRecord(other)}`,
    keyless ? 'A record without a primary key is the same only as itself.' : [],
  );
}
