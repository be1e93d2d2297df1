import { probe } from '../src/scope/probe';
import { validate } from '../src/orm/sequelize/records/validation';
import { verdict, type MatcherResult } from './support/matcher';
import { printObjections, trialCopy } from './support/objections';
import { printRecord } from './support/print';
import { asRecord } from './support/subjects';

export async function toBeValidRecord(subject: unknown): Promise<MatcherResult> {
  const record = asRecord('toBeValidRecord', subject);
  const copy = trialCopy(record);
  const objections = await probe('toBeValidRecord', () => validate(copy));
  const details = printObjections(copy, objections);
  return verdict(objections.length === 0, printRecord(record), 'be valid', details);
}
