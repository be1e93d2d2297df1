// `belongsTo(Shelf, { foreignKey: 'shelf_id' })` beside an attribute `shelfId` gives the model two
// attributes on one column. Sequelize keeps them apart until the INSERT, where the later one wins.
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
