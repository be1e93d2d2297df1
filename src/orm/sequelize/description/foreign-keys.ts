import { descriptionOf } from '../../../derive/description';
import type { ModelAssociation } from '../../../factory';
import {
  baseOf,
  describeAssociation,
  parentAssociation,
  parentAt,
  referenceOf,
  tableOf,
} from '../associations';
import { associationsOf, modelsOf, type AnyModel, type KeyedAssociation } from '../internals';
import { asInTables } from '../referenced-keys';
import { attributesOf, type ModelColumn } from './model-facts';
import { tableParentAt } from '../../../derive/table/parents';

export function isMandatory({ allowNull, primaryKey }: ModelColumn): boolean {
  return allowNull === false || Boolean(primaryKey);
}

/**
 * The parents that other models' associations declare for a column, each with the type that it
 * gives the row. Those with a type come first.
 */
function ownersAt(model: AnyModel, column: string): ModelAssociation[] {
  const toOwners = (association: KeyedAssociation): ModelAssociation[] => {
    const { kind, target, foreignKey, referencedKey, scope, through } =
      describeAssociation(association);
    if (through) return through.model === baseOf(model) ? [through.toOwner, through.toTarget] : [];
    if (kind === 'parent' || target !== baseOf(model)) return [];
    return [parentAssociation(association.source, foreignKey, referencedKey, scope)];
  };
  return modelsOf(model.sequelize!)
    .flatMap(associationsOf)
    .filter(({ foreignKey, otherKey }) => foreignKey === column || otherKey === column)
    .flatMap(toOwners)
    .filter(({ foreignKey }) => foreignKey === column)
    .toSorted((a, b) => Object.keys(b.scope).length - Object.keys(a.scope).length);
}

/** The parent that a column points at, with the type that a polymorphic has-many gives the row. */
export function derivedParentAt(model: AnyModel, column: string): ModelAssociation | undefined {
  const declared = parentAt(model, column);
  const association = declared && asInTables(model, declared);
  if (!association) {
    return (
      tableParentAt(descriptionOf(model), column) ??
      (declared ? undefined : ownersAt(model, column)[0])
    );
  }
  if (association.name !== column || referenceOf(model, column)) return association;
  const otherSide = associationsOf(association.target as AnyModel)
    .map(describeAssociation)
    .find(({ target, foreignKey }) => target === baseOf(model) && foreignKey === column);
  return { ...association, scope: otherSide?.scope ?? {} };
}

/** With no belongs-to, a polymorphic key's parents are known only from their own side. */
export function rivalsOf(
  model: AnyModel,
  { name, foreignKey }: ModelAssociation,
): ModelAssociation[] {
  if (name === foreignKey) return ownersAt(model, foreignKey);
  return associationsOf(model)
    .map(describeAssociation)
    .filter((other) => other.kind === 'parent' && other.foreignKey === foreignKey);
}

/** The model's columns that some required foreign key points at. */
export function keysNeededByChildren(model: AnyModel): string[] {
  const table = tableOf(model);
  return modelsOf(model.sequelize!).flatMap((child) =>
    Object.entries(attributesOf(child))
      .filter(([name, column]) => isMandatory(column) && referenceOf(child, name)?.table === table)
      .flatMap(([name]) => parentAt(child, name)?.referencedKey ?? []),
  );
}
