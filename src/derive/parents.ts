import { makeAssociation, type ModelAssociation, type Values } from '../factory';
import { calling, type Evaluation } from '../factory/evaluation/evaluation';
import { ColumnValues } from './column-values';
import { descriptionOf, type ModelDescription } from './description';
import { cycleOfKeys } from './errors';
import { converted, requirementsOf } from './requirements';
import { derivedSequence, sequenceOf } from './sequences';
import { seededParentKeys } from './table/seeded-parents';
import { isFilled } from './table/shared-keys';

/** The required keys that lead from `association` of `from` back to `start`, if any do. */
export function wayBack(
  start: ModelDescription,
  from: ModelDescription,
  association: ModelAssociation,
  seen = new Set<unknown>(),
): string[] | undefined {
  const step = `${from.name}.${association.foreignKey}`;
  const target = descriptionOf(association.target);
  if (target.model === start.model) return [step];
  if (seen.has(target)) return undefined;
  seen.add(target);
  for (const next of requirementsOf(target).parents) {
    const rest = wayBack(start, target, next, seen);
    if (rest) return [step, ...rest];
  }
  return undefined;
}

/** Whether the evaluation is making the parent, or a further ancestor, that this same attribute asked for. */
function isBelow(evaluation: Evaluation | undefined, attribute: unknown): boolean {
  const { key, parent } = evaluation?.origin ?? {};
  if (key === undefined) return false;
  return parent?.attributeList.byName.get(key)?.value === attribute || isBelow(parent, attribute);
}

/** A key that only the table requires may point at a column that the parent would leave null. */
function declaredFor(
  model: ModelDescription,
  { foreignKey, referencedKey: name, target }: ModelAssociation,
): unknown {
  const parent = descriptionOf(target);
  const isNew =
    requirementsOf(model).demands.has(foreignKey) ||
    model.declaredParentAt(foreignKey)?.referencedKey !== name;
  if (!isNew || isFilled(parent, name)) return makeAssociation([]);
  const { series, rules } = new ColumnValues(parent, name, true);
  const valueAt = (n: number): unknown => converted(parent, name, series.at(n - 1));
  return makeAssociation([{ [name]: sequenceOf(parent, { name, rules, counts: true, valueAt }) }]);
}

function parentAttribute(model: ModelDescription, association: ModelAssociation): unknown {
  const declared = declaredFor(model, association);
  const cycle = wayBack(model, model, association);
  if (!cycle) return declared;
  // A written factory or a default parent may yet end the cycle, so it is given one turn.
  return function parent() {
    if (isBelow(calling.evaluation, parent)) throw cycleOfKeys(model, association, cycle);
    return declared;
  };
}

/** With no belongs-to, the key's own column asks for whichever owner has the type that was given. */
function ownerOfType(
  rivals: ModelAssociation[],
  typeColumn: string,
  parents: Map<unknown, ModelAssociation>,
): (values: Values) => unknown {
  const owners = rivals.map((owner) => ({
    owner,
    request: makeAssociation([]),
  }));
  for (const { owner, request } of owners) parents.set(request, owner);
  return (values) => {
    const ofType = owners.find(({ owner }) => owner.scope[typeColumn] === values[typeColumn]);
    return (ofType ?? owners[0]).request;
  };
}

/** The attributes that make a required parent. `parents` learns which model each one asks for. */
export function parentAttributes(
  model: ModelDescription,
  association: ModelAssociation,
  provided: ReadonlySet<string>,
  parents: Map<unknown, ModelAssociation>,
): Values {
  const { foreignKey } = association;
  const seeded = seededParentKeys(model, association);
  if (seeded.length > 0) {
    return {
      [foreignKey]: derivedSequence(model, foreignKey, (n) => seeded[(n - 1) % seeded.length]),
    };
  }
  const typeColumn = Object.keys(association.scope).find((column) => provided.has(column));
  if (!typeColumn) return { [association.name]: parentAttribute(model, association) };
  // The type of a polymorphic key was given, and decides which parent to make.
  const rivals = model.rivalsOf?.(association) ?? [association];
  if (association.name === foreignKey) {
    return { [foreignKey]: ownerOfType(rivals, typeColumn, parents) };
  }
  const when =
    ({ scope }: ModelAssociation) =>
    (values: Values) =>
      values[typeColumn] === scope[typeColumn] ? makeAssociation([]) : undefined;
  return Object.fromEntries(rivals.map((rival) => [rival.name, when(rival)]));
}
