import { rowIdentity } from '../src/factory/records';
import { Comparing } from './support/comparing';
import { verdict, type MatcherResult } from './support/matcher';
import { plural, printList, printNamedRecord } from './support/print';

/** What is left of `records` when each of `taken` has removed one: a duplicate counts. */
function without(records: object[], taken: object[]): object[] {
  const counts = new Map<unknown, number>();
  for (const row of taken.map(rowIdentity)) counts.set(row, (counts.get(row) ?? 0) + 1);
  return records.filter((record) => {
    const row = rowIdentity(record);
    const left = counts.get(row) ?? 0;
    counts.set(row, left - 1);
    return left <= 0;
  });
}

function listed(label: string, records: object[]): string[] {
  return printList(records, (record) => `${label} ${printNamedRecord(record)}`, 5);
}

export function toMatchRecords(subject: unknown, argument: unknown): MatcherResult {
  const comparing = new Comparing('toMatchRecords', [subject, argument]);
  const records = comparing.records(subject);
  const expected = comparing.records(argument, 'to compare with');
  const missing = without(expected, records);
  const extra = without(records, expected);
  comparing.refuseKeyless([...missing, ...extra]);
  const pass = missing.length + extra.length === 0;
  return verdict(
    pass,
    `an array of ${plural(records.length, 'record')}`,
    `match the ${expected.length} given, in any order`,
    () =>
      pass
        ? listed('holds', records)
        : [...listed('missing', missing), ...listed('extra  ', extra)],
  );
}
