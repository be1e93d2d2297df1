// A Sequelize model as derivation sees it.
import type { Table } from '../../../database/catalogue/catalogue';
import type { ModelDescription } from '../../../derive/description';
import type { Model } from '../../../factory/adapter';
import { baseOf, parentAt } from '../associations';
import { inTransaction } from '../in-transaction';
import { modelsOf, type AnyModel } from '../internals';
import { modelTableOf, perModel } from '../table';
import { twinsOf } from '../twins';
import { SequelizeAttribute } from './attribute';
import { derivedParentAt, keysNeededByChildren, rivalsOf } from './foreign-keys';
import { filledByHooks } from './hooks/self-filling';
import { attributesOf, defaultScopeOf, hooksBeforeInsert, hooksOf } from './model-facts';
import { uniqueKeysOf } from './unique-keys';

/** Of several models on one table, the first that has the columns. */
function modelOn(child: AnyModel, table: Table, columns: readonly string[]): Model | undefined {
  const fits = (model: AnyModel): unknown =>
    modelTableOf(model)?.table === table && modelTableOf(model)?.attributesOf(columns);
  return modelsOf(child.sequelize!).find(fits);
}

export const describeModel = perModel((model): ModelDescription => ({
  model: baseOf(model),
  name: model.name,
  tableName: model.tableName,
  table: modelTableOf(model),
  attributes: Object.fromEntries(
    Object.keys(attributesOf(model)).map((name) => [name, new SequelizeAttribute(model, name)]),
  ),
  twins: twinsOf(model),
  uniqueKeys: uniqueKeysOf(model),
  // Scopes and hooks may be added at any time.
  get scope() {
    return defaultScopeOf(model);
  },
  get hasHooks() {
    return hooksOf(model, hooksBeforeInsert).length > 0;
  },
  declaredParentAt: (name) => parentAt(model, name),
  parentAt: (name) => derivedParentAt(model, name),
  rivalsOf: (parent) => rivalsOf(model, parent),
  modelOn: (table, columns) => modelOn(model, table, columns),
  inTransaction: (first, work) => inTransaction(model.sequelize!, first, work),
  neededByChildren: () => keysNeededByChildren(model),
  filledByHooks: (open, present) => filledByHooks(model, open, present),
}));
