// A `belongsTo` with no `targetKey` points at the parent's id, while the table's foreign key may
// point at its uuid. The database enforces the table's, so that is the one to go by.
import { findTable } from '../../database/catalogue/catalogue';
import type { ModelTable } from '../../derive/table/model-table';
import type { ModelAssociation } from '../../factory/adapter';
import { describeAssociation } from './associations';
import { columnType } from '../../derive/column-type';
import type { AnyModel, KeyedAssociation } from './internals';
import { modelTableOf } from './table';

function kindAt(table: ModelTable, attribute: string): string | undefined {
  const column = table.columnOf(attribute);
  return column && !column.unenforced ? columnType(column.type).kind : undefined;
}

/** `undefined` if the child's column can hold no key of this parent. */
function referencedKey(
  childModel: AnyModel,
  parentModel: AnyModel,
  association: ModelAssociation,
): string | undefined {
  const { foreignKey, referencedKey: declared } = association;
  const [child, parent] = [modelTableOf(childModel), modelTableOf(parentModel)];
  if (!child || !parent) return declared;
  const keys = child.table.foreignKeys.filter(
    ({ columns }) => `${child.attributesOf(columns)}` === foreignKey,
  );
  if (keys.length > 0) {
    const found = keys
      .map((key) => key.parent)
      .filter(({ table, schema }) => findTable(child.catalogue, table, schema) === parent.table)
      .map(({ columns }) => parent.attributeOf(columns[0]));
    const field = parent.columnOf(declared)?.name ?? '';
    return found.includes(parent.attributeOf(field)) ? declared : found[0];
  }
  const kinds = [kindAt(child, foreignKey), kindAt(parent, declared)];
  if (!kinds.includes('uuid') || !kinds.includes('number')) return declared;
  const others = parent.table.uniqueIndexes
    .flatMap(({ columns }) => (columns.length === 1 && parent.attributeOf(columns[0])) || [])
    .filter((name) => kindAt(parent, name) === kinds[0]);
  return new Set(others).size === 1 ? others[0] : undefined;
}

/** The association with the key that its tables use. Nothing if they rule it out. */
export function asInTables(
  owner: AnyModel,
  association: ModelAssociation,
): ModelAssociation | undefined {
  if (association.through) return association;
  const target = association.target as AnyModel;
  const [child, parent] = association.kind === 'parent' ? [owner, target] : [target, owner];
  const key = referencedKey(child, parent, association);
  return key === undefined ? undefined : { ...association, referencedKey: key };
}

export function describeStored(association: KeyedAssociation): ModelAssociation {
  const described = describeAssociation(association);
  return asInTables(association.source, described) ?? described;
}
