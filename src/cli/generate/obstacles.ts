import { missingFrom } from '../../sequelize/derive/missing';
import { attributesOf, beforeValidateHooks } from '../../sequelize/derive/model-facts';
import { wayBack } from '../../sequelize/derive/parents';
import type { RequiredColumn } from '../../sequelize/derive/requirements';
import type { AnyModel } from '../../sequelize/internals';

/** What the model's own validators say at once. Those that wait need a database, and are left to lint. */
function objection(
  model: AnyModel,
  columns: RequiredColumn[],
  hasParents: boolean,
): string | undefined {
  if (beforeValidateHooks(model).length > 0) return undefined;
  let subject = model.name;
  try {
    const record = model.build(
      Object.fromEntries(columns.map((each) => [each.name, each.valueAt(1)])),
    );
    const ask = (validator: unknown, ...args: unknown[]): void => {
      if (typeof validator !== 'function' || validator.length > args.length) return;
      if (validator.constructor.name === 'AsyncFunction') return;
      Promise.resolve(validator.apply(record, args)).catch(() => undefined);
    };
    for (const { name } of columns) {
      subject = `${model.name}.${name}`;
      for (const validator of Object.values(attributesOf(model)[name].validate ?? {})) {
        ask(validator, record.getDataValue(name));
      }
    }
    subject = model.name;
    // These may look at the keys of parents, which are not made here.
    if (!hasParents)
      for (const validator of Object.values(model.options.validate ?? {})) ask(validator);
    return undefined;
  } catch (error) {
    return `${subject} refuses the values below: ${(error as Error)?.message ?? error}`;
  }
}

/** Why a factory that is made from the model's definition alone would fail lint, if that is known. */
export function obstacleTo(
  model: AnyModel,
  hasFactory: (model: AnyModel) => boolean,
): string | undefined {
  const { columns, parents } = missingFrom(model, new Set());
  const unmet = columns.find(({ valueAt }) => valueAt(1) === undefined);
  if (unmet) return `No value was found that ${model.name}.${unmet.name} accepts.`;
  for (const link of parents) {
    const parent = link.target as AnyModel;
    if (hasFactory(parent)) continue;
    const cycle = wayBack(model, model, link);
    if (cycle) return `Required keys form a cycle: ${[...cycle, model.name].join(' > ')}.`;
    if (obstacleTo(parent, hasFactory)) return `It needs a working factory for ${parent.name}.`;
  }
  return objection(model, columns, parents.length > 0);
}
