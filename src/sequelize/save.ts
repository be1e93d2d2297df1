import type { Model } from 'sequelize';
import type { Link, Values } from '../factory/adapter';
import { attach, attachedAssociations, dataOf, saveAlone, timestampsOf } from './internals';
import type { AnyModel, KeyedAssociation } from './internals';
import { linkOf } from './associations';

/** Saves one record. Unlike a bare `save`, it keeps an `updatedAt` that the record was given. */
export function saveRecord(record: Model): Promise<void> {
  const { updatedAt } = timestampsOf(record.constructor as AnyModel);
  const keepsTime = record.isNewRecord && updatedAt && record.changed(updatedAt as keyof Model);
  return saveAlone(record, keepsTime ? { silent: true } : undefined);
}

function keyValues({ foreignKey, referencedKey, scope }: Link, parent: Model): Values {
  return { ...scope, [foreignKey]: dataOf(parent)[referencedKey] };
}

async function saveChild(link: Link, owner: Model, child: Model, path: Model[]): Promise<void> {
  if (!link.through) return saveWithin(child.set(keyValues(link, owner)), path);
  if (child.isNewRecord) await saveWithin(child, path);
  const { model, name, toOwner, toTarget } = link.through;
  const built = dataOf(child)[name] as Model | undefined;
  const row = built?.isNewRecord ? built : (model as AnyModel).build();
  // `set` refuses to change a primary key, which these two often are.
  Object.assign(dataOf(row), keyValues(toOwner, owner), keyValues(toTarget, child));
  await saveWithin(row, path);
  if (row !== built) attach(child, name, row, true);
}

async function saveInOrder(record: Model, path: Model[]): Promise<void> {
  if (!record.isNewRecord) return saveRecord(record);
  const { associations } = record.constructor as AnyModel;
  const links = attachedAssociations(record)
    .filter((name) => Object.hasOwn(associations, name))
    .map((name) => linkOf(associations[name] as KeyedAssociation));
  const attached = ({ name }: Link): Model[] => [dataOf(record)[name] ?? []].flat() as Model[];
  for (const link of links.filter(({ kind }) => kind === 'parent')) {
    for (const parent of attached(link)) {
      if (parent.isNewRecord) await saveWithin(parent, path);
      record.set(link.foreignKey, dataOf(parent)[link.referencedKey]);
    }
  }
  await saveRecord(record);
  for (const link of links.filter(({ kind }) => kind !== 'parent')) {
    for (const child of attached(link)) await saveChild(link, record, child, path);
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
export function saveGraph(record: Model): Promise<void> {
  return saveWithin(record, []);
}
