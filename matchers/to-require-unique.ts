import { ColumnValues } from '../src/derive/column-values';
import { descriptionOf } from '../src/derive/description';
import { converted } from '../src/derive/requirements';
import { comparable, storedModelOf, type StoredModel } from '../src/factory/records';
import { probe } from '../src/scope/probe';
import { parentNamed } from './support/attributes';
import { createOf, FactorySubject } from './support/factory-subject';
import { verdict, type MatcherResult } from './support/matcher';
import { MatcherError } from './support/matcher-error';
import { printRefusal } from './support/objections';
import { printAttributes, printNames } from './support/print';

const MATCHER = 'toRequireUnique';

/** Far along the series, where no fixture's or test's row is likely to have the value already. */
const FAR = 5_000_000;

const valueOf = (record: object, attribute: string): unknown =>
  storedModelOf(record).get(record, attribute);

/** MySQL compares text without case. */
function isSameValue(one: unknown, other: unknown): boolean {
  return comparable(one).toLowerCase() === comparable(other).toLowerCase();
}

/** The attributes that a name stands for: a parent's name means its foreign key. */
function attributesFor(model: StoredModel, name: string): string[] {
  return parentNamed(model, name) ? model.records.keysOf(name).map(([own]) => own) : [name];
}

/** A value that suits the column and its built-in validators, and is not `taken`. */
function valueOtherThan(model: StoredModel, attribute: string, taken: unknown): unknown {
  const description = descriptionOf(model.model);
  const { series } = new ColumnValues(description, attribute, true);
  return [FAR, FAR + 1]
    .map((at) => converted(description, attribute, series.at(at)))
    .find((value) => !isSameValue(value, taken));
}

/** Gives the record a value for this name, other than that of `first`, unless the factory did. */
async function vary(record: object, name: string, first?: object): Promise<void> {
  const model = storedModelOf(record);
  const attributes = attributesFor(model, name);
  const taken = (attribute: string): unknown => (first ? valueOf(first, attribute) : null);
  const isSet = attributes.every((one) => valueOf(record, one) != null);
  if (isSet && attributes.some((one) => !isSameValue(valueOf(record, one), taken(one)))) return;
  const named = parentNamed(model, name);
  const association = named ?? model.parentAt(name);
  if (!association)
    return model.records.put(record, name, valueOtherThan(model, name, taken(name)));
  const parent = await createOf(association.target);
  const keys = named ? model.records.keysOf(name) : [[name, association.referencedKey]];
  for (const [own, theirs] of keys) model.records.put(record, own, valueOf(parent, theirs));
}

/** Past the setters, since each value is already as its column holds it. */
function copy(first: object, second: object, names: string[]): void {
  const model = storedModelOf(second);
  for (const attribute of names.flatMap((name) => attributesFor(model, name))) {
    model.records.put(second, attribute, valueOf(first, attribute));
  }
}

async function refusalOfDuplicate(factory: FactorySubject, first: object, attributes: string[]) {
  const { record, refusal } = await factory.trial((second) => copy(first, second, attributes));
  const isDuplicate = attributes.every((name) =>
    isSameValue(valueOf(record, name), valueOf(first, name)),
  );
  if (refusal !== undefined || isDuplicate) return refusal;
  // A hook of the model has put in a value of its own, such as a token.
  copy(first, record, attributes);
  return factory.model.records.save(record, 'hooks').then(() => undefined, printRefusal);
}

/** A factory that cannot make a second record at all tells nothing about these attributes. */
async function demandSecond(factory: FactorySubject, first: object, names: string[]) {
  const { refusal } = await factory.trial(async (second) => {
    for (const name of names) await vary(second, name, first);
  });
  if (refusal === undefined) return;
  throw new MatcherError(
    `${MATCHER} cannot tell: a second record of ${factory.label} is refused even with another ` +
      `${printNames(names)}. Give the factory's other unique values a sequence.\n  ${refusal}`,
  );
}

export async function toRequireUnique(
  subject: unknown,
  ...given: unknown[]
): Promise<MatcherResult> {
  const factory = new FactorySubject(MATCHER, subject);
  const names = factory.attributes(given);
  const attributes = names.flatMap((name) => attributesFor(factory.model, name));
  const result = (pass: boolean, details: string) =>
    verdict(pass, factory.label, `require a unique ${printNames(names)}`, details);

  // Nulls never collide. Only a saved record shows which values the model leaves empty.
  const sample = await probe(MATCHER, () => factory.valid());
  const empty = names.filter((name) =>
    attributesFor(factory.model, name).some((one) => valueOf(sample, one) == null),
  );

  return probe(MATCHER, async () => {
    const first = await factory.valid(async (record) => {
      for (const name of empty) await vary(record, name);
    });
    const values = printAttributes(first, attributes);
    const refusal = await probe(MATCHER, () => refusalOfDuplicate(factory, first, attributes));
    if (refusal === undefined) return result(false, `A second record is saved with ${values}.`);

    for (const [index, name] of names.entries()) {
      const differing = await probe(MATCHER, () =>
        factory.trial((second) => {
          copy(first, second, names.toSpliced(index, 1));
          return vary(second, name, first);
        }),
      );
      if (differing.refusal === undefined) continue;
      await probe(MATCHER, () => demandSecond(factory, first, names));
      const reason = `with another ${name}: ${differing.refusal}`;
      return result(false, `A second record is refused even ${reason}`);
    }
    return result(true, `A second record with ${values} is refused: ${refusal}`);
  });
}
