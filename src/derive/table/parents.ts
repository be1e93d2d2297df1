// The parents that a model's table knows of.
import { findTable, type ForeignKey } from '../../database/catalogue/catalogue';
import type { ModelAssociation } from '../../factory';
import { modelOfTable } from '../../factory/definition/find-model';
import { findDescription, perDescription, type ModelDescription } from '../description';

export interface TableParent {
  key: ForeignKey;
  target: ModelDescription;
  /** The attributes on the key's columns, each with the parent's. */
  pairs: [own: string, theirs: string][];
}

/** The wanted foreign keys, if the model has all their columns. */
export function tableParentsAt(
  model: ModelDescription,
  isWanted: (own: string[]) => boolean,
): TableParent[] {
  const child = model.table;
  return (child?.table.foreignKeys ?? []).flatMap((key) => {
    const own = child?.attributesOf(key.columns);
    const table = child && findTable(child.catalogue, key.parent.table, key.parent.schema);
    if (!own || !table || !isWanted(own)) return [];
    const target = findDescription(
      model.modelOn?.(table, key.parent.columns) ?? modelOfTable(table)?.model,
    );
    const theirs = target?.table?.attributesOf(key.parent.columns);
    if (!target || !theirs) return [];
    return [{ key, target, pairs: own.map((name, at) => [name, theirs[at]]) }];
  });
}

export const compositeParentsOf = perDescription((model) =>
  tableParentsAt(model, (own) => own.length > 1),
);

/** The parent of a foreign key that has this one column. */
export function tableParentAt(model: ModelDescription, name: string): ModelAssociation | undefined {
  const [parent] = tableParentsAt(model, (own) => own.length === 1 && own[0] === name);
  if (!parent) return undefined;
  const [[foreignKey, referencedKey]] = parent.pairs;
  return {
    name,
    kind: 'parent',
    target: parent.target.model,
    foreignKey,
    referencedKey,
    scope: {},
  };
}
