// The parents that only a model's table knows of.
import type { Sequelize } from 'sequelize';
import { findTable, type ForeignKey, type Table } from '../../../../database/catalogue/catalogue';
import type { Model, ModelAssociation } from '../../../../factory';
import { parentAssociation } from '../../associations';
import { modelsOf, type AnyModel } from '../../internals';
import { catalogueTableOf, modelTableOf, perModel, type ModelTable } from '../../table';
import { modelForTable } from './unmodelled';

export interface TableParent {
  key: ForeignKey;
  target: AnyModel;
  /** The attributes on the key's columns, each with the parent's. */
  pairs: [own: string, theirs: string][];
}

/** Of several models on one table, the first that has the columns. */
function modelOf(child: ModelTable, table: Table, columns: string[]): AnyModel {
  const sequelize = child.model.sequelize as Sequelize;
  const fits = (model: AnyModel): unknown =>
    catalogueTableOf(model, child.catalogue) === table &&
    modelTableOf(model)?.attributesOf(columns);
  return modelsOf(sequelize).find(fits) ?? modelForTable(sequelize, table);
}

/** The wanted foreign keys, if the model has all their columns. */
export function tableParentsAt(
  model: AnyModel,
  isWanted: (own: string[]) => boolean,
): TableParent[] {
  const child = modelTableOf(model);
  return (child?.table.foreignKeys ?? []).flatMap((key) => {
    const own = child?.attributesOf(key.columns);
    const table = child && findTable(child.catalogue, key.parent.table, key.parent.schema);
    if (!own || !table || !isWanted(own)) return [];
    const target = modelOf(child, table, key.parent.columns);
    const theirs = modelTableOf(target)?.attributesOf(key.parent.columns);
    return theirs ? [{ key, target, pairs: own.map((name, at) => [name, theirs[at]]) }] : [];
  });
}

export const compositeParentsOf = perModel((model) =>
  tableParentsAt(model, (own) => own.length > 1),
);

/** The parent of a foreign key that has this one column. */
export function tableParentAt(model: AnyModel, name: string): ModelAssociation | undefined {
  const [parent] = tableParentsAt(model, (own) => own.length === 1 && own[0] === name);
  return parent && parentAssociation(parent.target, name, parent.pairs[0][1]);
}

export function isOnSameTable(one: Model, other: Model): boolean {
  return modelTableOf(one as AnyModel)?.table === modelTableOf(other as AnyModel)?.table;
}
