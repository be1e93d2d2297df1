// Saves a row that was only built, with all that is attached to it: parents, itself, then children.
import type { ModelAssociation } from '../../factory/adapter';
import { adapterOf, adapterOfRecord } from '../../factory/definition/find-model';
import { rowFacts } from '../../factory/rows';
import { inverseOf } from '../../strategy/graph/inverse';

const isNew = (record: object): boolean => adapterOfRecord(record).stateOf(record) === 'new';

/** Gives `record` the key of `parent`, and the parent itself for the rest of a composite key. */
export function pointAt(association: ModelAssociation, record: object, parent: object): void {
  const [own, theirs] = [record, parent].map(adapterOfRecord);
  own.assign(record, { [association.foreignKey]: theirs.get(parent, association.referencedKey) });
  const inverse = inverseOf(association, own, theirs.model);
  if (inverse) own.attach(record, inverse.name, parent, true);
}

async function saveChild(
  association: ModelAssociation,
  owner: object,
  child: object,
  path: object[],
): Promise<void> {
  if (!association.through) {
    pointAt(association, child, owner);
    return saveWithin(child, path);
  }
  if (isNew(child)) await saveWithin(child, path);
  const { model, name, toOwner, toTarget } = association.through;
  const built = adapterOfRecord(child).attached(child, name) as object | undefined;
  const row = built && isNew(built) ? built : adapterOf(model).build({});
  pointAt(toOwner, row, owner);
  pointAt(toTarget, row, child);
  await saveWithin(row, path);
}

async function saveInOrder(record: object, path: object[]): Promise<void> {
  const adapter = adapterOfRecord(record);
  const associations = isNew(record) ? [...adapter.associations.values()] : [];
  const attached = ({ name }: ModelAssociation): object[] =>
    [adapter.attached(record, name) ?? []].flat();
  for (const association of associations.filter(({ kind }) => kind === 'parent')) {
    for (const parent of attached(association).filter(isNew)) await saveWithin(parent, path);
  }
  await adapter.save(record);
  for (const association of associations.filter(({ kind }) => kind !== 'parent')) {
    for (const child of attached(association)) await saveChild(association, record, child, path);
  }
}

/** Two calls side by side may be given the same unsaved parent. */
const saving = new WeakMap<object, Promise<void>>();

/** `path` has the records whose saving has led here. */
export async function saveWithin(record: object, path: object[]): Promise<void> {
  if (path.includes(record)) return;
  if (!rowFacts.has(record)) return void (await adapterOfRecord(record).saveGraph(record));
  let done = saving.get(record);
  if (!done) {
    done = saveInOrder(record, [...path, record]).finally(() => saving.delete(record));
    saving.set(record, done);
  }
  await done;
}
