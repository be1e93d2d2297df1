import { makeAssociation, type ModelAssociation, type Values } from '../../../factory';
import { calling, type Evaluation } from '../../../factory/evaluation/evaluation';
import { baseOf, describeAssociation, parentAt } from '../associations';
import { associationsOf, type AnyModel } from '../internals';
import { ColumnValues } from './column-values';
import { cycleOfKeys } from './errors';
import { ownersAt } from './foreign-keys';
import { requirementsOf } from './requirements';
import { derivedSequence, sequenceOf } from './sequences';
import { seededParentKeys } from './table/seeded-parents';
import { isFilled } from './table/shared-keys';

/** The required keys that lead from `association` of `from` back to `start`, if any do. */
export function wayBack(
  start: AnyModel,
  from: AnyModel,
  association: ModelAssociation,
  seen = new Set<unknown>(),
): string[] | undefined {
  const step = `${from.name}.${association.foreignKey}`;
  const target = association.target as AnyModel;
  if (target === baseOf(start)) return [step];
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
  model: AnyModel,
  { foreignKey, referencedKey: name, target }: ModelAssociation,
): unknown {
  const parent = target as AnyModel;
  const isNew =
    requirementsOf(model).demands.has(foreignKey) ||
    parentAt(model, foreignKey)?.referencedKey !== name;
  if (!isNew || isFilled(parent, name)) return makeAssociation([]);
  const { series, rules } = new ColumnValues(parent, name, true);
  const valueAt = (n: number): unknown => series.at(n - 1);
  return makeAssociation([{ [name]: sequenceOf(parent, { name, rules, counts: true, valueAt }) }]);
}

function parentAttribute(model: AnyModel, association: ModelAssociation): unknown {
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
  model: AnyModel,
  foreignKey: string,
  typeColumn: string,
  parents: Map<unknown, ModelAssociation>,
): (values: Values) => unknown {
  const owners = ownersAt(model, foreignKey).map((owner) => ({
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
  model: AnyModel,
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
  if (association.name === foreignKey) {
    return { [foreignKey]: ownerOfType(model, foreignKey, typeColumn, parents) };
  }
  const rivals = associationsOf(model)
    .map(describeAssociation)
    .filter(({ kind, foreignKey }) => kind === 'parent' && foreignKey === association.foreignKey);
  const when =
    ({ scope }: ModelAssociation) =>
    (values: Values) =>
      values[typeColumn] === scope[typeColumn] ? makeAssociation([]) : undefined;
  return Object.fromEntries(rivals.map((rival) => [rival.name, when(rival)]));
}
