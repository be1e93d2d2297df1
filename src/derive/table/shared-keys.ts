import type { SharedKey } from '../../factory/adapter';
import { descriptionOf, type ModelDescription } from '../description';
import { requirementsOf } from '../requirements';
import { valueWhenUnset } from './conditions';
import { compositeParentsOf } from './parents';

/** Whether a derived record of the model has a value there. */
export function isFilled(model: ModelDescription, name: string): boolean {
  const { columns, parents } = requirementsOf(model);
  if (columns.some((column) => column.name === name)) return true;
  if (parents.some(({ foreignKey }) => foreignKey === name)) return true;
  const column = model.table?.columnOf(name);
  return !column || valueWhenUnset(model, column.name) !== null;
}

/** The foreign keys of several columns that a record with these attributes may have to meet. */
export function sharedKeysOf(model: ModelDescription, provided: ReadonlySet<string>): SharedKey[] {
  return compositeParentsOf(model).flatMap(({ target: parent, pairs: all }): SharedKey[] => {
    const target = parent.model;
    const lead = all.find(([own, theirs]) => {
      const association = model.parentAt(own);
      return (
        association?.referencedKey === theirs &&
        descriptionOf(association.target).table?.table === parent.table?.table
      );
    });
    const pairs = all.filter((pair) => pair !== lead);
    const follows = pairs.some(([, theirs]) => !isFilled(parent, theirs));
    if (lead)
      return [{ target, by: { foreignKey: lead[0], referencedKey: lead[1] }, pairs, follows }];
    // A null in one column lifts the key, and a key that is given whole is the test's own affair.
    const binds = pairs.every(([own]) => provided.has(own) || isFilled(model, own));
    return binds && !pairs.every(([own]) => provided.has(own)) ? [{ target, pairs, follows }] : [];
  });
}
