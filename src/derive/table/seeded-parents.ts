// Where no parent can or need be made, a row that the template holds serves.
import type { ModelAssociation } from '../../factory';
import { factoryOfModel } from '../../factory/definition/find-factory';
import { descriptionOf, type ModelDescription } from '../description';
import { converted, requirementsOf } from '../requirements';
import { keysOn } from './indexes';

const FEW = 500;

/** Whether the seeds hold every value of a unique column, as in a table of roles. */
function isFull(model: ModelDescription): boolean {
  return requirementsOf(model).columns.some(({ name, values }) => {
    const [key] = keysOn(model, name).filter(({ hasRows }) => hasRows);
    const size = key && values?.series.size(FEW);
    if (!values || !size || size === FEW) return false;
    return Array.from({ length: size }, (_, at) => values.series.at(at)).every((value) =>
      key.isSeeded({ [name]: value }),
    );
  });
}

export function hasWrittenFactory(model: ModelDescription): boolean {
  try {
    return factoryOfModel(model.model, '').site !== undefined;
  } catch {
    return true;
  }
}

/** The keys of the seeded rows that stand in for a new parent. Most often there are none. */
export function seededParentKeys(
  model: ModelDescription,
  association: ModelAssociation,
): unknown[] {
  const target = descriptionOf(association.target);
  const rows = keysOn(target, association.referencedKey)[0]?.index.rows ?? [];
  if (rows.length === 0) return [];
  // A table that the application has given no model is one that it only looks things up in.
  const isLookup = target.isPlainTable && !model.isPlainTable;
  const isShared = isLookup && keysOn(model, association.foreignKey).length === 0;
  if ((!isShared && !isFull(target)) || hasWrittenFactory(target)) return [];
  const isNumber = model.attributes[association.foreignKey].type.kind === 'number';
  const keys = rows.map(([key]) => key).filter((key) => key !== null);
  return keys
    .map((key) => (isNumber && Number.isSafeInteger(Number(key)) ? Number(key) : key))
    .map((key) => converted(model, association.foreignKey, key));
}
