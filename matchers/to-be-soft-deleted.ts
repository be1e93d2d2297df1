import { storedModelOf, storedRow } from '../src/factory/records';
import { verdict, type MatcherResult } from './support/matcher';
import { MatcherError } from './support/matcher-error';
import { printNamedRecord } from './support/print';
import { asFindable, asRecord } from './support/subjects';

const MATCHER = 'toBeSoftDeleted';

async function whyNot(record: object): Promise<string | undefined> {
  const model = storedModelOf(record);
  if (model.stateOf(record) === 'new') return 'It was never saved.';
  if (model.stateOf(record) === 'stub') return 'It is a stub.';
  const row = await storedRow(asFindable(MATCHER, record));
  if (!row) return 'Its row is not in the database.';
  return model.records.isSoftDeleted!(row) ? undefined : 'Its row is not deleted.';
}

export async function toBeSoftDeleted(subject: unknown): Promise<MatcherResult> {
  const record = asRecord(MATCHER, subject);
  const model = storedModelOf(record);
  if (!model.records.isSoftDeleted) {
    throw new MatcherError(
      `${MATCHER} needs a paranoid model, and ${model.name} is not one: it has no soft delete. ` +
        'For a row that is gone, write .not.toBePersisted().',
    );
  }
  const reason = await whyNot(record);
  const details = reason ?? 'Its row is soft-deleted.';
  return verdict(reason === undefined, printNamedRecord(record), 'be soft-deleted', details);
}
