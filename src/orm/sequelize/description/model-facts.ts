// What derivation reads from a model that Sequelize's types do not declare. There is no public way
// to list a model's hooks or to reach its validators. test/derive/models.test.mjs and
// values.test.mjs fail when one of these moves.
import type { ModelAttributeColumnOptions } from 'sequelize';
import type { AnyModel } from '../internals';
import type { Validators } from '../../../derive/rules';

export type ModelColumn = ModelAttributeColumnOptions & { field: string };

export function attributesOf(model: AnyModel): Record<string, ModelColumn> {
  return model.rawAttributes as Record<string, ModelColumn>;
}

export function validatorsOf(model: AnyModel): Validators {
  return (model.sequelize!.constructor as unknown as { Validator: Validators }).Validator;
}

/** Sequelize enters `beforeSave` and `afterSave` hooks under the names for creating too. */
export const hooksBeforeInsert = ['beforeValidate', 'afterValidate', 'beforeCreate'];

/** The functions that run for a record of this model under these names, its instance's included. */
export function hooksOf(model: AnyModel, names: readonly string[]): unknown[] {
  type Hooked = { options: { hooks?: Record<string, unknown> } };
  let hooks: unknown[] = [];
  for (const { options } of [model, model.sequelize] as unknown as Hooked[])
    for (const name of names) if (options.hooks?.[name]) hooks = hooks.concat(options.hooks[name]);
  return hooks.map((hook) => (typeof hook === 'function' ? hook : (hook as { fn: unknown }).fn));
}

export function defaultScopeOf(model: AnyModel): Record<string, unknown> {
  return (model.options.defaultScope?.where ?? {}) as Record<string, unknown>;
}
