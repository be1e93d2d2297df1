// A column that only the table requires may be one that a hook fills when it is blank, through any
// helper. So its derived value is held back while the hooks run, and goes in if none has come.
import { isDeepStrictEqual } from 'node:util';
import type { Model } from 'sequelize';
import type { Sources } from '../../factory/adapter';
import { dataOf, storedColumns, type AnyModel } from '../internals';
import { derivedParentAt } from './foreign-keys';
import { attributesOf, hooksBeforeInsert, hooksOf } from './model-facts';
import { requirementsOf } from './requirements';
import { fillsWhenBlank } from './self-filling';

function heldBack(record: Model, sources: Sources): string[] {
  const model = record.constructor as AnyModel;
  const hooks = hooksOf(model, hooksBeforeInsert).map(String);
  if (hooks.length === 0) return [];
  const { derived } = sources;
  const { columns, demands } = requirementsOf(model);
  const attributes = attributesOf(model);
  const rules = Object.values(attributes).flatMap(({ validate = {} }) => Object.values(validate));
  const texts = [
    ...hooks,
    ...[...rules, ...Object.values(model.options.validate ?? {})].map(String),
  ];
  return Object.keys(derived).filter((name) => {
    if (!storedColumns(model)[name] || attributes[name].defaultValue !== undefined) return false;
    const isModels = !demands.has(name) && columns.some((column) => column.name === name);
    if (isModels || attributes[name].allowNull === false || derivedParentAt(model, name))
      return false;
    // Code that reads the column needs it from the start.
    const isRead = texts.some(
      (source) => source.match(/[\w$]+/g)?.includes(name) && !fillsWhenBlank(source, name),
    );
    return !isRead && isDeepStrictEqual(dataOf(record)[name], derived[name]);
  });
}

export function withLateValues(
  record: Model,
  sources: Sources,
  save: () => Promise<unknown>,
): Promise<unknown> {
  const names = record.isNewRecord ? heldBack(record, sources) : [];
  return names.length === 0 ? save() : saveHoldingBack(record, names, save);
}

async function saveHoldingBack(
  record: Model,
  names: string[],
  save: () => Promise<unknown>,
): Promise<void> {
  const data = dataOf(record);
  const built = { ...data };
  let isPastHooks = false;
  const fill = (saved: Model): void => {
    if (saved !== record) return;
    isPastHooks = true;
    for (const name of names) data[name] ??= built[name];
  };
  for (const name of names) delete data[name];
  // The instance's hooks come after the model's, and this one last of them.
  record.sequelize.addHook('beforeCreate', fill);
  try {
    await save();
  } catch (error) {
    if (isPastHooks || (error as Error | undefined)?.name !== 'TypeError') throw error;
    // A helper of a hook's has tripped over the blank.
    for (const name of Object.keys(data)) if (!(name in built)) delete data[name];
    Object.assign(data, built);
    await save();
  } finally {
    record.sequelize.removeHook('beforeCreate', fill as never);
  }
}
