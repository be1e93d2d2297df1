import { rowIdentity } from '../src/orm/sequelize/records/identity';
import { verdict, type MatcherResult } from './support/matcher';
import { plural, printList, printNamedRecord } from './support/print';
import { asRecord, asRecords, refuseKeyless } from './support/subjects';

export function toContainRecord(subject: unknown, argument: unknown): MatcherResult {
  const records = asRecords('toContainRecord', subject);
  const wanted = asRecord('toContainRecord', argument, 'to look for');
  const index = records.map(rowIdentity).indexOf(rowIdentity(wanted));
  if (index < 0) refuseKeyless('toContainRecord', [wanted, ...records]);
  return verdict(
    index >= 0,
    `an array of ${plural(records.length, 'record')}`,
    `contain ${printNamedRecord(wanted)}`,
    () =>
      index >= 0
        ? `It is at index ${index}.`
        : printList(records, (record) => `holds ${printNamedRecord(record)}`),
  );
}
