import type { Model } from 'sequelize';
import { probe } from '../src/scope/probe';
import { columnAttribute, detachParents } from '../src/orm/sequelize/records/parents';
import { FactorySubject } from './support/factory-subject';
import { verdict, type MatcherResult } from './support/matcher';
import { printNames } from './support/print';

/** Emptied first, since `set` leaves a primary key alone and a setter may choke on null. */
function empty(record: Model, attribute: string): void {
  detachParents(record, attribute);
  record.setDataValue(attribute, null);
  try {
    record.set(attribute, null);
  } catch {
    // Whether null is refused is for the save to say.
  }
}

export async function toRequire(subject: unknown, ...given: unknown[]): Promise<MatcherResult> {
  const factory = new FactorySubject('toRequire', subject);
  const names = factory.attributes(given);
  await probe('toRequire', () => factory.valid());

  const refused: string[] = [];
  const accepted: string[] = [];
  for (const name of names) {
    const attribute = columnAttribute(factory.model, name);
    const { refusal } = await probe('toRequire', () =>
      factory.trial((record) => empty(record, attribute)),
    );
    if (refusal === undefined) accepted.push(`It is saved with ${name}: null.`);
    else refused.push(`${name}: null - ${refusal}`);
  }
  const pass = accepted.length === 0;
  return verdict(pass, factory.label, `require ${printNames(names)}`, pass ? refused : accepted);
}
