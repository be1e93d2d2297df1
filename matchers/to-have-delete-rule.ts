import type { Model } from 'sequelize';
import { create } from '../src/api/helpers';
import { probe } from '../src/scope/probe';
import { belongsTosOf, type KeyedBelongsTo } from '../src/orm/sequelize/records/parents';
import { isSoftDeleted, storedParent, storedRow } from '../src/orm/sequelize/records/rows';
import { FactorySubject } from './support/factory-subject';
import { verdict, type MatcherResult } from './support/matcher';
import { MatcherError } from './support/matcher-error';
import { printRefusal } from './support/objections';
import { asFindable, asName, wrongKind } from './support/subjects';
import type { DeleteRule } from './types/signatures';

const MATCHER = 'toHaveDeleteRule';
const RULES: unknown[] = ['cascade', 'setNull', 'restrict'] satisfies DeleteRule[];

/** `rule` is missing when what happens is none of the three. An `obstacle` hid what happens. */
type Outcome = { rule?: DeleteRule; effect: string } | { obstacle: string };

function asBelongsTo({ model }: FactorySubject, name: unknown): KeyedBelongsTo {
  const known = Object.keys(model.associations);
  const association =
    model.associations[asName(MATCHER, name, { model, kind: 'association', known })];
  const belongsTo = belongsTosOf(model).find((each) => each === association);
  if (belongsTo) return belongsTo;
  throw new MatcherError(
    `${MATCHER} needs a belongs-to association, and "${name}" is not one. ` +
      `Ask the factory of ${association.target.name} about its ${model.name} instead.`,
  );
}

function refusalToDestroy(record: Model): Promise<string | undefined> {
  return record.destroy({ force: true }).then(() => undefined, printRefusal);
}

async function observe(record: Model, belongsTo: KeyedBelongsTo): Promise<Outcome> {
  const child = belongsTo.source.name;
  const parent = await storedParent(asFindable(MATCHER, record), belongsTo);
  if (!parent) return { obstacle: `the ${child} has no such parent` };

  const refusal = await refusalToDestroy(parent);
  if (refusal !== undefined) {
    // It is this association's rule only if the parent can go once the record has.
    await record.destroy({ force: true, hooks: false });
    const obstacle = await refusalToDestroy(parent);
    if (obstacle === undefined) return { rule: 'restrict', effect: `is refused: ${refusal}` };
    return { obstacle: `it cannot be deleted even without the ${child}: ${obstacle}` };
  }
  const row = await storedRow(record);
  if (!row || isSoftDeleted(row)) return { rule: 'cascade', effect: `deletes the ${child}` };
  if (row.getDataValue(belongsTo.foreignKey) === null) {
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
      const overrides = { [belongsTo.as]: await create(belongsTo.target) };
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
