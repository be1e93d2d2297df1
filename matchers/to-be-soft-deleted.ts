import type { Model } from 'sequelize';
import { timestampsOf } from '../src/orm/sequelize/internals';
import { modelOf } from '../src/orm/sequelize/records/identity';
import { isSoftDeleted, storedRow } from '../src/orm/sequelize/records/rows';
import { isStub } from '../src/orm/sequelize/stub';
import { verdict, type MatcherResult } from './support/matcher';
import { MatcherError } from './support/matcher-error';
import { printNamedRecord } from './support/print';
import { asFindable, asRecord } from './support/subjects';

const MATCHER = 'toBeSoftDeleted';

async function whyNot(record: Model): Promise<string | undefined> {
  if (record.isNewRecord) return 'It was never saved.';
  if (isStub(record)) return 'It is a stub.';
  const row = await storedRow(asFindable(MATCHER, record));
  if (!row) return 'Its row is not in the database.';
  return isSoftDeleted(row) ? undefined : 'Its row is not deleted.';
}

export async function toBeSoftDeleted(subject: unknown): Promise<MatcherResult> {
  const record = asRecord(MATCHER, subject);
  const model = modelOf(record);
  if (!timestampsOf(model).deletedAt) {
    throw new MatcherError(
      `${MATCHER} needs a paranoid model, and ${model.name} is not one. ` +
        'For a row that is gone, write .not.toBePersisted().',
    );
  }
  const reason = await whyNot(record);
  const details = reason ?? 'Its row is soft-deleted.';
  return verdict(reason === undefined, printNamedRecord(record), 'be soft-deleted', details);
}
