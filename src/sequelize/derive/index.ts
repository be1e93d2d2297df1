import { makeSequence, type Values } from '../../factory';
import { counterAt } from '../../factory/sequence/counters';
import type { AnyModel } from '../internals';
import { noValueFits } from './errors';
import { missingFrom } from './missing';
import { parentAttributes } from './parents';
import type { RequiredColumn } from './requirements';

export { blameDerivation } from './errors';

function valueFor(model: AnyModel, column: RequiredColumn, n: number): unknown {
  const value = column.valueAt(n);
  if (value === undefined) throw noValueFits(model, column);
  return value;
}

/**
 * The attributes that a model needs beyond `provided`: whatever is required and has no default.
 *
 * `provided` holds every key that the factory, its traits and the call set, with the foreign key
 * of each association among them. Each value is an attribute as a factory would write it. An
 * association stands at a foreign key's own column when no belongs-to declares it. A sequence gets
 * the one counter of its model and column.
 */
export function deriveAttributes(model: AnyModel, provided: ReadonlySet<string>): Values {
  const { parents, columns, leftToHooks } = missingFrom(model, provided);
  const attributes: Values = {};
  for (const association of parents)
    Object.assign(attributes, parentAttributes(model, association, provided));
  for (const column of columns) {
    attributes[column.name] = makeSequence([(n: number) => valueFor(model, column, n)]);
  }
  for (const column of leftToHooks) {
    const sequence = makeSequence([(n: number) => valueFor(model, column, n)]);
    sequence.counter = counterAt(`(derived) ${model.name}.${column.name}`);
    // A stub looks saved, though no hook runs for it.
    attributes[column.name] = (_: unknown, { strategy }: { strategy: string }) =>
      strategy === 'buildStubbed' ? sequence : undefined;
  }
  return attributes;
}
