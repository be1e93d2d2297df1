// What derivation reads from a model that Sequelize's types do not declare. There is no public way
// to list a model's hooks or to reach its validators. test/derive/models.test.mjs and
// values.test.mjs fail when one of these moves.
import type { ModelAttributeColumnOptions } from 'sequelize';
import type { AnyModel } from '../internals';
import type { Validators } from './rules';

export type Attribute = ModelAttributeColumnOptions & { field: string };

export function attributesOf(model: AnyModel): Record<string, Attribute> {
  return model.rawAttributes as Record<string, Attribute>;
}

export function validatorsOf(model: AnyModel): Validators {
  return (model.sequelize!.constructor as unknown as { Validator: Validators }).Validator;
}

/** The functions that run before a record of this model is validated. */
export function beforeValidateHooks(model: AnyModel): unknown[] {
  type Hooked = { options: { hooks?: { beforeValidate?: unknown } } };
  return ([model, model.sequelize] as unknown as Hooked[])
    .flatMap(({ options }) => options.hooks?.beforeValidate ?? [])
    .map((hook) => (typeof hook === 'function' ? hook : (hook as { fn: unknown }).fn));
}

export function defaultScopeOf(model: AnyModel): Record<string, unknown> {
  return (model.options.defaultScope?.where ?? {}) as Record<string, unknown>;
}
