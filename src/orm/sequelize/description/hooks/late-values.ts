// Values that go into a record only once its hooks have had their turn. A column that only the
// table requires may be one that a hook fills through a helper, which no rehearsal shows. And a hook
// that filled a column in its rehearsal may not do so for this record.
import { isDeepStrictEqual } from 'node:util';
import type { Model } from 'sequelize';
import { descriptionOf } from '../../../../derive/description';
import { namesFor } from '../../../../derive/twins';
import type { Sources } from '../../../../factory/adapter';
import { dataOf, storedColumns, type AnyModel } from '../../internals';
import { perModel } from '../../table';
import { derivedParentAt } from '../foreign-keys';
import { attributesOf, hooksBeforeInsert, hooksOf } from '../model-facts';
import { requirementsOf } from '../../../../derive/requirements';
import { sequenceOf } from '../../../../derive/sequences';
import { attributesReadBy, isBlank } from './rehearsal';

type Save = () => Promise<unknown>;

/** The columns that a hook's helper has turned out to need. They are not held back again. */
const neededOf = perModel(() => new Set<string>());

function isRead(model: AnyModel, name: string): boolean {
  const rules = [model.options, ...Object.values(attributesOf(model))].flatMap(({ validate }) =>
    Object.values(validate ?? {}),
  );
  const reads = (as: 'hook' | 'validator') => (code: unknown) =>
    attributesReadBy(model, code, as).includes(name);
  return hooksOf(model, hooksBeforeInsert).some(reads('hook')) || rules.some(reads('validator'));
}

/** The derived values that nothing is known to need before the insert. */
function heldBack(record: Model, { derived }: Sources): string[] {
  const model = record.constructor as AnyModel;
  const { columns, demands } = requirementsOf(descriptionOf(model));
  const attributes = attributesOf(model);
  return Object.keys(derived).filter((name) => {
    if (!storedColumns(model)[name] || attributes[name].defaultValue !== undefined) return false;
    const isModels = !demands.has(name) && columns.some((column) => column.name === name);
    if (isModels || attributes[name].allowNull === false || derivedParentAt(model, name)) {
      return false;
    }
    if (neededOf(model).has(name) || isRead(model, name)) return false;
    return isDeepStrictEqual(dataOf(record)[name], derived[name]);
  });
}

/** Saves with one more hook. The instance's hooks come after the model's, and this one last of them. */
async function withLastHook(
  record: Model,
  type: 'beforeValidate' | 'beforeCreate',
  last: () => void,
  save: Save,
): Promise<unknown> {
  const hook = (saved: Model): void => (saved === record ? last() : undefined);
  record.sequelize.addHook(type, hook);
  try {
    return await save();
  } finally {
    record.sequelize.removeHook(type, hook as never);
  }
}

/** Notes each attribute that is asked for, by its property too, until the result is called. */
function noteReads(record: Model, read: Set<string>): () => void {
  const attributes = attributesOf(record.constructor as AnyModel);
  const methods = ['get', 'getDataValue'] as const;
  for (const method of methods) {
    const original = record[method] as (...args: unknown[]) => unknown;
    const value = (...args: unknown[]): unknown => {
      // With no name, `get` gives them all.
      const names = typeof args[0] === 'string' ? [args[0]] : Object.keys(attributes);
      for (const name of names) read.add(name);
      return original.apply(record, args);
    };
    Object.defineProperty(record, method, { value, configurable: true });
  }
  return () => methods.forEach((method) => Reflect.deleteProperty(record, method));
}

/** If a hook turns out to need one of the values, the hooks start again with that one in place. */
async function saveHoldingBack(record: Model, names: string[], save: Save): Promise<unknown> {
  if (names.length === 0) return save();
  const data = dataOf(record);
  const built = { ...data };
  const read = new Set<string>();
  const missed = (): string[] => names.filter((name) => read.has(name) && isBlank(data[name]));
  let isPastHooks = false;
  const fill = (): void => {
    if (missed().length > 0) throw new Error('A hook has read a value that was held back.');
    isPastHooks = true;
    for (const name of names) data[name] ??= built[name];
  };

  for (const name of names) delete data[name];
  const stopWatching = noteReads(record, read);
  try {
    return await withLastHook(record, 'beforeCreate', fill, save).finally(stopWatching);
  } catch (error) {
    // A helper that reads `dataValues` is not seen, but may trip over the blank.
    const needed = missed().length === 0 && Object(error).name === 'TypeError' ? names : missed();
    if (isPastHooks || needed.length === 0) throw error;
    for (const name of needed) neededOf(record.constructor as AnyModel).add(name);
    for (const name of Object.keys(data)) if (!(name in built)) delete data[name];
    Object.assign(data, built);
    const rest = names.filter((name) => !needed.includes(name));
    return saveHoldingBack(record, rest, save);
  }
}

/** A required column that was left to a hook, and that it leaves blank, gets a derived value. */
function fillingWhatIsLeft(record: Model, { set }: Sources, save: Save): Save {
  const model = record.constructor as AnyModel;
  const data = dataOf(record);
  const { columns, demands } = requirementsOf(descriptionOf(model));
  const isOpen = (name: string): boolean => isBlank(data[name]) && !set.includes(name);
  for (const column of columns) {
    const { name } = column;
    if (!isBlank(data[name]) || !namesFor(descriptionOf(model), name).every(isOpen)) continue;
    const fill = (): void =>
      void (data[name] ??= sequenceOf(descriptionOf(model), column).next({}));
    const inner = save;
    save = () =>
      withLastHook(record, demands.has(name) ? 'beforeCreate' : 'beforeValidate', fill, inner);
  }
  return save;
}

export function withLateValues(record: Model, sources: Sources, save: Save): Promise<unknown> {
  const hasHooks = hooksOf(record.constructor as AnyModel, hooksBeforeInsert).length > 0;
  if (!record.isNewRecord || !hasHooks) return save();
  const filling = fillingWhatIsLeft(record, sources, save);
  return saveHoldingBack(record, heldBack(record, sources), filling);
}
