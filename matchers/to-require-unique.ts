import type { Model } from 'sequelize';
import { create } from '../src/api/helpers';
import { adapterOf } from '../src/factory/definition/find-model';
import { probe } from '../src/scope/probe';
import { isSameValue, valueOtherThan } from '../src/orm/sequelize/records/other-values';
import { modelOf } from '../src/orm/sequelize/records/identity';
import { columnAttribute, detachParents } from '../src/orm/sequelize/records/parents';
import { FactorySubject } from './support/factory-subject';
import { verdict, type MatcherResult } from './support/matcher';
import { MatcherError } from './support/matcher-error';
import { printRefusal } from './support/objections';
import { printAttributes, printNames } from './support/print';

const MATCHER = 'toRequireUnique';

/** Past the setter, since the value is already as the column holds it. */
function assign(record: Model, attribute: string, value: unknown): void {
  detachParents(record, attribute);
  record.setDataValue(attribute, value);
}

/** Gives the attribute a value, other than `taken`, unless the factory did. */
async function vary(record: Model, attribute: string, taken: unknown): Promise<void> {
  const own: unknown = record.getDataValue(attribute);
  if (own != null && !isSameValue(own, taken)) return;
  const model = modelOf(record);
  const association = adapterOf(model).parentAt(attribute);
  const value: unknown = association
    ? ((await create(association.target as never)) as Model).getDataValue(association.referencedKey)
    : valueOtherThan(model, attribute, taken);
  assign(record, attribute, value);
}

function copy(first: Model, second: Model, attributes: string[]): void {
  for (const attribute of attributes) assign(second, attribute, first.getDataValue(attribute));
}

async function refusalOfDuplicate(factory: FactorySubject, first: Model, attributes: string[]) {
  const { record, refusal } = await factory.trial((second) => copy(first, second, attributes));
  const isDuplicate = attributes.every((name) =>
    isSameValue(record.getDataValue(name), first.getDataValue(name)),
  );
  if (refusal !== undefined || isDuplicate) return refusal;
  // A hook of the model has put in a value of its own, such as a token.
  copy(first, record, attributes);
  return record.save({ hooks: false }).then(() => undefined, printRefusal);
}

/** A factory that cannot make a second record at all tells nothing about these attributes. */
async function demandSecond(factory: FactorySubject, first: Model, attributes: string[]) {
  const { refusal } = await factory.trial(async (second) => {
    for (const attribute of attributes)
      await vary(second, attribute, first.getDataValue(attribute));
  });
  if (refusal === undefined) return;
  throw new MatcherError(
    `${MATCHER} cannot tell: a second record of ${factory.label} is refused even with another ` +
      `${printNames(attributes)}. Give the factory's other unique values a sequence.\n  ${refusal}`,
  );
}

export async function toRequireUnique(
  subject: unknown,
  ...given: unknown[]
): Promise<MatcherResult> {
  const factory = new FactorySubject(MATCHER, subject);
  const names = factory.attributes(given);
  const attributes = names.map((name) => columnAttribute(factory.model, name));
  const result = (pass: boolean, details: string) =>
    verdict(pass, factory.label, `require a unique ${printNames(names)}`, details);

  // Nulls never collide. Only a saved record shows which values the model leaves empty.
  const sample = await probe(MATCHER, () => factory.valid());
  const empty = attributes.filter((attribute) => sample.getDataValue(attribute) == null);

  return probe(MATCHER, async () => {
    const first = await factory.valid(async (record) => {
      for (const attribute of empty) await vary(record, attribute, null);
    });
    const values = printAttributes(first, attributes);
    const refusal = await probe(MATCHER, () => refusalOfDuplicate(factory, first, attributes));
    if (refusal === undefined) return result(false, `A second record is saved with ${values}.`);

    for (const [index, attribute] of attributes.entries()) {
      const differing = await probe(MATCHER, () =>
        factory.trial((second) => {
          copy(first, second, attributes.toSpliced(index, 1));
          return vary(second, attribute, first.getDataValue(attribute));
        }),
      );
      if (differing.refusal === undefined) continue;
      await probe(MATCHER, () => demandSecond(factory, first, attributes));
      const reason = `with another ${names[index]}: ${differing.refusal}`;
      return result(false, `A second record is refused even ${reason}`);
    }
    return result(true, `A second record with ${values} is refused: ${refusal}`);
  });
}
