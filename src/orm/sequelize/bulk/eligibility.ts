import type { Sequelize } from 'sequelize';
import { findDialect } from '../../../database/dialects';
import type { Values } from '../../../factory/adapter';
import { baseOf, tableOf } from '../associations';
import {
  associationsOf,
  customSettersOf,
  innerSequelize,
  isOriginalMethod,
  type AnyModel,
} from '../internals';
import { classSettersOf } from '../adapter/setters';
import { twinsOf } from '../twins';

const modelHooks = ['beforeValidate', 'afterValidate', 'beforeCreate', 'afterCreate'] as const;
const queryHooks = ['beforeQuery', 'afterQuery'] as const;

function hasCustomValidator(model: AnyModel): boolean {
  const rules = Object.values(model.rawAttributes).map(({ validate }) => validate);
  return [model.options.validate, ...rules].some((each) =>
    Object.values(each ?? {}).some((rule) => typeof rule === 'function'),
  );
}

/** A setter runs when the record is built, and could look for a key that is not there yet. */
function couldMissKey(model: AnyModel, others: readonly AnyModel[]): boolean {
  const waitsForParent = associationsOf(model).some(
    ({ associationType, target }) =>
      associationType === 'BelongsTo' && others.some((other) => baseOf(other) === baseOf(target)),
  );
  return waitsForParent && customSettersOf(model).length + classSettersOf(model).length > 0;
}

function runsUserCode(model: AnyModel, sequelize: Sequelize): boolean {
  return (
    modelHooks.some((hook) => model.hasHook(hook) || sequelize.hasHook(hook)) ||
    queryHooks.some((hook) => sequelize.hasHook(hook as 'beforeCreate')) ||
    hasCustomValidator(model) ||
    !['save', 'validate'].every((method) => isOriginalMethod(model.prototype, method)) ||
    !isOriginalMethod(sequelize.getQueryInterface(), 'insert')
  );
}

/** Whether nothing in the model, its Sequelize or its table could tell a batch from single saves. */
export async function mayBatch(model: AnyModel, others: readonly AnyModel[]): Promise<boolean> {
  const sequelize = model.sequelize as Sequelize;
  const { options, constructor } = innerSequelize(model);
  const check = findDialect(sequelize.getDialect())?.inserts.obstacles;
  const writesOtherSql =
    options.omitNull ||
    options.quoteIdentifiers === false ||
    options.dialectOptions?.prependSearchPath;
  // On PostgreSQL, a batch that failed would take the application's transaction with it.
  const inTransaction = constructor._cls?.get('transaction');
  if (!check || writesOtherSql || inTransaction) return false;
  // A parent's key, which comes when the batch is written, would reach only one of two twins.
  if (twinsOf(model).length > 0) return false;
  if (runsUserCode(model, sequelize) || couldMissKey(model, others)) return false;
  const found = await sequelize.query(check, {
    replacements: { table: tableOf(model) },
    plain: true,
  });
  return Number((found as Values).obstacles) === 0;
}
