import type { Association, BelongsTo, Model } from 'sequelize';
import type { Values } from '../../../factory/adapter';
import { looseName } from '../../../factory/values';
import { describeAssociation } from '../associations';
import { dataOf, storedColumns, type KeyedAssociation } from '../internals';
import { isRecord, modelOf, type AnyModel } from './identity';

export type KeyedBelongsTo = BelongsTo & { targetKey: string };

export function belongsTosOf(model: AnyModel): KeyedBelongsTo[] {
  return Object.values(model.associations).filter(
    (association) => association.associationType === 'BelongsTo',
  ) as KeyedBelongsTo[];
}

/** What goes with a polymorphic parent's id: `{ subjectType: 'album' }`. Empty for any other parent. */
export function typeColumnsOf(belongsTo: Association): Values {
  return describeAssociation(belongsTo as KeyedAssociation).scope;
}

/** The type column of a polymorphic parent, where no association says what it holds for this one. */
export function untoldTypeColumn(model: AnyModel, name: string): string | undefined {
  const belongsTo = belongsTosOf(model).find(({ as }) => as === name);
  if (!belongsTo || Object.keys(typeColumnsOf(belongsTo)).length > 0) return undefined;
  const { foreignKey, target } = belongsTo;
  const isShared = belongsTosOf(model).some(
    (other) => other.foreignKey === foreignKey && other.target.tableName !== target.tableName,
  );
  const wanted = looseName(foreignKey).replace(/(id)?$/, 'type');
  return Object.keys(storedColumns(model)).find((one) => isShared && looseName(one) === wanted);
}

/** The attribute that a name stands for: a parent's name means its foreign key. */
export function columnAttribute(model: AnyModel, name: string): string {
  if (Object.hasOwn(model.rawAttributes, name)) return name;
  return belongsTosOf(model).find((belongsTo) => belongsTo.as === name)?.foreignKey ?? name;
}

/** The names that a user may give for a column. */
export function attributeNames(model: AnyModel): string[] {
  return [
    ...Object.keys(model.rawAttributes),
    ...belongsTosOf(model).map((belongsTo) => belongsTo.as),
  ];
}

export function attachedParent(record: Model, belongsTo: KeyedBelongsTo): Model | undefined {
  const parent: unknown = record.getDataValue(belongsTo.as) ?? Reflect.get(record, belongsTo.as);
  return isRecord(parent) ? parent : undefined;
}

/** Makes the record forget whichever parents were attached for this foreign key. */
export function detachParents(record: Model, foreignKey: string): void {
  for (const belongsTo of belongsTosOf(modelOf(record))) {
    if (belongsTo.foreignKey !== foreignKey) continue;
    Reflect.deleteProperty(record, belongsTo.as);
    Reflect.deleteProperty(dataOf(record), belongsTo.as);
  }
}

/** The foreign keys that are empty only because the attached parent is not saved yet. */
export function pendingParents(record: Model): KeyedBelongsTo[] {
  return belongsTosOf(modelOf(record)).filter(
    (belongsTo) =>
      record.getDataValue(belongsTo.foreignKey) == null && attachedParent(record, belongsTo),
  );
}
