import { rowIdentity } from '../src/factory/records';
import { Comparing } from './support/comparing';
import { verdict, type MatcherResult } from './support/matcher';
import { plural, printList, printNamedRecord } from './support/print';

export function toContainRecord(subject: unknown, argument: unknown): MatcherResult {
  const comparing = new Comparing('toContainRecord', [subject, argument]);
  const records = comparing.records(subject);
  const wanted = comparing.record(argument, 'to look for');
  const index = records.map(rowIdentity).indexOf(rowIdentity(wanted));
  if (index < 0) comparing.refuseKeyless([wanted, ...records]);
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
