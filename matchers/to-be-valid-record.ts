import type { Objection } from '../src/factory/model-records';
import { storedModelOf } from '../src/factory/records';
import { probe } from '../src/scope/probe';
import { allObjections } from './support/database-objections';
import { verdict, type MatcherResult } from './support/matcher';
import { MatcherError } from './support/matcher-error';
import { printError, printObjections, trialCopy } from './support/objections';
import { printRecord } from './support/print';
import { asRecord } from './support/subjects';

const MATCHER = 'toBeValidRecord';

/** Where the ORM has no validation, the database's refusal is the validation. */
async function objectionsTo(copy: object): Promise<Objection[]> {
  const { records } = storedModelOf(copy);
  if (records.validate) return records.validate(copy);
  const label = printRecord(copy);
  const { own, doubt } = await allObjections(MATCHER, copy);
  if (doubt === undefined) return own;
  throw new MatcherError(`${MATCHER} cannot tell whether ${label} is valid: ${printError(doubt)}`);
}

export async function toBeValidRecord(subject: unknown): Promise<MatcherResult> {
  const record = asRecord(MATCHER, subject);
  const copy = trialCopy(record);
  const objections = await probe(MATCHER, () => objectionsTo(copy));
  const details = printObjections(copy, objections);
  return verdict(objections.length === 0, printRecord(record), 'be valid', details);
}
