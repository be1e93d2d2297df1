import type { SharedKey } from '../../../../factory/adapter';
import type { AnyModel } from '../../internals';
import { modelTableOf } from '../../table';
import { derivedParentAt } from '../foreign-keys';
import { requirementsOf } from '../requirements';
import { valueWhenUnset } from './conditions';
import { compositeParentsOf, isOnSameTable } from './parents';

/** Whether a derived record of the model has a value there. */
export function isFilled(model: AnyModel, name: string): boolean {
  const { columns, parents } = requirementsOf(model);
  if (columns.some((column) => column.name === name)) return true;
  if (parents.some(({ foreignKey }) => foreignKey === name)) return true;
  const table = modelTableOf(model);
  const column = table?.columnOf(name);
  return !table || !column || valueWhenUnset(table, column.name) !== null;
}

/** The foreign keys of several columns that a record with these attributes may have to meet. */
export function sharedKeysOf(model: AnyModel, provided: ReadonlySet<string>): SharedKey[] {
  return compositeParentsOf(model).flatMap(({ target, pairs: all }): SharedKey[] => {
    const lead = all.find(([own, theirs]) => {
      const association = derivedParentAt(model, own);
      return association?.referencedKey === theirs && isOnSameTable(association.target, target);
    });
    const pairs = all.filter((pair) => pair !== lead);
    const follows = pairs.some(([, theirs]) => !isFilled(target, theirs));
    if (lead)
      return [{ target, by: { foreignKey: lead[0], referencedKey: lead[1] }, pairs, follows }];
    // A null in one column lifts the key, and a key that is given whole is the test's own affair.
    const binds = pairs.every(([own]) => provided.has(own) || isFilled(model, own));
    return binds && !pairs.every(([own]) => provided.has(own)) ? [{ target, pairs, follows }] : [];
  });
}
