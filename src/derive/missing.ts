import type { ModelDescription } from './description';
import { requirementsOf, type RequiredColumn, type Requirements } from './requirements';

export interface Missing extends Requirements {
  /** With the twins of each. */
  provided: ReadonlySet<string>;
  /** Required columns that are left for a hook to fill. */
  leftToHooks: RequiredColumn[];
}

/** What a record still needs once the attributes in `given` are set. */
export function missingFrom(model: ModelDescription, given: ReadonlySet<string>): Missing {
  const twins = model.twins.filter((names) => names.some((name) => given.has(name)));
  const provided = new Set([...given, ...twins.flat()]);
  const { demands, ...required } = requirementsOf(model);
  const parents = required.parents.filter(({ foreignKey }) => !provided.has(foreignKey));
  // A belongs-to brings its own polymorphic type.
  const brought = parents.flatMap(({ name, foreignKey, scope }) =>
    name === foreignKey ? [] : Object.keys(scope),
  );
  const hasSetter = (name: string): number => Number(model.attributes[name].hasSetter ?? false);
  const open = required.columns
    .filter(({ name }) => !provided.has(name) && !brought.includes(name))
    // Setters come last, so that what they store in other columns stays.
    .sort((a, b) => hasSetter(a.name) - hasSetter(b.name));
  const present = new Set([
    ...provided,
    ...open.map(({ name }) => name),
    ...parents.map(({ foreignKey }) => foreignKey),
  ]);
  // A parent is left to a hook only where the model can do without it.
  const keys = parents.map(({ foreignKey }) => foreignKey).filter((key) => demands.has(key));
  const left =
    model.filledByHooks?.([...open.map(({ name }) => name), ...keys], present) ?? new Set();
  const leftToHooks = open.filter(({ name }) => left.has(name));
  return {
    parents: parents.filter(({ foreignKey }) => !left.has(foreignKey)),
    columns: open.filter((column) => !leftToHooks.includes(column)),
    ...{ leftToHooks, demands, provided },
  };
}
