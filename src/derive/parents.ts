import { makeAssociation, type ModelAssociation, type Values } from '../factory';
import { acrossCycle } from './cycles';
import { descriptionOf, type ModelDescription } from './description';
import { requirementsOf } from './requirements';
import { derivedSequence, keySequenceOf } from './sequences';
import { seededParentKeys } from './table/seeded-parents';
import { isFilled } from './table/shared-keys';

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
  return makeAssociation([{ [name]: keySequenceOf(parent, name) }]);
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
  if (!typeColumn) {
    return { [association.name]: acrossCycle(model, association, declaredFor(model, association)) };
  }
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
