import { types } from 'node:util';
import type { Objection } from '../src/factory/model-records';
import { storedModelOf } from '../src/factory/records';
import { probe } from '../src/scope/probe';
import { attributeNames, attributeOf, columnAttribute } from './support/attributes';
import { checkNames } from './support/constraints';
import { objectionsAbout } from './support/database-objections';
import { verdict, type MatcherResult } from './support/matcher';
import { MatcherError } from './support/matcher-error';
import { printError, printObjections, trialCopy } from './support/objections';
import { printAttributes, printRecord, printValue } from './support/print';
import { asName, asRecord, wrongKind } from './support/subjects';

const MATCHER = 'toHaveValidationError';

function asMessageTest(message: unknown): (text: string) => boolean {
  if (message === undefined) return () => true;
  if (typeof message === 'string') return (text) => text.includes(message);
  if (types.isRegExp(message)) return (text) => text.search(message) >= 0;
  throw wrongKind(MATCHER, 'a string or a regular expression as the message', message);
}

/** The database is asked only about a check, or about a column's value that the model accepts. */
async function objectionsTo(copy: object, name: string): Promise<Objection[]> {
  const model = storedModelOf(copy);
  const objections = (await model.records.validate?.(copy)) ?? [];
  const isInTable = attributeOf(model, name)?.column || checkNames(model).includes(name);
  if (!isInTable || objections.some((one) => one.attribute === name)) return objections;
  const { own, other, doubt } = await objectionsAbout(MATCHER, copy, name, objections.length > 0);
  if (doubt !== undefined) {
    throw new MatcherError(
      `${MATCHER} cannot tell whether ${name} is a reason to refuse ${printRecord(copy)}: ` +
        printError(doubt),
    );
  }
  // The database will only repeat, in its own words, what the model said of other attributes.
  return [...objections, ...own, ...(objections.length + own.length === 0 ? other : [])];
}

export async function toHaveValidationError(
  subject: unknown,
  name: unknown,
  message?: unknown,
): Promise<MatcherResult> {
  const record = asRecord(MATCHER, subject);
  const model = storedModelOf(record);
  const validators = model.records.validators ?? [];
  const known = [...attributeNames(model), ...validators, ...checkNames(model)];
  const attribute = columnAttribute(
    model,
    asName(MATCHER, name, { model, kind: 'attribute', known }),
  );
  const fits = asMessageTest(message);

  const objections = await probe(MATCHER, () => objectionsTo(trialCopy(record), attribute));
  const matching = objections.filter((one) => one.attribute === attribute && fits(one.message));
  const details = printObjections(record, matching.length > 0 ? matching : objections);
  const value = attributeOf(model, attribute) ? ` ${printAttributes(record, [attribute])}` : '';
  return verdict(
    matching.length > 0,
    printRecord(record),
    `be refused for ${name}${message === undefined ? '' : ` with ${printValue(message)}`}`,
    details.length > 0 ? details : `It is accepted${value && ` with${value}`}.`,
  );
}
