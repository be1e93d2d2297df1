// `belongsTo(Shelf, { foreignKey: 'shelf_id' })` beside an attribute `shelfId` gives the model two
// attributes on one column. Sequelize keeps them apart until the INSERT, where the later one wins.
import type { Values } from '../../factory/adapter';
import { parentAt } from './associations';
import { storedColumns, type AnyModel } from './internals';

const known = new WeakMap<object, string[][]>();

/** Each group of attributes that share a column. */
export function twinsOf(model: AnyModel): string[][] {
  const columns = storedColumns(model);
  let groups = known.get(columns);
  if (!groups) {
    const byField = new Map<string, string[]>();
    for (const [name, { field }] of Object.entries(columns)) {
      byField.set(field, [...(byField.get(field) ?? []), name]);
    }
    known.set(columns, (groups = [...byField.values()].filter((names) => names.length > 1)));
  }
  return groups;
}

/** Gives the value of each attribute to those of its twins that have none. */
export function fillTwins(model: AnyModel, values: Values): Values {
  for (const names of twinsOf(model)) {
    const value = names.map((name) => values[name]).find((each) => (each ?? null) !== null);
    if (value !== undefined) for (const name of names) values[name] ??= value;
  }
  return values;
}

/** The attributes by which a factory may set a column: its own, and its association's. */
export function namesFor(model: AnyModel, name: string): string[] {
  const field = storedColumns(model)[name]?.field;
  const twins = Object.keys(storedColumns(model)).filter(
    (each) => storedColumns(model)[each].field === field,
  );
  return [name, ...twins, ...twins.flatMap((each) => parentAt(model, each)?.name ?? [])];
}
