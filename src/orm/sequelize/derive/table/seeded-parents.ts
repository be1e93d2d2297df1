// Where no parent can or need be made, a row that the template holds serves.
import type { ModelAssociation } from '../../../../factory';
import { factoryOfModel } from '../../../../factory/definition/find-factory';
import type { AnyModel } from '../../internals';
import { columnType } from '../column-type';
import { attributesOf } from '../model-facts';
import { requirementsOf } from '../requirements';
import { keysOn } from './indexes';
import { isUnmodelled } from './unmodelled';

const FEW = 500;

/** Whether the seeds hold every value of a unique column, as in a table of roles. */
function isFull(model: AnyModel): boolean {
  return requirementsOf(model).columns.some(({ name, values }) => {
    const [key] = keysOn(model, name).filter(({ hasRows }) => hasRows);
    const size = key && values?.series.size(FEW);
    if (!values || !size || size === FEW) return false;
    return Array.from({ length: size }, (_, at) => values.series.at(at)).every((value) =>
      key.isSeeded({ [name]: value }),
    );
  });
}

function hasWrittenFactory(model: AnyModel): boolean {
  try {
    return factoryOfModel(model, '').site !== undefined;
  } catch {
    return true;
  }
}

/** The keys of the seeded rows that stand in for a new parent. Most often there are none. */
export function seededParentKeys(model: AnyModel, association: ModelAssociation): unknown[] {
  const target = association.target as AnyModel;
  const rows = keysOn(target, association.referencedKey)[0]?.index.rows ?? [];
  if (rows.length === 0) return [];
  const isShared = isUnmodelled(target) && keysOn(model, association.foreignKey).length === 0;
  if (!isShared && (!isFull(target) || hasWrittenFactory(target))) return [];
  const isNumber = columnType(attributesOf(model)[association.foreignKey].type).kind === 'number';
  const keys = rows.map(([key]) => key).filter((key) => key !== null);
  return keys.map((key) => (isNumber && Number.isSafeInteger(Number(key)) ? Number(key) : key));
}
