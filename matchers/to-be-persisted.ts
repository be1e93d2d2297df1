import type { Model } from 'sequelize';
import { isSoftDeleted, storedRow } from '../src/orm/sequelize/records/rows';
import { isStub } from '../src/orm/sequelize/stub';
import { verdict, type MatcherResult } from './support/matcher';
import { printNamedRecord } from './support/print';
import { asFindable, asRecord } from './support/subjects';

async function whyNot(record: Model): Promise<string | undefined> {
  if (record.isNewRecord) return 'It was never saved.';
  if (isStub(record)) return 'It is a stub.';
  const row = await storedRow(asFindable('toBePersisted', record));
  if (!row) return 'Its row is not in the database.';
  return isSoftDeleted(row) ? 'Its row is soft-deleted.' : undefined;
}

export async function toBePersisted(subject: unknown): Promise<MatcherResult> {
  const record = asRecord('toBePersisted', subject);
  const reason = await whyNot(record);
  const details = reason ?? 'Its row is in the database.';
  return verdict(reason === undefined, printNamedRecord(record), 'be persisted', details);
}
