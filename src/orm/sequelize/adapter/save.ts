import type { Model } from 'sequelize';
import { fillTwins } from '../../../derive/twins';
import type { ModelAssociation, Values } from '../../../factory/adapter';
import {
  attach,
  attachedAssociations,
  dataOf,
  saveAlone,
  timestampsOf,
  type AnyModel,
  type KeyedAssociation,
} from '../internals';
import { describeStored } from '../referenced-keys';
import { twinsOf } from '../twins';

/** Saves one record. Unlike a bare `save`, it keeps an `updatedAt` that the record was given. */
export function saveRecord(record: Model): Promise<unknown> {
  const { updatedAt } = timestampsOf(record.constructor as AnyModel);
  if (record.isNewRecord) fillTwins(twinsOf(record.constructor as AnyModel), dataOf(record));
  const keepsTime = record.isNewRecord && updatedAt && record.changed(updatedAt as keyof Model);
  return saveAlone(record, keepsTime ? { silent: true } : undefined);
}

export function keyValues(
  { foreignKey, referencedKey, scope }: ModelAssociation,
  parent: Model,
): Values {
  return { ...scope, [foreignKey]: dataOf(parent)[referencedKey] };
}

async function saveChild(
  association: ModelAssociation,
  owner: Model,
  child: Model,
  path: Model[],
): Promise<void> {
  if (!association.through) return saveWithin(child.set(keyValues(association, owner)), path);
  if (child.isNewRecord) await saveWithin(child, path);
  const { model, name, toOwner, toTarget } = association.through;
  const built = dataOf(child)[name] as Model | undefined;
  const row = built?.isNewRecord ? built : (model as AnyModel).build();
  // `set` refuses to change a primary key, which these two often are.
  Object.assign(dataOf(row), keyValues(toOwner, owner), keyValues(toTarget, child));
  await saveWithin(row, path);
  if (row !== built) attach(child, name, row, true);
}

async function saveInOrder(record: Model, path: Model[]): Promise<void> {
  if (!record.isNewRecord) return void (await saveRecord(record));
  const all = (record.constructor as AnyModel).associations;
  const shown = attachedAssociations(record);
  // A hidden parent, or a target of join rows, is a record above that this one needs all the same.
  const associations = Object.values(all)
    .filter(({ as, associationType }) =>
      associationType.startsWith('BelongsTo') ? dataOf(record)[as] : shown.includes(as),
    )
    .map((association) => describeStored(association as KeyedAssociation));
  const attached = ({ name }: ModelAssociation): Model[] =>
    [dataOf(record)[name] ?? []].flat() as Model[];
  for (const association of associations.filter(({ kind }) => kind === 'parent')) {
    for (const parent of attached(association)) {
      if (parent.isNewRecord) await saveWithin(parent, path);
      record.set(association.foreignKey, dataOf(parent)[association.referencedKey]);
    }
  }
  await saveRecord(record);
  for (const association of associations.filter(({ kind }) => kind !== 'parent')) {
    for (const child of attached(association)) await saveChild(association, record, child, path);
  }
}

/** Two calls side by side may be given the same unsaved parent. */
const saving = new WeakMap<Model, Promise<void>>();

async function saveWithin(record: Model, path: Model[]): Promise<void> {
  if (path.includes(record)) return;
  let done = saving.get(record);
  if (!done) {
    done = saveInOrder(record, [...path, record]).finally(() => saving.delete(record));
    saving.set(record, done);
  }
  await done;
}

/** Saves a record with all that is attached and unsaved: parents, itself, then children. */
export function saveGraph(record: Model, except?: Model): Promise<void> {
  return saveWithin(record, except ? [except] : []);
}
