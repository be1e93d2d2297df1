import type { StoredModel } from '../src/factory/records';
import { probe } from '../src/scope/probe';
import { columnAttribute } from './support/attributes';
import { FactorySubject } from './support/factory-subject';
import { verdict, type MatcherResult } from './support/matcher';
import { printNames } from './support/print';

/** Emptied first, since an ORM may leave a primary key alone and a setter may choke on null. */
function empty(model: StoredModel, record: object, attribute: string): void {
  model.records.put(record, attribute, null);
  try {
    model.assign(record, { [attribute]: null });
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
      factory.trial((record) => empty(factory.model, record, attribute)),
    );
    if (refusal === undefined) accepted.push(`It is saved with ${name}: null.`);
    else refused.push(`${name}: null - ${refusal}`);
  }
  const pass = accepted.length === 0;
  return verdict(pass, factory.label, `require ${printNames(names)}`, pass ? refused : accepted);
}
