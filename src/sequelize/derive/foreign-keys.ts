import type { Link } from '../../factory';
import { associationsOf, modelsOf, type AnyModel } from '../internals';
import { baseOf, linkOf, linkOfColumn, referenceOf, tableOf } from '../associations';
import { attributesOf, type Attribute } from './model-facts';

export function isMandatory({ allowNull, primaryKey }: Attribute): boolean {
  return allowNull === false || Boolean(primaryKey);
}

/** The parent that a column points at, with the type that a polymorphic has-many gives the row. */
export function parentAt(model: AnyModel, column: string): Link | undefined {
  const link = linkOfColumn(model, column);
  if (!link || link.name !== column || referenceOf(model, column)) return link;
  const otherSide = associationsOf(link.target as AnyModel)
    .map(linkOf)
    .find(({ target, foreignKey }) => target === baseOf(model) && foreignKey === column);
  return { ...link, scope: otherSide?.scope ?? {} };
}

/** The model's columns that some required foreign key points at. */
export function keysNeededByChildren(model: AnyModel): string[] {
  const table = tableOf(model);
  return modelsOf(model.sequelize!).flatMap((child) =>
    Object.entries(attributesOf(child))
      .filter(([name, column]) => isMandatory(column) && referenceOf(child, name)?.table === table)
      .flatMap(([name]) => linkOfColumn(child, name)?.referencedKey ?? []),
  );
}
