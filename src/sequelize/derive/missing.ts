import type { AnyModel } from '../internals';
import { attributesOf } from './model-facts';
import { requirementsOf, type RequiredColumn, type Requirements } from './requirements';
import { isFilledByHook } from './self-filling';

export interface Missing extends Requirements {
  /** Required columns that are left for a `beforeValidate` hook to fill. */
  leftToHooks: RequiredColumn[];
}

/** What a record still needs once the attributes in `provided` are set. */
export function missingFrom(model: AnyModel, provided: ReadonlySet<string>): Missing {
  const required = requirementsOf(model);
  const parents = required.parents.filter(({ foreignKey }) => !provided.has(foreignKey));
  // A belongs-to brings its own polymorphic type.
  const brought = parents.flatMap(({ name, foreignKey, scope }) =>
    name === foreignKey ? [] : Object.keys(scope),
  );
  const attributes = attributesOf(model);
  const open = required.columns
    .filter(({ name }) => !provided.has(name) && !brought.includes(name))
    // Setters come last, so that what they store in other columns stays.
    .sort((a, b) => Number('set' in attributes[a.name]) - Number('set' in attributes[b.name]));
  const present = new Set([
    ...provided,
    ...open.map(({ name }) => name),
    ...parents.map(({ foreignKey }) => foreignKey),
  ]);
  const leftToHooks = open.filter(({ name }) => isFilledByHook(model, name, present));
  return { parents, columns: open.filter((column) => !leftToHooks.includes(column)), leftToHooks };
}
