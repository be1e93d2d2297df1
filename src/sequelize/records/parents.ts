import type { BelongsTo, Model } from 'sequelize';
import { dataOf } from '../internals';
import { isRecord, modelOf, type AnyModel } from './identity';

export type ParentLink = BelongsTo & { targetKey: string };

export function parentLinks(model: AnyModel): ParentLink[] {
  return Object.values(model.associations).filter(
    (association) => association.associationType === 'BelongsTo',
  ) as ParentLink[];
}

/** The attribute that a name stands for: a parent's name means its foreign key. */
export function columnAttribute(model: AnyModel, name: string): string {
  if (Object.hasOwn(model.rawAttributes, name)) return name;
  return parentLinks(model).find((link) => link.as === name)?.foreignKey ?? name;
}

/** The names that a user may give for a column. */
export function attributeNames(model: AnyModel): string[] {
  return [...Object.keys(model.rawAttributes), ...parentLinks(model).map((link) => link.as)];
}

export function attachedParent(record: Model, link: ParentLink): Model | undefined {
  const parent: unknown = record.getDataValue(link.as) ?? Reflect.get(record, link.as);
  return isRecord(parent) ? parent : undefined;
}

/** Makes the record forget whichever parents were attached for this foreign key. */
export function detachParents(record: Model, foreignKey: string): void {
  for (const link of parentLinks(modelOf(record))) {
    if (link.foreignKey !== foreignKey) continue;
    Reflect.deleteProperty(record, link.as);
    Reflect.deleteProperty(dataOf(record), link.as);
  }
}

/** The foreign keys that are empty only because the attached parent is not saved yet. */
export function pendingLinks(record: Model): ParentLink[] {
  return parentLinks(modelOf(record)).filter(
    (link) => record.getDataValue(link.foreignKey) == null && attachedParent(record, link),
  );
}
