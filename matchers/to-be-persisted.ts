import { storedModelOf, storedRow } from '../src/factory/records';
import { verdict, type MatcherResult } from './support/matcher';
import { printNamedRecord } from './support/print';
import { asFindable, asRecord } from './support/subjects';

async function whyNot(record: object): Promise<string | undefined> {
  const model = storedModelOf(record);
  if (model.stateOf(record) === 'new') return 'It was never saved.';
  if (model.stateOf(record) === 'stub') return 'It is a stub.';
  const row = await (model.rowWithValuesOf?.(record) ??
    storedRow(asFindable('toBePersisted', record)));
  if (!row) return 'Its row is not in the database.';
  return model.records.isSoftDeleted?.(row) ? 'Its row is soft-deleted.' : undefined;
}

export async function toBePersisted(subject: unknown): Promise<MatcherResult> {
  const record = asRecord('toBePersisted', subject);
  const reason = await whyNot(record);
  const details = reason ?? 'Its row is in the database.';
  return verdict(reason === undefined, printNamedRecord(record), 'be persisted', details);
}
