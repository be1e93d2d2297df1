import type { ModelAssociation } from '../src/factory/adapter';
import { storedModel, storedModelOf, storedRow } from '../src/factory/records';
import { probe } from '../src/scope/probe';
import { createOf, FactorySubject } from './support/factory-subject';
import { verdict, type MatcherResult } from './support/matcher';
import { MatcherError } from './support/matcher-error';
import { printRefusal } from './support/objections';
import { asFindable, asName, wrongKind } from './support/subjects';
import type { DeleteRule } from './types/signatures';

const MATCHER = 'toHaveDeleteRule';
const RULES: unknown[] = ['cascade', 'setNull', 'restrict'] satisfies DeleteRule[];

/** `rule` is missing when what happens is none of the three. An `obstacle` hid what happens. */
type Outcome = { rule?: DeleteRule; effect: string } | { obstacle: string };

function asBelongsTo({ model }: FactorySubject, name: unknown): ModelAssociation {
  const known = [...model.associations.keys()];
  const association = model.associations.get(
    asName(MATCHER, name, { model, kind: 'association', known }),
  )!;
  if (association.kind === 'parent') return association;
  throw new MatcherError(
    `${MATCHER} needs a belongs-to association, and "${name}" is not one. ` +
      `Ask the factory of ${association.target.name} about its ${model.name} instead.`,
  );
}

async function storedParent(record: object, { name, target, scope }: ModelAssociation) {
  const model = storedModelOf(record);
  const key = model.records.keysOf(name).map(([own, theirs]) => [theirs, model.get(record, own)]);
  const isOfType = Object.entries(scope).every(
    ([column, type]) => model.get(record, column) === type,
  );
  if (!isOfType || key.some(([, value]) => value == null)) return undefined;
  return storedModel(target).records.reload(Object.fromEntries(key));
}

function refusalToDestroy(record: object): Promise<string | undefined> {
  return storedModelOf(record)
    .records.remove(record)
    .then(() => undefined, printRefusal);
}

async function observe(record: object, belongsTo: ModelAssociation): Promise<Outcome> {
  const model = storedModelOf(record);
  const child = model.name;
  const parent = await storedParent(asFindable(MATCHER, record), belongsTo);
  if (!parent) return { obstacle: `the ${child} has no such parent` };

  const refusal = await refusalToDestroy(parent);
  if (refusal !== undefined) {
    // It is this association's rule only if the parent can go once the record has.
    await model.records.remove(record, 'hooks');
    const obstacle = await refusalToDestroy(parent);
    if (obstacle === undefined) return { rule: 'restrict', effect: `is refused: ${refusal}` };
    return { obstacle: `it cannot be deleted even without the ${child}: ${obstacle}` };
  }
  const row = await storedRow(record);
  if (!row || model.records.isSoftDeleted?.(row))
    return { rule: 'cascade', effect: `deletes the ${child}` };
  if (model.get(row, belongsTo.foreignKey) === null) {
    return { rule: 'setNull', effect: `empties ${belongsTo.foreignKey}` };
  }
  if (await storedParent(row, belongsTo)) return { effect: `moves the ${child} to another` };
  return { effect: `leaves the ${child} pointing at a row that is gone` };
}

export async function toHaveDeleteRule(
  subject: unknown,
  name: unknown,
  rule: unknown,
): Promise<MatcherResult> {
  const factory = new FactorySubject(MATCHER, subject);
  const belongsTo = asBelongsTo(factory, name);
  if (!RULES.includes(rule)) throw wrongKind(MATCHER, "'cascade', 'setNull' or 'restrict'", rule);

  let outcome = await probe(MATCHER, async () => observe(await factory.valid(), belongsTo));
  if ('obstacle' in outcome) {
    // The factory makes no such parent, or takes one that other rows hold on to.
    outcome = await probe(MATCHER, async () => {
      const overrides = { [belongsTo.name]: await createOf(belongsTo.target) };
      return observe(await factory.valid(undefined, overrides), belongsTo);
    });
  }
  if ('obstacle' in outcome) {
    throw new MatcherError(`${MATCHER} cannot tell the rule for ${name}: ${outcome.obstacle}`);
  }
  return verdict(
    outcome.rule === rule,
    factory.label,
    `have the delete rule '${rule}' for ${name}`,
    `Deleting the ${belongsTo.target.name} ${outcome.effect}${outcome.rule ? ` ('${outcome.rule}')` : ''}.`,
  );
}
