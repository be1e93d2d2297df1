import { keyOf, rowIdentity } from '../src/orm/sequelize/records/identity';
import { verdict, type MatcherResult } from './support/matcher';
import { printNamedRecord } from './support/print';
import { asRecord, refuseKeyless } from './support/subjects';

export function toBeSameRecord(subject: unknown, argument: unknown): MatcherResult {
  const record = asRecord('toBeSameRecord', subject);
  const other = asRecord('toBeSameRecord', argument, 'to compare with');
  const pass = rowIdentity(record) === rowIdentity(other);
  if (!pass) refuseKeyless('toBeSameRecord', [record, other]);
  const keyless = !pass && !(keyOf(record) && keyOf(other));
  return verdict(
    pass,
    printNamedRecord(record),
    `be the same record as ${printNamedRecord(other)}`,
    keyless ? 'A record without a primary key is the same only as itself.' : [],
  );
}
