// Where a parent's hook makes its has-one row, a factory of that child takes the row over.
import { isDeepStrictEqual } from 'node:util';
import type { Model } from 'sequelize';
import { descriptionOf } from '../../derive/description';
import type { ModelAssociation, Sources, Values } from '../../factory/adapter';
import { currentScope } from '../../scope/stack';
import { realmState } from '../../support/realm-state';
import { baseOf, describeAssociation } from './associations';
import { derivedParentAt } from './description/foreign-keys';
import { keysOn } from '../../derive/table/indexes';
import { uniqueKeysOf } from './description/unique-keys';
import { findRecord } from './find';
import { associationsOf, dataOf, markSaved, storedColumns, type AnyModel } from './internals';
import { modelTableOf } from './table';

/** The rows that hooks were seen to make while a factory saved their parent, and nobody has taken. */
const untaken = realmState(
  'hook-made',
  () => new Set<{ model: AnyModel; by: Model; row: Values }>(),
);

const modelOf = (record: Model): AnyModel => baseOf(record.constructor as AnyModel);
const hasHooks = (model: AnyModel): boolean =>
  model.hasHook('afterCreate') || model.sequelize!.hasHook('afterCreate');

/** Saves the record, and notes what its hooks create. */
export function watchingHooks(record: Model, save: () => Promise<unknown>): Promise<unknown> {
  return record.isNewRecord && hasHooks(modelOf(record)) ? noteMade(record, save) : save();
}

async function noteMade(record: Model, save: () => Promise<unknown>): Promise<void> {
  const { sequelize } = record;
  const made: Model[] = [];
  const note = (records: Model | Model[]): void => void made.push(...[records].flat());
  const names = ['afterCreate', 'afterBulkCreate'] as const;
  for (const name of names) sequelize.addHook(name, note as never);
  try {
    await save();
  } finally {
    for (const name of names) sequelize.removeHook(name, note as never);
  }
  for (const other of made.filter((each) => each !== record)) {
    const entry = { model: modelOf(other), by: record, row: { ...dataOf(other) } };
    untaken.add(entry);
    currentScope()?.undoneWith.onLeave(() => untaken.delete(entry));
  }
}

/** What tells the parent's one row from others, if a parent has only one. */
function scopeOfOnly(record: Model, { foreignKey, target }: ModelAssociation): Values | undefined {
  const model = modelOf(record);
  const isUnique =
    uniqueKeysOf(model).some(
      ({ attributes, partial }) => !partial && `${attributes}` === foreignKey,
    ) || keysOn(descriptionOf(model), foreignKey).length > 0;
  if (isUnique) return {};
  const { field } = storedColumns(model)[foreignKey];
  const sides = associationsOf(target as AnyModel)
    .map(describeAssociation)
    .filter((side) => side.kind !== 'parent' && !side.through && side.target === model)
    .filter((side) => storedColumns(model)[side.foreignKey]?.field === field)
    .filter(({ scope }) =>
      Object.entries(scope).every(([key, value]) => dataOf(record)[key] === value),
    );
  return sides.every(({ kind }) => kind === 'child') ? sides[0]?.scope : undefined;
}

async function rowBy(record: Model, foreignKey: string): Promise<Model | undefined> {
  const key = dataOf(record)[foreignKey];
  const association = derivedParentAt(modelOf(record), foreignKey);
  const scope = association && (key ?? null) !== null && scopeOfOnly(record, association);
  return scope ? findRecord(modelOf(record), { ...scope, [foreignKey]: key }) : undefined;
}

async function findHookMade(record: Model, sources: Sources): Promise<Model | undefined> {
  const model = modelOf(record);
  for (const entry of untaken) {
    if (entry.model !== model) continue;
    for (const [name, value] of Object.entries(entry.row)) {
      if (value === null || String(value) !== String(dataOf(record)[name])) continue;
      const association = derivedParentAt(model, name);
      if (association?.target !== modelOf(entry.by)) continue;
      const isOwn = String(dataOf(entry.by)[association.referencedKey]) === String(value);
      const row = isOwn && (await rowBy(record, name));
      if (!row) continue;
      untaken.delete(entry);
      // A parent from `beforeAll` has its hook's row again in the next test.
      currentScope()?.undoneWith.onLeave(() => untaken.add(entry));
      return row;
    }
  }
  // Whatever row a new parent has, it was made for it: by plain SQL, a trigger or its factory.
  for (const { foreignKey, target, hasHook } of sources.newParents) {
    const parent = target as AnyModel;
    const hasTrigger =
      sources.derives && storedColumns(parent) && modelTableOf(parent)?.table.hasInsertTrigger;
    if (!hasHook && !hasTrigger && !(storedColumns(parent) && hasHooks(parent))) continue;
    const row = await rowBy(record, foreignKey);
    if (row) return row;
  }
  return undefined;
}

export function mayBeHookMade({ newParents }: Sources): boolean {
  return untaken.size > 0 || newParents.length > 0;
}

/** If a hook has made this record's row, turns the record into that row with changes to be saved. */
export async function takeOverHookMade(record: Model, sources: Sources): Promise<void> {
  const row = await findHookMade(record, sources);
  if (!row) return;
  const model = modelOf(record);
  const data = dataOf(record);
  const built = { ...data };
  // What the hook chose is better than a derived value.
  const wanted = (record.changed() || []).filter(
    (name) =>
      !model.primaryKeyAttributes.includes(name) &&
      !isDeepStrictEqual(built[name], sources.derived[name]),
  );
  const columns = Object.keys(storedColumns(model));
  for (const name of columns) data[name] = dataOf(row)[name];
  markSaved(record, columns);
  for (const name of wanted.filter((each) => !isDeepStrictEqual(built[each], data[each]))) {
    data[name] = built[name];
    record.changed(name as keyof Model, true);
  }
}
